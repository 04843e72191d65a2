// A box's linear program with whole positions. It needs no new model, so its nodes cost far less than a box does.
import { POSITION_ROUNDING } from '../../core/tolerances.js';
import { BranchAndBound } from '../../search/branch-and-bound.js';
import type { BoxProgram } from './box-program.js';
import type { Box } from './box.js';
import { splitAt } from './branching.js';

export interface WholePoint {
  /** No solution in the box costs less. */
  bound: number;
  /** Whole positions at which the program costs less than the cutoff. */
  settings?: Float64Array;
}

/** It ends at the first such positions, or after so many programs. */
export function seekWholePositions(
  program: BoxProgram,
  box: Box,
  wholeCount: number,
  cutoff: number,
  programs: number,
): WholePoint {
  const nodes = new BranchAndBound<{ box: Box; bound: number }>(() => cutoff);
  let found: Float64Array | undefined;
  nodes.add({ box, bound: -Infinity });
  nodes.run(
    (node) => {
      node.bound = Math.max(node.bound, program.bound(node.box));
      if (node.bound >= cutoff) return undefined;
      const { settings } = program;
      const { low, high } = node.box;
      let chosen = -1;
      for (let c = 0, most = POSITION_ROUNDING; c < wholeCount; c++) {
        const off = Math.abs(settings[c] - Math.round(settings[c]));
        if (off > most && settings[c] > low[c] && settings[c] < high[c]) [chosen, most] = [c, off];
      }
      if (chosen < 0) return void (found = settings.map((value, s) => (s < wholeCount ? Math.round(value) : value)));
      const parts = splitAt(node.box, chosen, settings[chosen], true).map((part) => ({ box: part, bound: node.bound }));
      return Math.round(settings[chosen]) > settings[chosen] ? parts.reverse() : parts;
    },
    () => found !== undefined || programs-- <= 0,
  );
  return { bound: nodes.bound, settings: found };
}
