// The linear system (5) of docs/theory/enclosure.md: the tree, and the ties that close its loops by compensation, (14).
import { GROUND, type Circuit, type NodePair } from '../flow/circuit.js';
import { feed, read, type Channels, type Probe } from './channels.js';
import { eliminate, gainOf } from './dense.js';
import { ErrorPasses } from './error-passes.js';
import { RadialSystem } from './radial-system.js';

/** It must be made after every probe, since it fixes the channels. */
export class LinearSystem {
  /** The rows of the circuit's vectors. */
  readonly size: number;
  /** For each control. Only those of tap changers count. */
  readonly ratios: Float64Array;
  readonly radial: RadialSystem;
  private readonly passes: ErrorPasses;
  /** The voltage across each tie, which its current brings to zero. */
  private readonly ties: Probe[];
  /** Twice the number of ties. */
  private readonly order: number;
  /** The unknowns for a unit of each tie's current. */
  private responses = new Float64Array();
  /** In its right half: the ties' currents for a unit of voltage across each while all are open. */
  private currents = new Float64Array();

  constructor(
    private readonly circuit: Circuit,
    readonly channels: Channels,
  ) {
    this.size = 2 * circuit.unknownCount;
    this.ratios = new Float64Array(circuit.controls.length).fill(1);
    this.ties = circuit.loops.flatMap(({ ties }) =>
      ties.map((tie) => [...channels.unknown(tie.loose), ...channels.between(tie, -1)]),
    );
    this.radial = new RadialSystem(circuit);
    this.passes = new ErrorPasses(circuit, this.radial.blocks, channels);
    this.order = 2 * this.ties.length;
  }

  /** About how many multiplications it takes to factor, to bound the errors, and to solve for so many columns. */
  workFor(width: number): number {
    const { order, size } = this;
    const columns = 10 + width + 2 * order;
    const radial = this.radial.blocks.reduce((sum, { work, weights }) => sum + work + columns * weights.length, 0);
    return radial + order * (size * (width + 20) + 2 * order * order);
  }

  clearSlopes(): void {
    this.radial.clearSlopes();
  }

  /** A current between two nodes of one bus, of [a b; c d] times the voltage between them. */
  addSlope(pair: NodePair, a: number, b: number, c: number, d: number): void {
    this.radial.blocks[this.channels.blockOf[pair.plus === GROUND ? pair.minus : pair.plus]].addSlope(pair, a, b, c, d);
  }

  /** False if the system is singular. */
  factor(): boolean {
    return this.radial.factor(this.ratios) && (this.order === 0 || this.factorTies());
  }

  /** Uses up `fed`. The sources' voltages must stand in `unknowns`, and zeros for ground. */
  solve(fed: Float64Array, unknowns: Float64Array, width: number): void {
    const { order, responses } = this;
    this.radial.solve(fed, unknowns, width);
    if (order === 0) return;
    const open = new Float64Array(order * width);
    this.ties.forEach((tie, i) => read(tie, unknowns, width, open.subarray(2 * i * width)));
    const current = new Float64Array(width);
    for (let i = 0; i < order; i++) {
      const perVolt = this.currentOf(i);
      current.fill(0);
      for (let j = 0; j < order; j++) for (let k = 0; k < width; k++) current[k] += perVolt[j] * open[j * width + k];
      for (let row = 0; row < this.size; row++) {
        const response = responses[row * order + i];
        for (let k = 0; response !== 0 && k < width; k++) unknowns[row * width + k] += response * current[k];
      }
    }
  }

  /** For a linear function of the unknowns, writes what it gains for each unit fed in. Uses up `functional`. */
  solveTransposed(functional: Float64Array, gains: Float64Array): void {
    const { order, responses } = this;
    const perVolt = new Float64Array(order);
    for (let i = 0; i < order; i++) {
      let perCurrent = 0;
      for (let row = 0; row < this.size; row++) perCurrent += functional[row] * responses[row * order + i];
      this.currentOf(i).forEach((current, j) => (perVolt[j] += perCurrent * current));
    }
    this.solveWithTies(perVolt, functional, gains);
  }

  /** How far each channel can move when what is fed into each has at most the size in `fed`, which is used up. */
  boundErrors(fed: Float64Array, errors: Float64Array): void {
    const { order, responses } = this;
    const sizes = this.ties.map((_, tie) => this.boundOfCurrent(tie, fed));
    errors.fill(0);
    this.passes.bound(fed, errors);
    for (let channel = 0; order > 0 && channel < errors.length; channel++) {
      const { plus, minus } = this.nodesOf(channel);
      for (let i = 0, p = 2 * plus * order, m = 2 * minus * order; i < sizes.length; i++, p += 2, m += 2) {
        const a = responses[p] - responses[m];
        const b = responses[p + 1] - responses[m + 1];
        const c = responses[p + order] - responses[m + order];
        const d = responses[p + order + 1] - responses[m + order + 1];
        errors[channel] += sizes[i] * gainOf(a, b, c, d);
      }
    }
  }

  /** One part of a tie's current, as a linear function of the voltages across the open ties. */
  private currentOf(part: number): Float64Array {
    return this.currents.subarray((2 * part + 1) * this.order, (2 * part + 2) * this.order);
  }

  private solveWithTies(perVolt: Float64Array, functional: Float64Array, gains: Float64Array): void {
    this.ties.forEach((tie, i) => feed(tie, perVolt[2 * i], perVolt[2 * i + 1], functional));
    this.radial.solveTransposed(functional, gains);
  }

  private boundOfCurrent(tie: number, fed: Float64Array): number {
    const [re, im] = [0, 1].map((part) => {
      const gains = new Float64Array(this.size);
      this.solveWithTies(this.currentOf(2 * tie + part), new Float64Array(this.size), gains);
      return gains;
    });
    return fed.reduce((sum, size, channel) => {
      if (size === 0) return sum;
      const { plus, minus } = this.nodesOf(channel);
      const [p, m] = [2 * plus, 2 * minus];
      return sum + size * gainOf(re[p] - re[m], re[p + 1] - re[m + 1], im[p] - im[m], im[p + 1] - im[m + 1]);
    }, 0);
  }

  private nodesOf(channel: number): NodePair {
    const { unknownCount } = this.circuit;
    return channel < unknownCount ? { plus: channel, minus: GROUND } : this.channels.pairs[channel - unknownCount];
  }

  private factorTies(): boolean {
    const { order, ties } = this;
    const responses = (this.responses = new Float64Array(this.size * order));
    const currents = (this.currents = new Float64Array(2 * order * order));
    const fed = new Float64Array(this.size * order);
    ties.forEach((tie, i) => {
      feed(tie, 1, 0, fed, order, 2 * i);
      feed(tie, 0, 1, fed, order, 2 * i + 1);
    });
    this.radial.solve(fed, responses, order);
    const across = new Float64Array(2 * order);
    ties.forEach((tie, i) => {
      read(tie, responses, order, across);
      for (const part of [0, 1]) {
        const row = 2 * i + part;
        currents.set(across.subarray(part * order, (part + 1) * order), 2 * row * order);
        this.currentOf(row)[row] = -1;
      }
    });
    return eliminate(currents, order, order, 2 * order);
  }
}
