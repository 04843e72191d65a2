import { zeroedColumns } from '../../core/numbers.js';
import { LATERAL_PADDING } from '../../core/tolerances.js';

/** Functions on 0..cells, each known by its values at the whole numbers and the range of its slope between them. */
export class Curves {
  private readonly points: number;
  private readonly values: Float64Array;
  private readonly leastSlopes: Float64Array;
  private readonly mostSlopes: Float64Array;
  private readonly mayRise: Uint8Array;
  private readonly mayFall: Uint8Array;

  constructor(
    count: number,
    readonly cells: number,
  ) {
    this.points = cells + 1;
    [this.values, this.leastSlopes, this.mostSlopes] = zeroedColumns(3, this.points * count);
    [this.mayRise, this.mayFall] = [new Uint8Array(count), new Uint8Array(count)];
  }

  setValue(curve: number, point: number, value: number): void {
    this.values[this.points * curve + point] = value;
  }

  setSlopes(curve: number, cell: number, least: number, most: number): void {
    this.leastSlopes[this.points * curve + cell] = least;
    this.mostSlopes[this.points * curve + cell] = most;
    if (most > 0) this.mayRise[curve] = 1;
    if (least < 0) this.mayFall[curve] = 1;
  }

  /** (E4) of docs/theory/laterals.md. A bound on the curve from `from` to `to`: a lower one for the sign 1, and an upper one for -1. */
  bound(curve: number, sign: 1 | -1, from: number, to: number): number {
    const { values, cells } = this;
    const isLower = sign > 0;
    if (!this.mayFall[curve]) from = to = isLower ? from : to;
    else if (!this.mayRise[curve]) from = to = isLower ? to : from;
    const forward = isLower ? this.leastSlopes : this.mostSlopes;
    const backward = isLower ? this.mostSlopes : this.leastSlopes;
    let least = Infinity;
    for (let cell = Math.min(cells - 1, Math.floor(from)); cell < cells && cell <= to; cell++) {
      const at = this.points * curve + cell;
      const start = Math.max(0, from - cell);
      const end = Math.min(1, to - cell);
      const onward = sign * forward[at];
      const back = sign * backward[at];
      const fromBefore = sign * values[at] + onward * (onward < 0 ? end : start);
      const fromAfter = sign * values[at + 1] - back * (1 - (back < 0 ? end : start));
      least = Math.min(least, Math.max(fromBefore, fromAfter));
    }
    return sign * (least - LATERAL_PADDING * Math.abs(least));
  }
}
