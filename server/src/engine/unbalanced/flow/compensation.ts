// The compensation method (Shirmohammadi et al., 1988), with the loops' exact impedance matrix, so it needs no iteration.
import type { Circuit, Tie } from './circuit.js';
import { DenseLu } from './dense-lu.js';

/** The two passes of the factored tree, over the nodes from `first` up to `last`. */
export interface TreePasses {
  carryInward(drawn: Float64Array, first: number, last: number): void;
  substitute(drawn: Float64Array, unknowns: Float64Array, first: number, last: number): void;
}

/** A power flow spends about as long on one voltage as on so many complex products, or on so many nodes of one pass. */
const PER_VOLTAGE = { products: 250, nodes: 15 };

/** Finds the currents in the ties at which no voltage is left across them. It visits only their paths to the sources. */
export class Compensation {
  private readonly ties: Tie[];
  /** The nodes on those paths, in order: the first of each run, and the one after its last. */
  private readonly runs: number[] = [];
  private readonly impedance: DenseLu;
  private readonly currents: Float64Array;
  /** What the ties alone draw from each node, and the voltages that this causes. */
  private readonly drawn: Float64Array;
  private readonly voltages: Float64Array;

  constructor(
    { loops, blocks, nodeCount }: Circuit,
    private readonly tree: TreePasses,
  ) {
    this.ties = loops.flatMap(({ ties }) => ties);
    const isOnPath = new Uint8Array(blocks.length);
    for (const end of loops.flatMap((loop) => loop.blocks)) {
      for (let b = end; b >= 0 && !isOnPath[b]; b = blocks[b].parent) isOnPath[b] = 1;
    }
    for (const { firstNode, nodeCount: count } of blocks.filter((_, b) => isOnPath[b])) {
      if (this.runs.at(-1) === firstNode) this.runs.pop();
      else this.runs.push(firstNode);
      this.runs.push(firstNode + count);
    }
    this.impedance = new DenseLu(this.ties.length);
    this.currents = new Float64Array(2 * this.ties.length);
    this.drawn = new Float64Array(2 * nodeCount);
    this.voltages = new Float64Array(2 * nodeCount);
  }

  /** That of `factor`, in the voltages of a power flow that take as long. */
  get work(): number {
    const { length } = this.ties;
    const nodes = this.runs.reduce((sum, node, r) => sum + (r % 2 ? node : -node), 0);
    return length ** 3 / 3 / PER_VOLTAGE.products + (length * nodes) / PER_VOLTAGE.nodes;
  }

  /** Call it when the tree has been factored anew. False if some loop has no impedance. */
  factor(): boolean {
    const { ties, currents, impedance } = this;
    for (let k = 0; k < ties.length; k++) {
      // The network is reciprocal, so what a unit of current in one tie does is also a row.
      currents.fill(0)[2 * k] = -1;
      this.drawCurrents();
      this.measureGaps(this.drawn, this.voltages);
      impedance.cells.set(currents, k * currents.length);
    }
    return impedance.factor();
  }

  /** Adds the ties' currents to `drawn`, which has been carried inward. `unknowns` must hold the sources' voltages. */
  close(drawn: Float64Array, unknowns: Float64Array): void {
    const { runs, drawn: own } = this;
    this.measureGaps(drawn, unknowns);
    this.impedance.solve(this.currents);
    this.drawCurrents();
    for (let r = 0; r < runs.length; r += 2) {
      for (let at = 2 * runs[r]; at < 2 * runs[r + 1]; at++) drawn[at] += own[at];
    }
  }

  private drawCurrents(): void {
    const { ties, runs, currents, drawn } = this;
    drawn.fill(0, 0, 2 * runs[0]);
    for (let r = 0; r < runs.length; r += 2) drawn.fill(0, 2 * runs[r], 2 * runs[r + 1]);
    for (let at = 0; at < currents.length; at++) {
      const { loose, plus, minus } = ties[at >> 1];
      const part = at & 1;
      drawn[2 * loose + part] += currents[at];
      drawn[2 * plus + part] -= currents[at];
      drawn[2 * minus + part] += currents[at];
    }
    for (let r = runs.length - 2; r >= 0; r -= 2) this.tree.carryInward(drawn, runs[r], runs[r + 1]);
  }

  /** Leaves the voltage across each tie in `currents`. */
  private measureGaps(drawn: Float64Array, voltages: Float64Array): void {
    const { ties, runs, currents } = this;
    for (let r = 0; r < runs.length; r += 2) this.tree.substitute(drawn, voltages, runs[r], runs[r + 1]);
    for (let at = 0; at < currents.length; at++) {
      const { loose, plus, minus } = ties[at >> 1];
      const part = at & 1;
      currents[at] = voltages[2 * loose + part] - voltages[2 * plus + part] + voltages[2 * minus + part];
    }
  }
}
