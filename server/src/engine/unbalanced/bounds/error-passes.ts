// How far remainders of given sizes can move each channel: a pass inward and one outward, equations (12) and (13).
import { GROUND, type Circuit } from '../flow/circuit.js';
import type { BlockEquations } from './block-equations.js';
import type { Channels } from './channels.js';
import { gainOf } from './dense.js';

/** A channel and its rows in its block. `minus` is -1 for a single unknown. */
interface LocalChannel {
  channel: number;
  plus: number;
  minus: number;
}

interface BlockChannels {
  equations: BlockEquations;
  all: LocalChannel[];
  fed: LocalChannel[];
  /** The channel between each two of the parent bus's nodes, by rows. Absent unless all have one. */
  parentPairs?: Int32Array;
}

export class ErrorPasses {
  private readonly blocks: BlockChannels[];
  /** A 2 × 2 matrix for each input of a block. */
  private readonly parts: Float64Array;
  private readonly sizes: Float64Array;
  private largest = 0;
  private sizeOfSum = 0;

  constructor(circuit: Circuit, equationsOfBlocks: readonly BlockEquations[], channels: Channels) {
    this.blocks = equationsOfBlocks.map((equations, b) => {
      const { places, own, block } = equations;
      const rowOf = (unknown: number): number => (unknown === GROUND ? -1 : places.indexOf(2 * unknown));
      const all = Array.from({ length: own / 2 }, (_, i) => ({ channel: places[2 * i] / 2, plus: 2 * i, minus: -1 }));
      for (const channel of channels.pairsIn[b]) {
        const { plus, minus } = channels.pairs[channel - circuit.unknownCount];
        all.push({ channel, plus: rowOf(plus), minus: rowOf(minus) });
      }
      const { parentFirstNode: first, parentNodeCount: count } = block;
      const pairs = Int32Array.from({ length: count * count }, (_, at) => {
        const [i, j] = [Math.floor(at / count), at % count];
        return i === j ? 0 : channels.pairOf(first + i, first + j);
      });
      const parentPairs = count > 1 && !pairs.includes(-1) ? pairs : undefined;
      return { equations, all, fed: all.filter(({ plus }) => plus < equations.fed), parentPairs };
    });
    const inputs = equationsOfBlocks.reduce((most, each) => Math.max(most, each.inputs), 0);
    this.parts = new Float64Array(2 * inputs);
    this.sizes = new Float64Array(inputs);
  }

  /** `fed` has the size of what is fed into each channel, and is used up. */
  bound(fed: Float64Array, errors: Float64Array): void {
    for (let b = this.blocks.length - 1; b >= 0; b--) this.passInward(this.blocks[b], fed);
    for (const block of this.blocks) this.passOutward(block, fed, errors);
  }

  private passInward({ equations, fed: channels, parentPairs }: BlockChannels, fed: Float64Array): void {
    const { own, parent, inputs, weights, block } = equations;
    const { parts, sizes } = this;
    const { parentFirstNode: first, parentNodeCount: count } = block;
    for (const { channel, plus, minus } of channels) {
      const size = fed[channel];
      if (size === 0) continue;
      for (let row = 0; row < parent; row++) {
        const at = (own + row) * inputs + parent;
        parts[2 * row] = weights[at + plus] - (minus < 0 ? 0 : weights[at + minus]);
        parts[2 * row + 1] = weights[at + plus + 1] - (minus < 0 ? 0 : weights[at + minus + 1]);
      }
      this.measureParts(count);
      const { largest, sizeOfSum } = this;
      if (parentPairs && sizeOfSum < sizes[largest] / 2) {
        for (let i = 0; i < count; i++) if (i !== largest) fed[parentPairs[largest * count + i]] += size * sizes[i];
        fed[first + largest] += size * sizeOfSum;
      } else for (let i = 0; i < count; i++) fed[first + i] += size * sizes[i];
    }
  }

  private passOutward(channels: BlockChannels, fed: Float64Array, errors: Float64Array): void {
    const { equations, parentPairs } = channels;
    const { inputs, weights, block } = equations;
    const { parts, sizes } = this;
    const { parentFirstNode: first, parentNodeCount: count } = block;
    for (const { channel, plus, minus } of channels.all) {
      for (let j = 0, p = plus * inputs, m = minus * inputs; j < inputs; j += 2, p += 2, m += 2) {
        parts[2 * j] = weights[p] - (minus < 0 ? 0 : weights[m]);
        parts[2 * j + 1] = weights[p + 1] - (minus < 0 ? 0 : weights[m + 1]);
        parts[2 * j + 2] = weights[p + inputs] - (minus < 0 ? 0 : weights[m + inputs]);
        parts[2 * j + 3] = weights[p + inputs + 1] - (minus < 0 ? 0 : weights[m + inputs + 1]);
      }
      this.measureParts(count);
      let error = 0;
      for (let i = 0; i < count; i++) error += sizes[i] * errors[first + i];
      if (parentPairs) {
        const { largest } = this;
        let byPairs = this.sizeOfSum * errors[first + largest];
        for (let i = 0; i < count; i++)
          if (i !== largest) byPairs += sizes[i] * errors[parentPairs[largest * count + i]];
        error = Math.min(error, byPairs);
      }
      for (const input of channels.fed) {
        const size = fed[input.channel];
        if (size === 0) continue;
        const p = 4 * count + 2 * input.plus;
        const m = 4 * count + 2 * input.minus;
        const gain =
          input.minus < 0
            ? gainOf(parts[p], parts[p + 1], parts[p + 2], parts[p + 3])
            : gainOf(
                parts[p] - parts[m],
                parts[p + 1] - parts[m + 1],
                parts[p + 2] - parts[m + 2],
                parts[p + 3] - parts[m + 3],
              );
        error += size * gain;
      }
      errors[channel] = error;
    }
  }

  /** The gains of the first matrices in `parts`, which of them is the largest, and the gain of their sum. */
  private measureParts(count: number): void {
    const { parts, sizes } = this;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    let largest = 0;
    for (let i = 0, at = 0; i < count; i++, at += 4) {
      sizes[i] = gainOf(parts[at], parts[at + 1], parts[at + 2], parts[at + 3]);
      if (sizes[i] > sizes[largest]) largest = i;
      a += parts[at];
      b += parts[at + 1];
      c += parts[at + 2];
      d += parts[at + 3];
    }
    this.largest = largest;
    this.sizeOfSum = count > 1 ? gainOf(a, b, c, d) : sizes[0];
  }
}
