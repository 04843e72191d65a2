// What is measured on the circuit's unknowns, and where currents and voltages are fed into its equations.
import { GROUND, type Circuit, type NodePair } from '../flow/circuit.js';

/** One unknown, or the voltage between two nodes of a block, times a complex weight. */
export interface Reading extends NodePair {
  channel: number;
  re: number;
  im: number;
}

/** A linear function of the unknowns: the sum of its readings. */
export type Probe = readonly Reading[];

/**
 * Errors are bounded channel by channel. Each unknown is a channel, with its own index. So is the voltage between two
 * nodes wherever something depends on it: in a floating section it is known far better than either node's.
 */
export class Channels {
  readonly pairs: NodePair[] = [];
  /** For each block: its channels between two nodes. */
  readonly pairsIn: number[][];
  /** For each unknown. -1 for ground and the sources' voltages. */
  readonly blockOf: Int32Array;
  private readonly known = new Map<number, number>();

  constructor(private readonly circuit: Circuit) {
    this.pairsIn = circuit.blocks.map(() => []);
    this.blockOf = new Int32Array(circuit.unknownCount).fill(-1);
    circuit.blocks.forEach(({ firstNode, nodeCount, links }, b) => {
      this.blockOf.fill(b, firstNode, firstNode + nodeCount);
      for (const { firstCurrent, ports } of links) this.blockOf.fill(b, firstCurrent, firstCurrent + ports[0].length);
    });
    for (const { ports } of circuit.links) for (const port of ports.flat()) this.between(port);
  }

  get count(): number {
    return this.circuit.unknownCount + this.pairs.length;
  }

  unknown(index: number, re = 1): Probe {
    return index === GROUND ? [] : [{ channel: index, plus: index, minus: GROUND, re, im: 0 }];
  }

  between({ plus, minus }: NodePair, re = 1): Probe {
    const block = this.blockOf[plus];
    if (block < 0 || block !== this.blockOf[minus]) return [...this.unknown(plus, re), ...this.unknown(minus, -re)];
    const [first, second] = [Math.min(plus, minus), Math.max(plus, minus)];
    if (this.pairOf(first, second) < 0) this.addPair(block, first, second);
    return [{ channel: this.pairOf(first, second), plus: first, minus: second, re: first === plus ? re : -re, im: 0 }];
  }

  /** -1 if there is none. */
  pairOf(first: number, second: number): number {
    return this.known.get(Math.min(first, second) * this.circuit.nodeCount + Math.max(first, second)) ?? -1;
  }

  /** The buses on the way to the source get all their pairs too. */
  private addPair(block: number, plus: number, minus: number): void {
    const { blocks, nodeCount } = this.circuit;
    const add = (to: number, first: number, second: number): boolean => {
      if (this.pairOf(first, second) >= 0) return false;
      this.known.set(first * nodeCount + second, this.count);
      this.pairsIn[to].push(this.count);
      this.pairs.push({ plus: first, minus: second });
      return true;
    };
    for (let b = block, isNew = add(b, plus, minus); isNew && blocks[b].parent >= 0; b = blocks[b].parent) {
      const { parent, parentFirstNode: first, parentNodeCount: count } = blocks[b];
      isNew = false;
      for (let i = first; i < first + count; i++) {
        for (let j = i + 1; j < first + count; j++) isNew = add(parent, i, j) || isNew;
      }
    }
  }
}

export function scaledProbe(probe: Probe, re: number, im = 0): Probe {
  if (re === 0 && im === 0) return [];
  return probe.map(({ channel, plus, minus, re: a, im: b }) => ({
    channel,
    plus,
    minus,
    re: a * re - b * im,
    im: a * im + b * re,
  }));
}

/**
 * The circuit's vectors have a row for the real and one for the imaginary part of each unknown, and `width` columns.
 * This writes the probe's real parts, and then its imaginary parts.
 */
export function read(probe: Probe, vector: Float64Array, width: number, into: Float64Array): void {
  for (let k = 0; k < 2 * width; k++) into[k] = 0;
  for (const { plus, minus, re, im } of probe) {
    for (let k = 0, p = 2 * plus * width, m = 2 * minus * width; k < width; k++, p++, m++) {
      const a = vector[p] - vector[m];
      const b = vector[p + width] - vector[m + width];
      into[k] += re * a - im * b;
      into[width + k] += re * b + im * a;
    }
  }
}

/**
 * Adds the probe's conjugate times a complex number to one column. With real weights that feeds a current or a voltage
 * in. It also adds Re(conj(number) × probe) to a linear function.
 */
export function feed(probe: Probe, a: number, b: number, vector: Float64Array, width = 1, column = 0): void {
  for (const { plus, minus, re, im } of probe) {
    const real = re * a + im * b;
    const imaginary = re * b - im * a;
    vector[2 * plus * width + column] += real;
    vector[(2 * plus + 1) * width + column] += imaginary;
    vector[2 * minus * width + column] -= real;
    vector[(2 * minus + 1) * width + column] -= imaginary;
  }
}

/** The most by which a probe errs, given that for each channel. */
export function errorOf(probe: Probe, errors: Float64Array): number {
  let sum = 0;
  for (const { channel, re, im } of probe) sum += Math.sqrt(re * re + im * im) * errors[channel];
  return sum;
}
