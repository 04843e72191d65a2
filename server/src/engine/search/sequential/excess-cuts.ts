// The total excess over the written limits, as the objective of a step's MILP. In the linear model it is convex, so
// it is cut from below wherever a solution lands. Readings that rise and fall together share their cuts.
import { Evaluator } from '../../core/evaluator.js';
import { overshootsOf, puPerUnitOf, readingsOfOwner, statedOnly, type Overshoot } from '../../core/limits.js';
import { addRow, addVariable, type Model, type Term } from '../../lp/model.js';
import { zoneOf, type Linearization } from './linearize.js';

/** So many points and branches of a period get cuts of their own, which are exact at once. The rest go by zone. */
const MOST_ALONE = 30;
const UNDERRATED = 1e-9;

export class ExcessCuts {
  /** The variable for the excess of each point or branch, by its first reading, and of each zone. */
  private readonly ofOwner = new Map<number, number>();
  private readonly ofZone = new Map<number, number>();

  /** `columns` are the model's variables for those of the linearization. */
  constructor(
    private readonly model: Model,
    private readonly columns: readonly number[],
    private readonly linear: Linearization,
    private readonly evaluator: Evaluator,
  ) {
    this.cutAt(linear.readings);
  }

  /** Cuts each group whose excess at these readings is more than the solution `values` pays for, unless that is within `gap` in all. */
  cutAt(readings: Float64Array, values?: Float64Array, gap = 0): void {
    const { flow, written } = this.evaluator;
    const groups = new Map<number, Overshoot[]>();
    for (const overshoot of statedOnly(flow, overshootsOf(flow, written, readings))) {
      const group = this.groupOf(overshoot);
      if (!groups.get(group)?.push(overshoot)) groups.set(group, [overshoot]);
    }
    const underrated = [...groups]
      .map(([group, overshoots]) => {
        const excess = overshoots.reduce((sum, each) => sum + each.excess, 0);
        return { group, overshoots, by: excess - (values?.[group] ?? 0) };
      })
      .filter(({ by }) => by > UNDERRATED);
    if (underrated.reduce((sum, { by }) => sum + by, 0) <= gap) return;
    for (const { group, overshoots } of underrated) this.addCut(group, overshoots);
  }

  private addCut(group: number, overshoots: readonly Overshoot[]): void {
    const { flow, written } = this.evaluator;
    const { variables, readings } = this.linear;
    const sumOf = (term: (overshoot: Overshoot) => number): number =>
      overshoots.reduce(
        (sum, each) => sum + (each.side === 'low' ? -1 : 1) * puPerUnitOf(flow, each.reading) * term(each),
        0,
      );
    const slopes = variables.map(({ effects }, n): Term => [
      -sumOf(({ reading }) => effects[reading]),
      this.columns[n],
    ]);
    const atCenter = sumOf(({ reading, side }) => readings[reading] - written[side][reading]);
    addRow(this.model, { symbol: 'excess', owner: '' }, undefined, [[1, group], ...slopes], atCenter, Infinity);
  }

  private groupOf({ reading, side }: Overshoot): number {
    const { flow } = this.evaluator;
    const [owner] = readingsOfOwner(flow, reading);
    const known = this.ofOwner.get(owner);
    if (known !== undefined) return known;
    const isAlone = this.ofOwner.size < MOST_ALONE;
    const zone = zoneOf(this.linear, reading, side, puPerUnitOf(flow, reading));
    const group = (isAlone ? undefined : this.ofZone.get(zone)) ?? this.addGroup();
    if (!isAlone) this.ofZone.set(zone, group);
    this.ofOwner.set(owner, group);
    return group;
  }

  private addGroup(): number {
    const group = addVariable(this.model, { symbol: 'excess', owner: '' }, 0, Infinity);
    this.model.variables[group].cost = 1;
    return group;
  }
}
