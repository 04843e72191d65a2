import { TOLERABLE } from '../engine/appraisal/unlimited.js';
import type { UnlimitedBuses } from '../engine/appraisal/types.js';
import type { Finding } from '../engine/explain/check-limits.js';
import type { Feeder } from '../network/feeder.js';
import { scaleOf } from '../network/voltage-scale.js';
import { noteAtBus } from './limit-infeasible.js';
import { fixOf } from './limit-remedy.js';
import { busAndPhase, counted, inPeriod, placeOf } from './phrases.js';

/** The fix covers every bus, or the next answer would raise a neighbour instead. The limits that are there override it. */
export function busUnlimited(feeder: Feeder, { buses, worst }: UnlimitedBuses): Finding {
  const scale = scaleOf(feeder);
  const element = feeder.voltageLimits.at(-1) ?? {};
  const band = `${scale.band(TOLERABLE)} ${scale.unit}`;
  const others = counted(buses.length - 1, 'other bus without a limit is', 'other buses without a limit are');
  const sentences = [
    `Bus ${busAndPhase(feeder, worst)} has no voltage limit, and these settings leave it at ` +
      `${scale.text(worst.voltagePu)}${inPeriod(feeder, worst.period - 1)}, outside ${band}.`,
    buses.length > 1 && `${others} outside that range too.`,
    'isDefault' in element && 'The default limit covers only the buses that have loads.',
  ];
  const limit = { ...TOLERABLE, at: 'all', ...(scale.unit === 'V' && { inVolts: true }) } as const;
  return {
    diagnostic: {
      severity: 'warning',
      code: 'bus-unlimited',
      message: sentences.filter(Boolean).join(' '),
      ...placeOf(element),
      related: noteAtBus(feeder, worst.bus, `Bus ${worst.bus} is furthest out.`),
      buses,
      period: worst.period,
    },
    fixes: [fixOf([{ kind: 'limit', element, limit }], element)],
  };
}
