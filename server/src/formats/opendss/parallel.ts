// Lines or transformers in parallel on the same phases would be a loop, so each set becomes its exact equivalent.
import { coilsOf } from '../../network/coils.js';
import type { Branch, Line, Transformer } from '../../network/feeder.js';
import { positiveSequenceOf } from '../../network/phases.js';
import { complex, over, plus, scaled, type Complex } from '../../engine/unbalanced/flow/complex.js';
import type { Draft } from './draft.js';
import { fromParts, inverse, matrixOf, submatrix, triangle, type Matrix } from './matrices.js';
import { tidy } from './values.js';

export function mergeParallelBranches(draft: Draft): void {
  const firsts = new Map<string, Branch>();
  draft.feeder.branches = draft.feeder.branches.filter((branch) => {
    const key = branch.open ? undefined : keyOf(branch);
    const first = key === undefined ? undefined : firsts.get(key);
    if (key !== undefined && !first) firsts.set(key, branch);
    if (first?.kind === 'line' && branch.kind === 'line') mergeLines(draft, first, branch);
    else if (first?.kind === 'transformer' && branch.kind === 'transformer') mergeTransformers(first, branch);
    else return true;
    draft.log.change('branch[es] in parallel with another', branch, 'Each is merged into the other.');
    if (first.rating ?? branch.rating) {
      draft.log.dropLimit(
        'rated branch[es] in parallel',
        branch,
        'The branch that they are merged into has no rating.',
      );
    }
    delete first.rating;
    return false;
  });
}

/** Equal for branches that can be merged. */
function keyOf(branch: Branch): string | undefined {
  if (branch.kind === 'line') {
    if (branch.toPhases !== undefined || branch.neutral || (branch.rOhm === 0 && branch.xOhm === 0)) return undefined;
    return JSON.stringify([[branch.from, branch.to].sort(), [...(branch.phases ?? 'abc')].sort()]);
  }
  if (branch.kind === 'ltc' || branch.tapChanger) return undefined;
  const { from, to, primaryKv, secondaryKv, windings, rPu, xPu, legRPu, legXPu } = branch;
  if (windings?.some((winding) => winding.rGroundOhm !== undefined)) return undefined;
  // A center tap's legs follow from its whole winding only where the units have the same X/R.
  const ratio = windings?.[1].connection === 'center-tap' ? tidy(rPu / xPu) : 0;
  const ownLegs = (legRPu ?? legXPu) && [rPu, xPu, legRPu, legXPu];
  return JSON.stringify([from, to, primaryKv, secondaryKv, windings, coilsOf(branch), ratio, ownLegs]);
}

function sum(one: Matrix, other: Matrix): Matrix {
  return matrixOf(one.length, (i, j) => plus(one[i][j], other[i][j]));
}

/** The whole line's impedance and charging, with its rows in the order of `order`. */
function wholeOf({ conductors }: Draft, line: Line, order: string): { impedance: Matrix; charging: Matrix } {
  const conductor = conductors.find(({ name }) => name === line.conductor);
  const rows = [...order].map((phase) => (line.phases ?? 'abc').indexOf(phase));
  const whole = (matrix: Matrix): Matrix =>
    submatrix(matrix, rows).map((row) => row.map((entry) => scaled(entry, conductor ? (line.lengthKm ?? 0) : 1)));
  const r = conductor?.rOhmPerKm ?? { positive: line.rOhm, zero: line.r0Ohm };
  const x = conductor?.xOhmPerKm ?? { positive: line.xOhm, zero: line.x0Ohm };
  const b = conductor?.bSiemensPerKm ?? { positive: line.bSiemens ?? 0, zero: line.b0Siemens };
  return { impedance: whole(fromParts(rows.length, r, x)), charging: whole(fromParts(rows.length, b)) };
}

function mergeLines(draft: Draft, first: Line, second: Line): void {
  const [one, other] = [first, second].map((line) => wholeOf(draft, line, first.phases ?? 'abc'));
  const impedance = inverse(sum(inverse(one.impedance), inverse(other.impedance)));
  const lengthKm = first.lengthKm || 1;
  const perKm = (matrix: Matrix, part: keyof Complex): number[] =>
    triangle(matrix, part).map((value) => tidy(value / lengthKm));
  const { name } = draft.conductor({
    name: first.name,
    place: first.place,
    rOhmPerKm: perKm(impedance, 're'),
    xOhmPerKm: perKm(impedance, 'im'),
    bSiemensPerKm: perKm(sum(one.charging, other.charging), 're'),
  });
  for (const field of ['r0Ohm', 'x0Ohm', 'bSiemens', 'b0Siemens'] as const) delete first[field];
  const [rOhm, xOhm] = [triangle(impedance, 're'), triangle(impedance, 'im')].map(positiveSequenceOf);
  Object.assign(first, { conductor: name, lengthKm, rOhm, xOhm });
}

function mergeTransformers(first: Transformer, second: Transformer): void {
  const [one, other] = [first, second].map(({ sizeKva, rPu, xPu }) => over(complex(sizeKva), complex(rPu, xPu)));
  first.sizeKva += second.sizeKva;
  const { re, im } = over(complex(first.sizeKva), plus(one, other));
  [first.rPu, first.xPu] = [tidy(re), tidy(im)];
  for (const core of ['ironKw', 'magnetizingKvar'] as const) {
    if (second[core]) first[core] = tidy((first[core] ?? 0) + second[core]);
  }
  if (second.coreAtSecondary) first.coreAtSecondary = true;
}
