// Planes under each period's cost, kept from earlier steps. A linear cost alone sends an inverter to the end of its
// reach every time; these show the MILP how the cost bends.
import { addRow, addVariable, type Term } from '../../lp/model.js';
import type { Setpoint } from '../flow/circuit.js';
import type { Lever, Linearization } from './linearize.js';
import type { StepModel } from './step-model.js';

const MOST_PLANES = 30;
const FIELDS = ['positions', 'pKw', 'qKvar'] as const;

interface Plane {
  at: Setpoint;
  cost: number;
  slopes: Setpoint;
}

export class Bundle {
  private readonly planes: Plane[][] = [];

  add(center: readonly Setpoint[], around: readonly Linearization[]): void {
    around.forEach(({ cost, levers }, t) => {
      const at = center[t];
      const [positions, pKw, qKvar] = FIELDS.map((field) => new Float64Array(at[field].length));
      const slopes = { positions, pKw, qKvar };
      const sharing = (lever: Lever): number =>
        lever.kind === 'capacitor'
          ? levers.filter(({ kind, index }) => kind === lever.kind && index === lever.index).length
          : 1;
      for (const lever of levers) slopes[lever.field][lever.index] += lever.cost / lever.unit / sharing(lever);
      this.planes[t] = [...(this.planes[t] ?? []), { at, cost, slopes }].slice(-MOST_PLANES);
    });
  }

  /** Adds to each period's cost the most by which a plane lies above the linear one. Returns those variables. */
  bend({ model, variables }: StepModel, center: readonly Setpoint[], around: readonly Linearization[]): number[] {
    const label = { symbol: 'bend', owner: '' };
    return this.planes.map((planes, t) => {
      const { cost, levers } = around[t];
      // In units of the steepest lever, so that the solver's tolerances mean the same in every study.
      const scale = levers.reduce((most, lever) => Math.max(most, Math.abs(lever.cost)), 1e-12);
      const extra = addVariable(model, label, 0, Infinity);
      model.variables[extra].cost = scale;
      for (const plane of planes) {
        // The cost need not be convex, so a plane that passes above the center is lowered as far below it.
        const depth = Math.abs(cost - heightOf(plane, center[t]));
        const terms = levers.map(({ field, index, unit, cost: own }, n): Term => [
          (plane.slopes[field][index] * unit - own) / scale,
          variables[t][n],
        ]);
        addRow(model, label, undefined, [...terms, [-1, extra]], -Infinity, depth / scale);
      }
      return extra;
    });
  }
}

function heightOf({ at, cost, slopes }: Plane, setpoint: Setpoint): number {
  return FIELDS.reduce(
    (height, field) =>
      slopes[field].reduce((sum, slope, i) => sum + slope * (setpoint[field][i] - at[field][i]), height),
    cost,
  );
}
