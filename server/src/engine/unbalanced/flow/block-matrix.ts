// The equations of one block, as a small dense complex matrix.
import { GROUND, type Block, type Link, type Port } from './circuit.js';

/**
 * Rows and columns are the block's nodes, its links' series currents, and then the parent bus's nodes. Further columns
 * stand for a current drawn at each of the block's nodes. With the currents as unknowns, an impedance may be zero.
 */
export class BlockMatrix {
  /** Real and imaginary parts in turn. */
  cells = new Float64Array(0);
  /** The block's own unknowns, the rows, and the numbers in a row. */
  own = 0;
  private rows = 0;
  width = 0;
  private firstNode = 0;
  private nodeCount = 0;
  private parentFirstNode = 0;

  reset(block: Block): void {
    this.firstNode = block.firstNode;
    this.nodeCount = block.nodeCount;
    this.parentFirstNode = block.parentFirstNode;
    this.own = block.nodeCount;
    for (const link of block.links) this.own += link.ports[0].length;
    this.rows = this.own + block.parentNodeCount;
    this.width = 2 * (this.rows + block.nodeCount);
    const size = this.rows * this.width;
    if (size > this.cells.length) this.cells = new Float64Array(size);
    else this.cells.fill(0, 0, size);
    for (let i = 0; i < block.nodeCount; i++) this.add(i, this.rows + i, 1, 0);
  }

  /** The row of a node, or -1 for ground. */
  rowOf(node: number): number {
    if (node === GROUND) return -1;
    const index = node - this.firstNode;
    return index >= 0 && index < this.nodeCount ? index : this.own + node - this.parentFirstNode;
  }

  add(row: number, column: number, re: number, im: number): void {
    if (row < 0 || column < 0) return;
    const at = row * this.width + 2 * column;
    this.cells[at] += re;
    this.cells[at + 1] += im;
  }

  /** A current between the first pair of nodes, in proportion to the voltage between the second. */
  couple(plus: number, minus: number, otherPlus: number, otherMinus: number, re: number, im: number): void {
    this.add(this.rowOf(plus), this.rowOf(otherPlus), re, im);
    if (otherMinus !== GROUND) this.add(this.rowOf(plus), this.rowOf(otherMinus), -re, -im);
    if (minus === GROUND) return;
    this.add(this.rowOf(minus), this.rowOf(otherPlus), -re, -im);
    this.add(this.rowOf(minus), this.rowOf(otherMinus), re, im);
  }

  addLink({ ports, impedance, shunts }: Link, firstRow: number, ratio: number): void {
    const order = ports[0].length;
    for (let i = 0; i < order; i++) {
      for (let j = 0; j < order; j++) {
        const z = impedance[i * order + j];
        this.add(firstRow + i, firstRow + j, -z.re, -z.im);
      }
      for (let end = 0; end < 2; end++) {
        const port = ports[end][i];
        const scale = scaleOf(port, ratio);
        this.join(firstRow + i, this.rowOf(port.plus), end === 0 ? scale : -scale);
        this.join(firstRow + i, this.rowOf(port.minus), end === 0 ? -scale : scale);
        const shunt = shunts[end];
        for (let j = 0; shunt && j < order; j++) {
          const other = ports[end][j];
          const y = shunt[i * order + j];
          const both = scale * scaleOf(other, ratio);
          this.couple(port.plus, port.minus, other.plus, other.minus, y.re * both, y.im * both);
        }
      }
    }
  }

  private join(row: number, column: number, value: number): void {
    this.add(row, column, value, 0);
    this.add(column, row, value, 0);
  }

  /**
   * Gauss–Jordan on the block's own unknowns. Afterwards their rows hold minus their solution, and the parent's rows hold
   * the admittance that the parent sees. False if the equations are singular.
   */
  eliminate(): boolean {
    const { cells, own, rows, width } = this;
    for (let k = 0; k < own; k++) {
      const top = k * width;
      const column = 2 * k;
      let best = top;
      let largest = 0;
      for (let at = top; at < own * width; at += width) {
        const size = cells[at + column] ** 2 + cells[at + column + 1] ** 2;
        if (size > largest) {
          largest = size;
          best = at;
        }
      }
      if (!(largest > 0 && largest < Infinity)) return false;
      const inverseRe = cells[best + column] / largest;
      const inverseIm = -cells[best + column + 1] / largest;
      for (let c = column; c < width; c += 2) {
        const re = cells[best + c];
        const im = cells[best + c + 1];
        cells[best + c] = cells[top + c];
        cells[best + c + 1] = cells[top + c + 1];
        cells[top + c] = re * inverseRe - im * inverseIm;
        cells[top + c + 1] = re * inverseIm + im * inverseRe;
      }
      for (let at = 0; at < rows * width; at += width) {
        const re = cells[at + column];
        const im = cells[at + column + 1];
        if (at === top || (re === 0 && im === 0)) continue;
        for (let c = column + 2; c < width; c += 2) {
          cells[at + c] -= re * cells[top + c] - im * cells[top + c + 1];
          cells[at + c + 1] -= re * cells[top + c + 1] + im * cells[top + c];
        }
      }
    }
    return true;
  }
}

export function scaleOf({ scale, exponent }: Port, ratio: number): number {
  return exponent === 0 ? scale : exponent > 0 ? scale * ratio : scale / ratio;
}
