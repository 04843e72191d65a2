// Cuts under each period's cost, kept from earlier steps. A linear cost alone sends an inverter to the end of its
// radius every time; these show the MILP how the cost bends.
import { SETPOINT_FIELDS, type Setpoint } from '../../core/setpoint.js';
import { addRow, addVariable, type Term } from '../../lp/model.js';
import type { Linearization, StepVariable } from './linearize.js';
import type { StepModel } from './step-model.js';

const MOST_CUTS = 30;

interface Cut {
  at: Setpoint;
  cost: number;
  slopes: Setpoint;
}

export class Bundle {
  private readonly cuts: Cut[][] = [];

  add(center: readonly Setpoint[], around: readonly Linearization[]): void {
    around.forEach(({ cost, variables }, t) => {
      const at = center[t];
      const [positions, p, q, voltages] = SETPOINT_FIELDS.map((field) => new Float64Array(at[field].length));
      const slopes = { positions, p, q, voltages };
      const sharing = (variable: StepVariable): number =>
        variable.kind === 'capacitor'
          ? variables.filter(({ kind, index }) => kind === variable.kind && index === variable.index).length
          : 1;
      for (const variable of variables)
        slopes[variable.field][variable.index] += variable.cost / variable.unit / sharing(variable);
      this.cuts[t] = [...(this.cuts[t] ?? []), { at, cost, slopes }].slice(-MOST_CUTS);
    });
  }

  /** Adds to each period's cost the most by which a cut lies above the linear one. Returns those variables. */
  bend({ model, columns }: StepModel, center: readonly Setpoint[], around: readonly Linearization[]): number[] {
    const label = { symbol: 'bend', owner: '' };
    return this.cuts.map((cuts, t) => {
      const { cost, variables } = around[t];
      // In units of the steepest variable, so that the solver's tolerances mean the same in every study.
      const scale = variables.reduce((most, variable) => Math.max(most, Math.abs(variable.cost)), 1e-12);
      const extra = addVariable(model, label, 0, Infinity);
      model.variables[extra].cost = scale;
      for (const cut of cuts) {
        // The cost need not be convex, so a cut that passes above the center is lowered as far below it.
        const depth = Math.abs(cost - heightOf(cut, center[t]));
        const terms = variables.map(({ field, index, unit, cost: own }, n): Term => [
          (cut.slopes[field][index] * unit - own) / scale,
          columns[t][n],
        ]);
        addRow(model, label, undefined, [...terms, [-1, extra]], -Infinity, depth / scale);
      }
      return extra;
    });
  }
}

function heightOf({ at, cost, slopes }: Cut, setpoint: Setpoint): number {
  return SETPOINT_FIELDS.reduce(
    (height, field) =>
      slopes[field].reduce((sum, slope, i) => sum + slope * (setpoint[field][i] - at[field][i]), height),
    cost,
  );
}
