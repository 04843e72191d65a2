import { GOOD_ENOUGH } from '../engine/core/tolerances.js';
import type { Feeder } from '../network/feeder.js';
import type { Digest } from './digest.js';
import { percent } from './numbers.js';
import type { Circumstances } from './report.js';

/** What a host calls the options that make a solve go on. */
export type OptionNames = Record<'gap' | 'timeLimit', string>;

export const FLAG_NAMES: OptionNames = { gap: '--gap', timeLimit: '--time-limit' };

export const CANCELLED = 'Cancelled: this is the best that was found until then.';

/** What ties a feeder's periods together, and the gap that a solve then settles for. */
function couplingOf(feeder: Feeder): [cause: string, gap: number] | undefined {
  const { horizon, batteries, moveLimits, switchingLimits = [], objective } = feeder;
  const { moves, switchings, peak } = objective.weights;
  if (horizon.periods === 1) return undefined;
  if (batteries.some(({ fixed }) => !fixed)) return ['a battery', GOOD_ENOUGH.battery];
  if (moveLimits.length > 0 || moves) return ['tap moves', GOOD_ENOUGH.moves];
  if (switchingLimits.length > 0 || switchings) return ['switchings', GOOD_ENOUGH.moves];
  return peak ? ['a peak', GOOD_ENOUGH.moves] : undefined;
}

/** Why a solve ended without a proof, and the option that makes it go on. Undefined where that is not known. */
export function whyItStopped(
  feeder: Feeder,
  { status, method, gap }: Digest,
  { cancelled, outOfTime, options = {} }: Circumstances,
  names: OptionNames,
): string | undefined {
  if (status !== 'feasible' && status !== 'unknown') return undefined;
  if (cancelled) return CANCELLED;
  if (method === 'published' || method === 'rounding') return undefined;
  if (outOfTime) return `The time ran out. A longer ${names.timeLimit} searches on.`;
  const coupling = couplingOf(feeder);
  if (!coupling || !gap || gap > coupling[1] || 'gap' in options) return undefined;
  const smaller = Number(`1e${Math.ceil(Math.log10(gap)) - 1}`);
  const [cause, enough] = coupling;
  return `With ${cause} the solve settles for a gap of ${percent(enough)}. A smaller one, such as ${names.gap} ${smaller}, searches on.`;
}
