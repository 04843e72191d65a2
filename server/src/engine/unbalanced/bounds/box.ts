// A box of one period's settings, and the coordinates in which a model of it is written.

/** In the order of a `SettingLayout`. */
export interface Box {
  low: Float64Array;
  high: Float64Array;
}

export function copyBox({ low, high }: Box): Box {
  return { low: low.slice(), high: high.slice() };
}

/** Each setting that is free in a box has a coordinate, which runs from -1 to 1 across the box. */
export class Coordinates {
  /** By setting. */
  readonly middle: Float64Array;
  readonly half: Float64Array;
  /** Its column in the circuit's vectors: one more than its coordinate, or 0 if it is fixed. */
  readonly columnOf: Int32Array;
  /** The setting of each coordinate. */
  readonly free: number[] = [];

  constructor({ low, high }: Box) {
    this.middle = low.map((end, s) => (end + high[s]) / 2);
    this.half = low.map((end, s) => (high[s] - end) / 2);
    this.columnOf = new Int32Array(low.length);
    for (let s = 0; s < low.length; s++) if (low[s] < high[s]) this.columnOf[s] = this.free.push(s);
  }

  /** The columns of the circuit's vectors: the box's middle, and then one for each coordinate. */
  get width(): number {
    return this.free.length + 1;
  }

  /** By coordinate. */
  of(settings: Float64Array, into: Float64Array): void {
    const { free, middle, half } = this;
    for (let k = 0; k < free.length; k++) into[k] = (settings[free[k]] - middle[free[k]]) / half[free[k]];
  }

  settingsAt(point: Float64Array): Float64Array {
    const settings = this.middle.slice();
    for (let k = 0; k < this.free.length; k++) settings[this.free[k]] += this.half[this.free[k]] * point[k];
    return settings;
  }
}
