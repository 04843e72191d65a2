import type { Feeder } from '../network/feeder.js';
import { hasControls } from '../network/sensing.js';
import type { Diagnostic } from './diagnostic.js';
import { noteAtBus, statementOf } from './limit-infeasible.js';
import type { DeviceState, Requirement } from './limit-problem.js';
import { deviceState } from './limit-shortfall.js';
import { apartFrom, busAndPhase, inPeriod, listed, placeOf, tidy, voltageApart } from './phrases.js';

const MOST_NAMED = 4;

/** Today's settings break a limit that others meet. */
export interface Breach {
  period: number;
  /** Absent where the power flow has no solution. */
  worst?: { requirement: Requirement; bus: string; phase?: string; reached: number };
  /** What differs in settings that meet every limit. Empty where inverters must change too. */
  moved: DeviceState[];
}

export function limitReachable(feeder: Feeder, { period, worst, moved }: Breach): Diagnostic {
  const when = inPeriod(feeder, period);
  const example = moved.length > 0 && moved.length <= MOST_NAMED ? `, such as ${listed(moved.map(deviceState))}` : '';
  const hint = (state: string): Diagnostic => ({
    severity: 'hint',
    code: 'limit-reachable',
    message: `${hasControls(feeder) ? "Under today's controls" : 'At the present settings'} ${state}. Other settings meet every limit${example}.`,
    ...placeOf(worst ? statementOf(worst.requirement) : feeder.voltageLimits.at(-1)),
    period: period + 1,
  });
  if (!worst) return hint(`the power flow finds no solution${when}`);
  const { requirement, bus, reached } = worst;
  if (requirement.kind === 'rating') {
    const { branch, unit, value } = requirement;
    const state = `${branch.name} carries ${apartFrom(reached, value, 1)} ${unit}${when}, over its rating of ${tidy(value)} ${unit}`;
    return { ...hint(state), branches: [branch.name] };
  }
  const state = `is at ${voltageApart(feeder, reached, requirement.value)}${when}`;
  return {
    ...hint(`bus ${busAndPhase(feeder, worst)} ${state}, ${requirement.kind === 'low' ? 'below' : 'above'} this limit`),
    related: noteAtBus(feeder, bus, `Bus ${busAndPhase(feeder, worst)} ${state}.`),
    buses: [bus],
  };
}
