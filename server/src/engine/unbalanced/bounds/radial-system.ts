// The linear system (5) of docs/theory/enclosure.md on the circuit's tree, with its loops torn.
import type { Circuit } from '../flow/circuit.js';
import { BlockEquations } from './block-equations.js';

export class RadialSystem {
  readonly blocks: BlockEquations[];

  constructor(circuit: Circuit) {
    this.blocks = circuit.blocks.map((block) => new BlockEquations(circuit, block));
  }

  clearSlopes(): void {
    for (const { slopes } of this.blocks) slopes.fill(0);
  }

  /** Uses up the slopes. False if the system is singular. */
  factor(ratios: Float64Array): boolean {
    const { blocks } = this;
    for (let b = blocks.length - 1; b >= 0; b--) {
      const { parent } = blocks[b].block;
      if (!blocks[b].factor(ratios, parent < 0 ? undefined : blocks[parent])) return false;
    }
    return true;
  }

  /** Uses up `fed`. The sources' voltages must stand in `unknowns`. */
  solve(fed: Float64Array, unknowns: Float64Array, width: number): void {
    const { blocks } = this;
    for (let b = blocks.length - 1; b >= 0; b--) {
      const { own, parent, inputs, places, weights } = blocks[b];
      for (let row = own; row < own + parent; row++) {
        const to = places[row] * width;
        for (let j = parent; j < inputs; j++) {
          const weight = weights[row * inputs + j];
          const from = places[j - parent] * width;
          for (let k = 0; k < width; k++) fed[to + k] += weight * fed[from + k];
        }
      }
    }
    for (const { own, parent, inputs, places, weights } of blocks) {
      for (let row = 0; row < own; row++) {
        const to = places[row] * width;
        for (let k = 0; k < width; k++) unknowns[to + k] = 0;
        // A real and an imaginary part at a time.
        for (let j = 0; j < inputs; j += 2) {
          const a = weights[row * inputs + j];
          const b = weights[row * inputs + j + 1];
          const source = j < parent ? unknowns : fed;
          const from = places[j < parent ? own + j : j - parent] * width;
          for (let k = 0; k < width; k++) unknowns[to + k] += a * source[from + k] + b * source[from + width + k];
        }
      }
    }
  }

  /**
   * For a linear function of the unknowns, writes what it gains for each unit fed in. Uses up `functional`. The entries of
   * `gains` for ground and the sources' voltages must be zero.
   */
  solveTransposed(functional: Float64Array, gains: Float64Array): void {
    const { blocks } = this;
    for (let b = blocks.length - 1; b >= 0; b--) {
      const { own, parent, inputs, places, weights } = blocks[b];
      for (let j = parent; j < inputs; j++) gains[places[j - parent]] = 0;
      for (let row = 0; row < own; row++) {
        const value = functional[places[row]];
        if (value === 0) continue;
        for (let j = 0; j < parent; j++) functional[places[own + j]] += value * weights[row * inputs + j];
        for (let j = parent; j < inputs; j++) gains[places[j - parent]] += value * weights[row * inputs + j];
      }
    }
    for (const { own, parent, inputs, places, weights } of blocks) {
      for (let row = own; row < own + parent; row++) {
        const value = gains[places[row]];
        for (let j = parent; j < inputs; j++) gains[places[j - parent]] += value * weights[row * inputs + j];
      }
    }
  }
}
