import { runFlow } from '../../server/src/flow/run-flow.js';
import type { Feeder, VoltageLimit } from '../../server/src/network/feeder.js';
import type { Period, SolveResult } from '../../server/src/network/result.js';
import { reachBuses, voltageLimitsByBus, type ReachedBus } from '../../server/src/network/topology.js';
import type { PageMessage, Solved } from '../shared/protocol.js';

export type Send = (message: PageMessage) => void;

/** What the views draw from. */
export interface Study extends Solved {
  buses: ReachedBus[];
  limits: Map<string, VoltageLimit>;
  send: Send;
}

/** One period of a study. */
export interface Moment {
  /** Counted from 0. */
  index: number;
  /** At the chosen settings, if there are any. */
  answer?: Period;
  /** At the present settings, if the power flow has a solution there. */
  present?: Period;
}

export function createStudy(solved: Solved, send: Send): Study {
  const buses = reachBuses(solved.feeder);
  return { ...solved, buses, limits: voltageLimitsByBus(solved.feeder, buses), send };
}

/** Keeps the page from solving a whole year to show one hour. */
function onePeriodOf(feeder: Feeder, index: number): Feeder {
  const profiles = feeder.profiles.map((profile) => ({ ...profile, values: [profile.values[index]] }));
  return { ...feeder, profiles, horizon: { ...feeder.horizon, periods: 1 } };
}

export function momentOf({ feeder, result }: Study, index: number): Moment {
  return { index, answer: result.periods.at(index), present: runFlow(onePeriodOf(feeder, index)).periods.at(0) };
}

export function answerName({ status }: SolveResult): string {
  return status === 'optimal' ? 'Optimal' : 'Found';
}

/** The names in a record of taps, in the order of the text. The engine's own order is that of the tree. */
export function tapNames({ feeder }: Study, taps: Record<string, number>): string[] {
  return feeder.branches.map(({ name }) => name).filter((name) => Object.hasOwn(taps, name));
}
