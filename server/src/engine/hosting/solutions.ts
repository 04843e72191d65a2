import type { Site } from './question.js';

const MOST_KEPT = 32;
/** From a solution with a newcomer over so many times as large, the iteration could end on the lower half of the voltage curve. */
const MOST_SHRINKING = 1.7;
/** What counts as much as a change of the whole size: steps of taps, and moving to another bus or to other phases. */
const DISTANCE = { perStep: 0.15, otherBus: 0.1, otherPhases: 1 };

/** What a power flow was solved for. */
export interface Moment {
  period: number;
  site: Site;
  kw: number;
  positions: Float64Array;
}

/** The latest solutions. The next trial takes the controls through nearly the same states, and starts each from its twin. */
export class Solutions {
  /** The oldest first. */
  private readonly kept: (Moment & { voltages: Float64Array })[] = [];

  add({ period, site, kw, positions }: Moment, values: Float64Array): void {
    const voltages = (this.kept.length === MOST_KEPT && this.kept.shift()?.voltages) || new Float64Array(values.length);
    voltages.set(values);
    this.kept.push({ period, site, kw, positions: positions.slice(), voltages });
  }

  nearestTo({ period, site, kw, positions }: Moment): Float64Array | undefined {
    let nearest: Float64Array | undefined;
    let least = Infinity;
    for (const other of this.kept) {
      if (other.period !== period || other.kw > MOST_SHRINKING * kw) continue;
      const move =
        other.site === site ? 0 : other.site.phases === site.phases ? DISTANCE.otherBus : DISTANCE.otherPhases;
      let distance = (Math.abs(other.kw - kw) + move * other.kw) / (kw || 1);
      for (let c = 0; c < positions.length; c++)
        distance += DISTANCE.perStep * Math.abs(other.positions[c] - positions[c]);
      if (distance > least) continue;
      least = distance;
      nearest = other.voltages;
    }
    return nearest;
  }
}
