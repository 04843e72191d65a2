import type { Feeder } from '../network/feeder.js';
import { hasControls } from '../network/sensing.js';
import type { Diagnostic } from './diagnostic.js';
import { noteAtBus, statementOf } from './limit-infeasible.js';
import { isBand, type DeviceState, type Requirement } from './limit-problem.js';
import { carrierOf, deviceState, wordsFor } from './limit-shortfall.js';
import { apartFrom, busAndPhase, inPeriod, listed, placeOf, voltageApart } from './phrases.js';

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
  if (!isBand(requirement)) {
    const { verb, limit } = wordsFor(requirement);
    const amount = `${apartFrom(reached, requirement.value, 1)} ${requirement.unit}`;
    const about = requirement.kind === 'rating' ? { branches: [requirement.branch.name] } : { buses: [bus] };
    return { ...hint(`${carrierOf(requirement, bus)} ${verb} ${amount}${when}, over ${limit}`), ...about };
  }
  const state = `is at ${voltageApart(feeder, reached, requirement.value)}${when}`;
  return {
    ...hint(`bus ${busAndPhase(feeder, worst)} ${state}, ${requirement.kind === 'low' ? 'below' : 'above'} this limit`),
    related: noteAtBus(feeder, bus, `Bus ${busAndPhase(feeder, worst)} ${state}.`),
    buses: [bus],
  };
}
