// The equations of one block, in real numbers: a load's current depends on its voltage and on that voltage's conjugate.
import { GROUND, type Block, type Circuit, type Link, type NodePair } from '../flow/circuit.js';
import type { Complex } from '../flow/complex.js';
import { eliminate } from './dense.js';

/** A cell of the matrix gains `value` times the ratio of a tap changer to the power of `exponent`. */
interface TappedCell {
  cell: number;
  value: number;
  control: number;
  exponent: number;
}

let cells = new Float64Array(0);

/**
 * Rows are the block's own unknowns and then its parent bus's nodes. Once factored, `weights` gives the unknowns, and the
 * currents drawn from the parent, as linear functions of the parent's voltages and of what is fed into the block.
 * All counts and indices here are of real numbers, two for each unknown.
 */
export class BlockEquations {
  readonly nodes: number;
  /** The first so many unknowns can be fed: the nodes, and the series currents of tapped links. */
  readonly fed: number;
  readonly own: number;
  readonly parent: number;
  /** The place of each row in the circuit's vectors. */
  readonly places: Int32Array;
  /** The columns are the parent's voltages, then what is fed in. */
  readonly weights: Float64Array;
  readonly inputs: number;
  /** What the devices and the blocks beyond draw from the nodes for each unit of their voltages. */
  readonly slopes: Float64Array;
  readonly width: number;
  private readonly fixedCells: number[] = [];
  private readonly fixedValues: number[] = [];
  private readonly tapped: TappedCell[] = [];

  constructor(
    circuit: Circuit,
    readonly block: Block,
  ) {
    const span = (first: number, count: number): number[] => Array.from({ length: 2 * count }, (_, i) => 2 * first + i);
    const currents = (isTapped: boolean): number[] =>
      block.links.flatMap((link) =>
        link.control >= 0 === isTapped ? span(link.firstCurrent, link.ports[0].length) : [],
      );
    const fed = [...span(block.firstNode, block.nodeCount), ...currents(true)];
    this.places = Int32Array.from([...fed, ...currents(false), ...span(block.parentFirstNode, block.parentNodeCount)]);
    this.nodes = 2 * block.nodeCount;
    this.fed = fed.length;
    this.parent = 2 * block.parentNodeCount;
    this.own = this.places.length - this.parent;
    this.inputs = this.parent + this.fed;
    this.width = this.own + this.inputs;
    this.weights = new Float64Array(this.places.length * this.inputs);
    this.slopes = new Float64Array(this.nodes * this.nodes);

    for (const link of block.links) {
      this.addSeries(link);
      for (const end of [0, 1]) this.addShunt(link, end);
    }
    for (const admittance of block.admittances.map((a) => circuit.admittances[a])) {
      if (admittance.control < 0) this.couple(admittance, admittance, admittance.value, 1);
    }
  }

  /** About how many multiplications `factor` takes. */
  get work(): number {
    return (this.own * this.places.length * this.width) / 2;
  }

  /** A current between two of the block's nodes of [a b; c d] times the voltage between them. */
  addSlope({ plus, minus }: NodePair, a: number, b: number, c: number, d: number): void {
    const { slopes, nodes } = this;
    for (let corner = 0; corner < 4; corner++) {
      const row = corner & 1 ? minus : plus;
      const column = corner & 2 ? minus : plus;
      if (row === GROUND || column === GROUND) continue;
      const sign = row === column ? 1 : -1;
      const at = 2 * (row - this.block.firstNode) * nodes + 2 * (column - this.block.firstNode);
      slopes[at] += sign * a;
      slopes[at + 1] += sign * b;
      slopes[at + nodes] += sign * c;
      slopes[at + nodes + 1] += sign * d;
    }
  }

  /** The equations' matrix, in rows of `width` that begin with a column for each place. The result is reused. */
  assemble(ratios: Float64Array): Float64Array {
    const { nodes, width, slopes, fixedCells, fixedValues } = this;
    const size = this.places.length * width;
    if (cells.length < size) cells = new Float64Array(size);
    const matrix = cells.fill(0, 0, size);
    for (let i = 0; i < fixedCells.length; i++) matrix[fixedCells[i]] += fixedValues[i];
    for (const { cell, value, control, exponent } of this.tapped) matrix[cell] += value * ratios[control] ** exponent;
    for (let i = 0; i < nodes; i++) for (let j = 0; j < nodes; j++) matrix[i * width + j] += slopes[i * nodes + j];
    return matrix;
  }

  /** Adds what the parent bus sees to the slopes of the block above. False if the equations are singular. */
  factor(ratios: Float64Array, above: BlockEquations | undefined): boolean {
    const { own, parent, inputs, width, weights } = this;
    const rows = own + parent;
    const matrix = this.assemble(ratios);
    for (let i = 0; i < this.fed; i++) matrix[i * width + rows + i] = 1;
    if (!eliminate(matrix, own, rows, width)) return false;
    for (let i = 0; i < rows; i++) {
      const sign = i < own ? -1 : 1;
      for (let j = 0; j < inputs; j++) weights[i * inputs + j] = sign * matrix[i * width + own + j];
    }
    if (!above) return true;
    const first = 2 * (this.block.parentFirstNode - above.block.firstNode);
    for (let i = 0; i < parent; i++) {
      for (let j = 0; j < parent; j++)
        above.slopes[(first + i) * above.nodes + first + j] += weights[(own + i) * inputs + j];
    }
    return true;
  }

  private addSeries({ ports, impedance, firstCurrent, control }: Link): void {
    const order = ports[0].length;
    for (let i = 0; i < order; i++) {
      const current = { plus: firstCurrent + i, minus: GROUND };
      for (let j = 0; j < order; j++) {
        this.couple(current, { plus: firstCurrent + j, minus: GROUND }, impedance[i * order + j], -1);
      }
      for (const end of [0, 1]) {
        const port = ports[end][i];
        const scale = end === 0 ? port.scale : -port.scale;
        this.couple(current, port, { re: 1, im: 0 }, scale, control, port.exponent);
        this.couple(port, current, { re: 1, im: 0 }, scale, control, port.exponent);
      }
    }
  }

  private addShunt({ ports, shunts, control }: Link, end: number): void {
    const order = ports[end].length;
    shunts[end]?.forEach((value, at) => {
      const [port, other] = [ports[end][Math.floor(at / order)], ports[end][at % order]];
      this.couple(port, other, value, port.scale * other.scale, control, port.exponent + other.exponent);
    });
  }

  private couple(to: NodePair, from: NodePair, { re, im }: Complex, scale: number, control = -1, exponent = 0): void {
    const add = (cell: number, value: number): void => {
      if (value === 0) return;
      if (control >= 0 && exponent !== 0) return void this.tapped.push({ cell, value, control, exponent });
      this.fixedCells.push(cell);
      this.fixedValues.push(value);
    };
    for (let corner = 0; corner < 4; corner++) {
      const row = corner & 1 ? to.minus : to.plus;
      const column = corner & 2 ? from.minus : from.plus;
      if (row === GROUND || column === GROUND) continue;
      const signed = corner === 0 || corner === 3 ? scale : -scale;
      const cell = this.places.indexOf(2 * row) * this.width + this.places.indexOf(2 * column);
      add(cell, signed * re);
      add(cell + 1, -signed * im);
      add(cell + this.width, signed * im);
      add(cell + this.width + 1, signed * re);
    }
  }
}
