// What the laterals at each node of a skeleton draw and cost, as functions of the squared voltage v there.
// A lateral has no control. Its voltages are proven to rise with v, so its voltage limits are one range of v.
// That range is (E5) of docs/theory/laterals.md.
import type { Snapshot } from '../snapshot.js';
import type { Ranges } from './box.js';
import { Curves } from './curves.js';
import { LateralRig, TOO_HIGH, TOO_LOW } from './lateral-rig.js';
import { LateralSlopes } from './lateral-slopes.js';

/** Cells this wide, in pu², leave a lateral's loss open by a few parts in 100,000. The deviation bends more. */
const CELL = { usual: 0.006, withDeviation: 0.0015 };
const MOST_CELLS = 400;
/** How closely the ends of the allowed v are found. The power flow has the last word on each setting. */
const CLOSE_ENOUGH = 1e-6;

export class Laterals {
  /** By node of the skeleton, the v outside which its laterals break a limit. */
  readonly allowed: Ranges;
  /** The active power, the reactive power and the cost, in turn for each node that has laterals. */
  private readonly curves: Curves;

  /** `span` has the range of v that the curves cover, and `stakes` is for the order of the search. */
  private constructor(
    private readonly span: Ranges,
    private readonly feeding: Int32Array,
    readonly stakes: Float64Array,
    cell: number,
  ) {
    this.allowed = span.slice();
    const widest = feeding.reduce((most, s) => Math.max(most, span[2 * s + 1] - span[2 * s]), cell);
    this.curves = new Curves(3 * feeding.length, Math.min(MOST_CELLS, Math.ceil(widest / cell)));
  }

  /** `kept` lists the skeleton's nodes in the whole tree. Undefined if a lateral comes near collapse within `span`. */
  static tabulate(snapshot: Snapshot, kept: Int32Array, span: Ranges, stakes: Float64Array): Laterals | undefined {
    const rig = new LateralRig(snapshot, kept);
    const laterals = new Laterals(
      span,
      rig.feeding,
      stakes,
      snapshot.costs.deviation > 0 ? CELL.withDeviation : CELL.usual,
    );
    const { feeding, allowed } = laterals;
    // The nearest v on the other side of each end of `allowed` at which that end's limits were met.
    const met = span.map((_, end) => span[end ^ 1]);
    const solveAt = (voltageOf: (s: number) => number): boolean => {
      if (!rig.solve(voltageOf)) return false;
      for (const s of feeding) {
        const v = rig.flow.ratio[kept[s]];
        if (rig.faults[s] & TOO_LOW) allowed[2 * s] = Math.max(allowed[2 * s], v);
        else met[2 * s] = Math.min(met[2 * s], v);
        if (rig.faults[s] & TOO_HIGH) allowed[2 * s + 1] = Math.min(allowed[2 * s + 1], v);
        else met[2 * s + 1] = Math.max(met[2 * s + 1], v);
      }
      return true;
    };
    if (!laterals.trace(rig, solveAt)) return undefined;
    for (const side of [0, 1]) {
      const isOpen = (s: number): boolean => Math.abs(allowed[2 * s + side] - met[2 * s + side]) > CLOSE_ENOUGH;
      while (feeding.some(isOpen))
        if (!solveAt((s) => (allowed[2 * s + side] + met[2 * s + side]) / 2)) return undefined;
    }
    return laterals;
  }

  /** Adds the laterals' draw over the ranges `v` to the ranges `p` and `q`, and returns the least that they cost. */
  draw(v: Ranges, p: Ranges, q: Ranges): number {
    const { span, feeding, curves } = this;
    let cost = 0;
    for (let n = 0; n < feeding.length; n++) {
      const low = 2 * feeding[n];
      const scale = curves.cells / (span[low + 1] - span[low]);
      const from = (v[low] - span[low]) * scale;
      const to = (v[low + 1] - span[low]) * scale;
      p[low] += curves.bound(3 * n, 1, from, to);
      p[low + 1] += curves.bound(3 * n, -1, from, to);
      q[low] += curves.bound(3 * n + 1, 1, from, to);
      q[low + 1] += curves.bound(3 * n + 1, -1, from, to);
      cost += curves.bound(3 * n + 2, 1, from, to);
    }
    return cost;
  }

  private trace(rig: LateralRig, solveAt: (voltageOf: (s: number) => number) => boolean): boolean {
    const { span, feeding, curves } = this;
    const { flow, kept } = rig;
    const slopes = new LateralSlopes(rig.snapshot);
    const cellOf = (s: number): number => (span[2 * s + 1] - span[2 * s]) / curves.cells;
    const above = new Float64Array(flow.v.length);
    for (let point = curves.cells; point >= 0; point--) {
      if (!solveAt((s) => span[2 * s] + point * cellOf(s))) return false;
      if (point < curves.cells && !slopes.enclose(flow.v, above)) return false;
      above.set(flow.v);
      feeding.forEach((s, n) => {
        const j = kept[s];
        [flow.p[j], flow.q[j], rig.costs[s]].forEach((value, k) => curves.setValue(3 * n + k, point, value));
        if (point === curves.cells) return;
        [slopes.pSlope, slopes.qSlope, slopes.costSlope].forEach(({ middle, radius }, k) =>
          curves.setSlopes(3 * n + k, point, (middle[j] - radius[j]) * cellOf(s), (middle[j] + radius[j]) * cellOf(s)),
        );
      });
    }
    return true;
  }
}
