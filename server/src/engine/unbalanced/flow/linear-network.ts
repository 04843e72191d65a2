import { BlockMatrix } from './block-matrix.js';
import type { Circuit, Link } from './circuit.js';
import { Compensation, type TreePasses } from './compensation.js';

/** The numbers kept for each unknown in `layout`, and for each row and each block in `seen`. */
const LAYOUT = 5;
const SEEN_ROW = 8;
const SEEN = 4 * SEEN_ROW;

/**
 * The linear part of a circuit, factored block by block from the ends inward. Each unknown becomes a linear function of
 * its parent bus's voltages and of the currents drawn in its block. A change is factored again only on its path to the source.
 * Loops are closed around that tree.
 */
export class LinearNetwork implements TreePasses {
  /**
   * Complex numbers, as real and imaginary parts in turn: the voltages of the nodes, then the links' series currents.
   * The currents are worked out on request.
   */
  readonly unknowns: Float64Array;
  /** The current drawn from each node. A solve uses it up. */
  readonly drawn: Float64Array;
  /** The present value of each admittance. */
  readonly admittances: Float64Array;
  private readonly ratios: Float64Array;
  /** For each unknown: where its weights begin, and where its parent's voltages and its block's currents begin and end. */
  private readonly layout: Int32Array;
  private readonly weights: Float64Array;
  /** For each block, the admittance that its parent bus sees, in room for 4 × 4. */
  private readonly seen: Float64Array;
  private readonly stale: Uint8Array;
  private readonly blockOfControl: Int32Array;
  private readonly matrix = new BlockMatrix();
  readonly compensation: Compensation | undefined;
  private areLoopsStale = true;

  constructor(private readonly circuit: Circuit) {
    const { blocks, unknownCount, controls } = circuit;
    this.unknowns = new Float64Array(2 * unknownCount);
    circuit.emfs.forEach(({ re, im }, i) => this.unknowns.set([re, im], 2 * (i + 1)));
    this.drawn = new Float64Array(2 * circuit.nodeCount);
    this.admittances = new Float64Array(2 * circuit.admittances.length);
    circuit.admittances.forEach(({ value }, a) => this.admittances.set([value.re, value.im], 2 * a));
    this.ratios = new Float64Array(controls.length).fill(1);
    this.seen = new Float64Array(SEEN * blocks.length);
    this.stale = new Uint8Array(blocks.length).fill(1);
    this.blockOfControl = new Int32Array(controls.length);
    this.layout = new Int32Array(LAYOUT * unknownCount);
    let size = 0;
    const lay = (b: number, first: number, count: number): void => {
      const { firstNode, nodeCount, parentFirstNode, parentNodeCount } = blocks[b];
      const spans = [parentFirstNode, parentFirstNode + parentNodeCount, firstNode, firstNode + nodeCount];
      for (let u = first; u < first + count; u++) {
        this.layout[LAYOUT * u] = size;
        for (let i = 0; i < spans.length; i++) this.layout[LAYOUT * u + 1 + i] = 2 * spans[i];
        size += 2 * (parentNodeCount + nodeCount);
      }
    };
    blocks.forEach(({ firstNode, nodeCount }, b) => lay(b, firstNode, nodeCount));
    blocks.forEach(({ links }, b) => {
      for (const link of links) {
        lay(b, link.firstCurrent, link.ports[0].length);
        if (link.control >= 0) this.blockOfControl[link.control] = b;
      }
    });
    this.weights = new Float64Array(size);
    this.compensation = circuit.loops.some(({ ties }) => ties.length > 0) ? new Compensation(circuit, this) : undefined;
  }

  ratioOf({ control }: Link): number {
    return control < 0 ? 1 : this.ratios[control];
  }

  setRatio(control: number, ratio: number): void {
    if (this.ratios[control] === ratio) return;
    this.ratios[control] = ratio;
    this.stale[this.blockOfControl[control]] = 1;
  }

  setAdmittance(index: number, re: number, im: number): void {
    const { admittances } = this;
    if (admittances[2 * index] === re && admittances[2 * index + 1] === im) return;
    admittances[2 * index] = re;
    admittances[2 * index + 1] = im;
    this.stale[this.circuit.admittances[index].block] = 1;
  }

  /** False if the network has no single solution, as at an exact resonance. */
  factor(): boolean {
    const { stale } = this;
    const { blocks } = this.circuit;
    for (let b = blocks.length - 1; b >= 0; b--) {
      if (stale[b] === 0) continue;
      if (!this.factorBlock(b)) return false;
      stale[b] = 0;
      if (blocks[b].parent >= 0) stale[blocks[b].parent] = 1;
      this.areLoopsStale = true;
    }
    if (this.areLoopsStale) this.areLoopsStale = this.compensation?.factor() === false;
    return !this.areLoopsStale;
  }

  /** The voltages for the currents in `drawn`. */
  solve(): void {
    const { drawn, unknowns } = this;
    const { nodeCount, emfs } = this.circuit;
    this.carryInward(drawn, emfs.length + 1, nodeCount);
    this.compensation?.close(drawn, unknowns);
    this.substitute(drawn, unknowns, emfs.length + 1, nodeCount);
  }

  /** The network is reciprocal: the weights that carry a voltage outward carry a current inward. */
  carryInward(drawn: Float64Array, first: number, last: number): void {
    const { layout, weights } = this;
    for (let node = last - 1; node >= first; node--) {
      const re = drawn[2 * node];
      const im = drawn[2 * node + 1];
      const end = layout[LAYOUT * node + 2];
      for (let w = layout[LAYOUT * node], at = layout[LAYOUT * node + 1]; at < end; w += 2, at += 2) {
        drawn[at] += weights[w] * re - weights[w + 1] * im;
        drawn[at + 1] += weights[w] * im + weights[w + 1] * re;
      }
    }
  }

  /** Works out a link's series currents after a solve. */
  solveCurrents({ firstCurrent, ports }: Link): void {
    this.substitute(this.drawn, this.unknowns, firstCurrent, firstCurrent + ports[0].length);
  }

  /** The size of one series current after a solve. */
  currentOf(unknown: number): number {
    this.substitute(this.drawn, this.unknowns, unknown, unknown + 1);
    const re = this.unknowns[2 * unknown];
    const im = this.unknowns[2 * unknown + 1];
    return Math.sqrt(re * re + im * im);
  }

  substitute(drawn: Float64Array, unknowns: Float64Array, first: number, last: number): void {
    const { layout, weights } = this;
    for (let u = first; u < last; u++) {
      let w = layout[LAYOUT * u];
      let re = 0;
      let im = 0;
      for (let at = layout[LAYOUT * u + 1], end = layout[LAYOUT * u + 2]; at < end; w += 2, at += 2) {
        re += weights[w] * unknowns[at] - weights[w + 1] * unknowns[at + 1];
        im += weights[w] * unknowns[at + 1] + weights[w + 1] * unknowns[at];
      }
      for (let at = layout[LAYOUT * u + 3], end = layout[LAYOUT * u + 4]; at < end; w += 2, at += 2) {
        re += weights[w] * drawn[at] - weights[w + 1] * drawn[at + 1];
        im += weights[w] * drawn[at + 1] + weights[w + 1] * drawn[at];
      }
      unknowns[2 * u] = re;
      unknowns[2 * u + 1] = im;
    }
  }

  private factorBlock(b: number): boolean {
    const { matrix, seen } = this;
    const { firstNode, nodeCount, parentNodeCount, links } = this.circuit.blocks[b];
    this.assemble(b);
    if (!matrix.eliminate()) return false;
    const { cells, own, width } = matrix;
    let row = this.keepWeights(0, firstNode, nodeCount);
    for (const link of links) row = this.keepWeights(row, link.firstCurrent, link.ports[0].length);
    for (let i = 0; i < parentNodeCount; i++) {
      for (let c = 0; c < 2 * parentNodeCount; c++)
        seen[SEEN * b + SEEN_ROW * i + c] = cells[(own + i) * width + 2 * own + c];
    }
    return true;
  }

  private assemble(b: number): void {
    const { matrix, seen, admittances, circuit } = this;
    const block = circuit.blocks[b];
    matrix.reset(block);
    let row = block.nodeCount;
    for (const link of block.links) {
      matrix.addLink(link, row, this.ratioOf(link));
      row += link.ports[0].length;
    }
    for (const a of block.admittances) {
      const { plus, minus } = circuit.admittances[a];
      matrix.couple(plus, minus, plus, minus, admittances[2 * a], admittances[2 * a + 1]);
    }
    for (const child of block.children) {
      const { parentFirstNode, parentNodeCount } = circuit.blocks[child];
      const first = parentFirstNode - block.firstNode;
      for (let i = 0; i < parentNodeCount; i++) {
        for (let j = 0, at = SEEN * child + SEEN_ROW * i; j < parentNodeCount; j++, at += 2) {
          matrix.add(first + i, first + j, seen[at], seen[at + 1]);
        }
      }
    }
  }

  /** Returns the next row. */
  private keepWeights(row: number, first: number, count: number): number {
    const { cells, own, width } = this.matrix;
    for (let i = 0; i < count; i++) {
      let w = this.layout[LAYOUT * (first + i)];
      for (let c = 2 * own; c < width; c++) this.weights[w++] = -cells[(row + i) * width + c];
    }
    return row + count;
  }
}
