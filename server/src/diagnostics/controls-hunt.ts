import type { Hunt } from '../engine/controls/run.js';
import type { Hunter } from '../engine/controls/simulator.js';
import { thresholdText } from '../network/devices/capcontrol.js';
import type { Feeder } from '../network/feeder.js';
import type { Diagnostic } from './diagnostic.js';
import { counted, inPeriod, listed, placeOf, signed } from './phrases.js';

const MOST_SETS = 10;
const MOST_NAMED = 6;
const PASSED_THROUGH = 'The figures are for one of the states passed through.';

/** One for each set of controls that hunt together, in the first period in which they do. */
export function controlsHunt(feeder: Feeder, hunts: readonly Hunt[], closing = PASSED_THROUGH): Diagnostic[] {
  const sets = new Map<string, Hunt & { later: number }>();
  for (const hunt of hunts.filter(({ hunters }) => hunters.length > 0)) {
    const key = JSON.stringify(hunt.hunters.map(({ control }) => control.device));
    const first = sets.get(key);
    if (first) first.later++;
    else sets.set(key, { ...hunt, later: 0 });
  }
  return [...sets.values()].slice(0, MOST_SETS).map(({ period, hunters, later }) => {
    const named = hunters.slice(0, MOST_NAMED);
    const names = named.map(({ control }) => control.device);
    if (hunters.length > named.length) names.push(`${hunters.length - named.length} more`);
    const who =
      hunters.length > 1 ? `The controls of ${listed(names)} never come` : `The control of ${names[0]} never comes`;
    const when = inPeriod(feeder, period) + (later > 0 ? ` and ${counted(later, 'other')}` : '');
    const isShared = hunters.length > 1 && hunters[0].kind !== 'inverter';
    const advice = isShared
      ? ' Where one undoes what another does, widen their bands or give them different delays.'
      : '';
    return {
      severity: 'warning',
      code: 'controls-hunt',
      message: `${who} to rest${when}. ${named.map((each) => reasonOf(each, isShared)).join(' ')}${advice} ${closing}`,
      ...placeOf(hunters[0].control),
      period: period + 1,
      ...(isShared && {
        related: named
          .slice(1)
          .map(({ control }) => ({ ...placeOf(control), message: `The control of ${control.device}.` })),
      }),
    };
  });
}

function reasonOf(hunter: Hunter, isShared: boolean): string {
  const { device } = hunter.control;
  if (hunter.kind === 'inverter') return `The curve of ${device} is too steep for the feeder.`;
  const { positions, sensed } = hunter;
  const rounded = (value: number): number => Number(value.toPrecision(4));
  if (hunter.kind === 'capacitor') {
    const { mode, on, off } = hunter.control;
    const moves = `${device} switches between ${positions[0]} and ${counted(positions[1], 'step')}`;
    if (hunter.isOverridden) return `${moves}: its voltage override undoes what its thresholds ask for.`;
    const [low, high, closes, opens] = [...sensed.map(rounded), on, off].map((value) => thresholdText(mode, value));
    return `${moves}: it senses ${low} and ${high} in turn, past both on=${closes} and off=${opens}.${isShared ? '' : ' Set them further apart than a step moves it.'}`;
  }
  const { setpointVolts, bandVolts, firstHouseVolts } = hunter.control;
  if (hunter.turns) return `${device} changes direction again and again: its own taps take the power past 'revpower'.`;
  const moves = `${device} moves between taps ${signed(positions[0])} and ${signed(positions[1])}`;
  if (firstHouseVolts !== undefined && sensed[1] <= setpointVolts + bandVolts / 2) {
    return `${moves}: its set-point asks for more than its first-house limit of ${firstHouseVolts} V allows.`;
  }
  const perTap = (sensed[1] - sensed[0]) / (positions[1] - positions[0]);
  if (!isShared && perTap > bandVolts) {
    return `${moves}: its band of ${bandVolts} V is narrower than a step, which moves what it senses by ${perTap.toFixed(2)} V. Widen the band.`;
  }
  return `${moves}, and senses from ${rounded(sensed[0])} to ${rounded(sensed[1])} V against a band of ${bandVolts} V about ${setpointVolts} V.`;
}
