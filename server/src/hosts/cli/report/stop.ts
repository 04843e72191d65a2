import type { SolveResult } from '../../library/operations.js';
import { linksOf } from '../../../engine/balanced/model/coupling.js';
import { buildTree } from '../../../engine/balanced/build-tree.js';
import type { Feeder } from '../../../network/feeder.js';
import type { SolveOptions } from '../../../engine/core/result.js';
import { GOOD_ENOUGH } from '../../../engine/core/tolerances.js';
import { percent } from './text.js';

/** Why a search ended with its gap open, and the option that makes it go on. */
export function whyItStopped(
  feeder: Feeder,
  { status, method, gap, seconds }: SolveResult,
  options: SolveOptions,
): string[] {
  if (status !== 'feasible' || gap === null || method === 'published' || method === 'rounding') return [];
  if (seconds >= (options.timeLimit ?? Infinity)) return ['The time ran out. A longer --time-limit searches on.'];
  if (options.gap !== undefined || feeder.system === 'unbalanced') return [];
  const { taps, batteries } = linksOf(buildTree(feeder));
  const [cause, enough] = batteries.length > 0 ? ['a battery', GOOD_ENOUGH.battery] : ['tap moves', GOOD_ENOUGH.moves];
  if (taps.length + batteries.length === 0 || gap > enough) return [];
  const smaller = Number(`1e${Math.ceil(Math.log10(gap)) - 1}`);
  return [
    `With ${cause} the solve settles for a gap of ${percent(enough)}. A smaller one, such as --gap ${smaller}, searches on.`,
  ];
}
