// The resting states of one period's linear model. A box of positions is tightened by the controls' conditions of rest,
// and split where that is not enough.
import type { Row } from './period-model.js';
import type { Condition, RestWay } from './rest-ways.js';
import type { Station } from './stations.js';

/** For each station, its lowest position, its highest, and a bit for each way of resting that is still possible. */
type Box = Float64Array;

const MOST_PASSES = 8;
/** Tightening ends once no range shrinks by so many steps. */
const SETTLED = 0.05;
/** In pu: a station that changes an excess by less is not worth a split. */
const NEGLIGIBLE = 5e-5;
/** After so many boxes, the search for one limit settles for its bounds. */
const MOST_BOXES = 150;
const ROUNDING = 1e-9;

export class RestSearch {
  /** In products of a slope and a position. */
  work = 0;
  private readonly count: number;
  private readonly isWhole: boolean[];
  private readonly reduced: Row;
  /** One for each depth of the search. The first is the root. */
  private readonly boxes: Box[] = [];
  private ways: readonly RestWay[][] = [];
  private slack = 0;
  private boxesLeft = 0;
  private incumbent = 0;
  private found?: Float64Array;
  /** What the latest `sum` found. */
  private least = 0;
  private most = 0;

  /** With `wholeBand`, a tap may stand between two positions, so that it reaches the very edges of its band. */
  constructor(
    private readonly stations: readonly Station[],
    wholeBand: boolean,
    private readonly mostBoxes = MOST_BOXES,
  ) {
    this.count = stations.length;
    this.isWhole = stations.map(({ device }) => !wholeBand || device.kind === 'capacitor');
    this.reduced = new Float64Array(this.count);
  }

  /**
   * Takes each station's ways, with every condition widened by `slack` steps. False if the controls cannot rest. With
   * `banksAt`, only the states count that have the capacitors at those positions.
   */
  begin(ways: readonly RestWay[][], slack: number, banksAt?: Float64Array): boolean {
    [this.ways, this.slack] = [ways, slack];
    const root = this.boxAt(0);
    for (let i = 0; i < this.count; i++) {
      const { kind, first, last } = this.stations[i].device;
      const held = kind === 'capacitor' ? banksAt?.[i] : undefined;
      root[3 * i] = held ?? first;
      root[3 * i + 1] = held ?? last;
      root[3 * i + 2] = (1 << ways[i].length) - 1;
    }
    return this.tighten(root);
  }

  /** The most that `row` reaches at rest, or a little more. `floor` if it stays below that. */
  highest(row: Row, floor: number): number {
    this.incumbent = floor;
    this.boxesLeft = this.mostBoxes;
    this.climb(row, 0, false);
    return this.incumbent;
  }

  /** The resting state at which `row` is highest, if that is above `floor`. */
  highestState(row: Row, floor: number): Float64Array | undefined {
    this.incumbent = floor;
    this.boxesLeft = this.mostBoxes + 4 * this.count;
    this.found = undefined;
    this.climb(row, 0, true);
    return this.found;
  }

  /** Every resting state. Undefined if there are more than `most`. */
  states(most: number): Float64Array[] | undefined {
    const states: Float64Array[] = [];
    let boxesLeft = 20 * most;
    const visit = (depth: number): boolean => {
      const box = this.boxAt(depth);
      const i = this.stations.findIndex((_, j) => box[3 * j] < box[3 * j + 1]);
      if (i < 0) return states.push(this.cornerOf(box)) <= most;
      for (let position = box[3 * i]; position <= box[3 * i + 1]; position++) {
        if (boxesLeft-- < 0 || (this.narrow(depth, i, position, position) && !visit(depth + 1))) return false;
      }
      return true;
    };
    return visit(0) ? states : undefined;
  }

  private climb(row: Row, depth: number, needsState: boolean): void {
    const box = this.boxAt(depth);
    const bound = this.bound(box, row);
    if (bound <= this.incumbent) return;
    const isSpent = this.boxesLeft-- <= 0;
    const i = this.stationToSplit(box, row, needsState ? -1 : NEGLIGIBLE);
    if (i < 0 || isSpent) {
      if (!needsState || i < 0) this.incumbent = bound;
      if (needsState && i < 0) this.found = this.cornerOf(box);
      return;
    }
    const [low, high, live] = [box[3 * i], box[3 * i + 1], box[3 * i + 2]];
    const parts = this.isWhole[i] ? high - low + 1 : this.ways[i].length;
    for (let part = 0; part < parts && bound > this.incumbent + (part > 0 ? NEGLIGIBLE : 0); part++) {
      const k = row[i] > 0 ? parts - 1 - part : part;
      const mayRest = this.isWhole[i]
        ? this.narrow(depth, i, low + k, low + k)
        : (live & (1 << k)) !== 0 && this.narrow(depth, i, low, high, 1 << k);
      if (mayRest) this.climb(row, depth + 1, needsState);
    }
  }

  /** The one with the most effect on the row. Of two alike, the one nearer the source, since it moves the other's range. */
  private stationToSplit(box: Box, row: Row, least: number): number {
    let [chosen, most] = [-1, least];
    for (let i = 0; i < this.count; i++) {
      const [width, live] = [box[3 * i + 1] - box[3 * i], box[3 * i + 2]];
      if (width === 0 || (!this.isWhole[i] && isSingle(live))) continue;
      const effect = Math.abs(row[i]);
      if (effect > most) [chosen, most] = [i, 1.5 * effect];
    }
    return chosen;
  }

  /**
   * A voltage behind a regulator moves with what the regulator senses, and that stays in its band whatever the taps above
   * it do. So, from the far end up, each regulator's term is replaced by the edge of its band. The rest is bounded on the box.
   */
  private bound(box: Box, row: Row): number {
    const { count, reduced } = this;
    this.sum(box, row, -1);
    const plain = this.most;
    if (plain <= this.incumbent) return plain;
    let bound = row[count];
    for (let j = 0; j < count; j++) reduced[j] = row[j];
    for (let i = count - 1; i >= 0; i--) {
      const live = box[3 * i + 2];
      if (Math.abs(reduced[i]) * (box[3 * i + 1] - box[3 * i]) < NEGLIGIBLE || !isSingle(live)) continue;
      const condition: Condition | undefined = this.ways[i][31 - Math.clz32(live)].conditions[0];
      if (this.stations[i].device.kind !== 'tap' || !condition) continue;
      const { row: sensed, min, max, perStep } = condition;
      const multiplier = reduced[i] / sensed[i];
      const edge = multiplier > 0 ? max + this.slack * perStep : min - this.slack * perStep;
      if (!Number.isFinite(edge) || Math.abs(sensed[i]) <= perStep / 10) continue;
      bound += multiplier * (edge - sensed[count]);
      for (let j = 0; j < count; j++) reduced[j] -= multiplier * sensed[j];
      this.work += count;
    }
    for (let j = 0; j < count; j++) bound += reduced[j] * box[reduced[j] > 0 ? 3 * j + 1 : 3 * j];
    return Math.min(plain, bound);
  }

  /** Makes the box at the next depth. */
  private narrow(depth: number, i: number, low: number, high: number, live?: number): boolean {
    const box = this.boxAt(depth + 1);
    box.set(this.boxes[depth]);
    box[3 * i] = low;
    box[3 * i + 1] = high;
    if (live !== undefined) box[3 * i + 2] = live;
    return this.tighten(box);
  }

  private tighten(box: Box): boolean {
    for (let pass = 0, shrunk = Infinity; pass < MOST_PASSES && shrunk > SETTLED; pass++) {
      shrunk = 0;
      for (let i = 0; i < this.count; i++) {
        const width = box[3 * i + 1] - box[3 * i];
        if (!this.tightenStation(box, i)) return false;
        shrunk = Math.max(shrunk, width - (box[3 * i + 1] - box[3 * i]));
      }
    }
    return true;
  }

  /** Keeps the positions at which one of the station's ways may hold. */
  private tightenStation(box: Box, i: number): boolean {
    const ways = this.ways[i];
    let live = box[3 * i + 2];
    let lowest = Infinity;
    let highest = -Infinity;
    for (let w = 0; w < ways.length; w++) {
      if ((live & (1 << w)) === 0) continue;
      const { conditions } = ways[w];
      let low = Math.max(box[3 * i], ways[w].low);
      let high = Math.min(box[3 * i + 1], ways[w].high);
      for (let c = 0; c < conditions.length && low <= high; c++) {
        const { row, min, max, perStep } = conditions[c];
        this.sum(box, row, i);
        const from = min - this.slack * perStep - this.most;
        const to = max + this.slack * perStep - this.least;
        const slope = row[i];
        if (slope !== 0) {
          low = Math.max(low, (slope > 0 ? from : to) / slope);
          high = Math.min(high, (slope > 0 ? to : from) / slope);
        } else if (from > 0 || to < 0) high = -Infinity;
      }
      if (this.isWhole[i]) {
        low = Math.ceil(low - ROUNDING);
        high = Math.floor(high + ROUNDING);
      }
      if (low <= high) {
        lowest = Math.min(lowest, low);
        highest = Math.max(highest, high);
      } else live &= ~(1 << w);
    }
    box[3 * i] = lowest;
    box[3 * i + 1] = highest;
    box[3 * i + 2] = live;
    return live !== 0;
  }

  /** The row's range on the box, without one station's term. */
  private sum(box: Box, row: Row, without: number): void {
    const { count } = this;
    let least = row[count];
    let most = least;
    for (let j = 0; j < count; j++) {
      if (j === without) continue;
      const a = row[j] * box[3 * j];
      const b = row[j] * box[3 * j + 1];
      least += a < b ? a : b;
      most += a < b ? b : a;
    }
    this.least = least;
    this.most = most;
    this.work += count + 4;
  }

  private cornerOf(box: Box): Float64Array {
    // Adding 0 turns the -0 that rounding can leave into 0.
    return Float64Array.from(this.stations, (_, i) => box[3 * i] + 0);
  }

  private boxAt(depth: number): Box {
    return (this.boxes[depth] ??= new Float64Array(3 * this.count));
  }
}

function isSingle(bits: number): boolean {
  return (bits & (bits - 1)) === 0;
}
