// The least of a form over all that meets the network's linear equations: (30) of docs/theory/enclosure.md.
import { GROUND, type Circuit } from '../../flow/circuit.js';
import type { Probe } from '../channels.js';
import { eliminateSymmetric } from '../dense.js';
import type { LinearSystem } from '../linear-system.js';
import type { Form } from './form.js';

/** weight × |a probe of the unknowns + a probe of the equations' multipliers|² */
interface JointSquare {
  weight: number;
  ofUnknowns: Probe;
  ofMultipliers: Probe;
}

/**
 * -Infinity unless the form is convex there. The system must be that of the network alone, and not be factored.
 * A block's variables are its own unknowns, their multipliers, the parent bus's voltages, and their multipliers.
 */
export function minimumOf({ constant, squares, feeds }: Form, circuit: Circuit, system: LinearSystem): number {
  const { blocks } = system.radial;
  const { blockOf } = system.channels;
  const squaresIn = blocks.map((): JointSquare[] => []);
  const place = (square: JointSquare): void => {
    let block = 0;
    for (const probe of [square.ofUnknowns, square.ofMultipliers]) {
      for (const { plus, minus } of probe) block = Math.max(block, blockOf[plus], blockOf[minus]);
    }
    squaresIn[block].push(square);
  };
  for (const { weight, probe } of squares) place({ weight, ofUnknowns: probe, ofMultipliers: [] });
  for (const { stiffness, price, output } of feeds) {
    if (!(stiffness > 0)) return -Infinity;
    place({ weight: -1 / stiffness, ofUnknowns: price, ofMultipliers: output });
  }

  const matrices: (Float64Array | undefined)[] = [];
  const matrixOf = (b: number): Float64Array => (matrices[b] ??= new Float64Array((2 * blocks[b].places.length) ** 2));
  let [least, negatives, unknowns] = [constant, 0, 0];
  for (let b = blocks.length - 1; b >= 0; b--) {
    const { own, parent, places, width, block } = blocks[b];
    const size = 2 * places.length;
    const matrix = matrixOf(b);
    const unknownAt = (row: number): number => (row < own ? row : own + row);
    const multiplierAt = (row: number): number => (row < own ? own + row : own + parent + row);
    const equations = blocks[b].assemble(system.ratios);
    for (let row = 0; row < places.length; row++) {
      for (let column = 0; column < places.length; column++) {
        const value = equations[row * width + column];
        if (value === 0) continue;
        matrix[multiplierAt(row) * size + unknownAt(column)] += value;
        matrix[unknownAt(column) * size + multiplierAt(row)] += value;
      }
    }
    for (const { weight, ofUnknowns, ofMultipliers } of squaresIn[b]) {
      const entries = [...entriesOf(ofUnknowns, places, unknownAt), ...entriesOf(ofMultipliers, places, multiplierAt)];
      if (entries.some(({ at }) => at < 0)) return -Infinity;
      for (const first of entries) {
        for (const second of entries) {
          const re = weight * (first.re * second.re + first.im * second.im);
          const im = weight * (first.re * second.im - first.im * second.re);
          const at = first.at * size + second.at;
          matrix[at] += re;
          matrix[at + 1] -= im;
          matrix[at + size] += im;
          matrix[at + size + 1] += re;
        }
      }
    }
    negatives += eliminateSymmetric(matrix, 2 * own, size);
    unknowns += own;
    matrices[b] = undefined;
    const rest = (i: number, j: number): number => matrix[(2 * own + i) * size + 2 * own + j];
    if (block.parent < 0) {
      // A source's voltages are given, and have no equation.
      const emfs = circuit.emfs.slice(block.parentFirstNode - 1).flatMap(({ re, im }) => [re, im]);
      for (let i = 0; i < parent; i++) for (let j = 0; j < parent; j++) least += emfs[i] * rest(i, j) * emfs[j];
      continue;
    }
    const above = blocks[block.parent];
    const first = 2 * (block.parentFirstNode - above.block.firstNode);
    const target = (i: number): number => first + (i < parent ? i : above.own + i - parent);
    const into = matrixOf(block.parent);
    for (let i = 0; i < 2 * parent; i++) {
      for (let j = 0; j < 2 * parent; j++) into[target(i) * 2 * above.places.length + target(j)] += rest(i, j);
    }
  }
  return negatives === unknowns && Number.isFinite(least) ? least : -Infinity;
}

/** `at` is -1 for an unknown that is not the block's. */
function entriesOf(
  probe: Probe,
  places: Int32Array,
  variableAt: (row: number) => number,
): { at: number; re: number; im: number }[] {
  const entries: ReturnType<typeof entriesOf> = [];
  const add = (unknown: number, re: number, im: number): void => {
    if (unknown === GROUND) return;
    const row = places.indexOf(2 * unknown);
    entries.push({ at: row < 0 ? -1 : variableAt(row), re, im });
  };
  for (const { plus, minus, re, im } of probe) {
    add(plus, re, im);
    add(minus, -re, -im);
  }
  return entries;
}
