// The MILP for one step: how far to move each variable, within a trust region. It starts without rows for the limits.
import type { Setpoint } from '../../core/setpoint.js';
import { addPeak, couplePeriods } from '../../lp/coupling.js';
import { addRow, addVariable, emptyModel, type Model, type Term } from '../../lp/model.js';
import { Bundle } from './bundle.js';
import type { Linearization, StepVariable } from './linearize.js';
import type { PeriodWindow } from './window.js';

/** Where cuts touch an inverter's circle, as multiples of its radius either side of its present angle. */
const FAN = [0, 0.25, 0.5, 1, 2].flatMap((share) => (share ? [-share, share] : [0]));
const ROUND = Array.from({ length: 12 }, (_, n) => (n * Math.PI) / 6);

export interface TrustRegion {
  /** How far each tap may go, and how many capacitor steps may be switched in a period. */
  taps: number;
  capacitors: number;
  /** How far an inverter's variable may go, as a share of its size. */
  radiusOf: (t: number, variable: StepVariable) => number;
  /** Whether positions are whole numbers. */
  isWhole: boolean;
  bundle: Bundle;
  /** The gain that the step is expected to promise. The MILP need be solved only to a share of it. */
  expectedGain?: number;
  /** How far inside the limits to aim, if that can be done. In pu. */
  backoff?: number;
}

/** The taps may go anywhere, and nothing else moves. */
export function tapsAlone(): TrustRegion {
  return { taps: Infinity, capacitors: 0, radiusOf: () => 0, isWhole: true, bundle: new Bundle() };
}

export interface StepModel {
  model: Model;
  /** By period, the model's variable for each of the linearization's. */
  columns: number[][];
}

export function stepModel(
  window: PeriodWindow,
  center: readonly Setpoint[],
  around: readonly Linearization[],
  region: TrustRegion,
): StepModel {
  const model = emptyModel();
  const label = { symbol: 'step', owner: '' };
  const columns = around.map(({ variables }, t) =>
    variables.map((variable) => {
      const { kind, low, high, cost } = variable;
      const radius =
        kind === 'continuous' ? region.radiusOf(t, variable) : kind === 'tap' ? region.taps : region.capacitors;
      const isWhole = region.isWhole && kind !== 'continuous' && radius > 0;
      const column = addVariable(model, label, Math.max(low, -radius), Math.min(high, radius), isWhole);
      model.variables[column].cost = cost;
      return column;
    }),
  );
  const linked = around.map(({ variables }, t) => {
    const { positions, p: pNow, q: qNow } = center[t];
    const changeOf = (field: keyof Setpoint, index: number, scale: number): Term[] =>
      variables.flatMap((variable, n): Term[] =>
        variable.field === field && variable.index === index ? [[scale * variable.unit, columns[t][n]]] : [],
      );
    const switching = variables.flatMap(({ kind }, n): Term[] => (kind === 'capacitor' ? [[1, columns[t][n]]] : []));
    if (switching.length > 0) addRow(model, label, undefined, switching, 0, region.capacitors);

    variables.forEach((variable) => {
      if (variable.field !== 'q') return;
      const { index: g, unit: size } = variable;
      const [p, q] = [changeOf('p', g, 1 / size), changeOf('q', g, 1 / size)];
      const { varsPerWatt } = window.devices.inverters[g];
      for (const sign of varsPerWatt < Infinity ? [1, -1] : []) {
        const terms = [...changeOf('p', g, -varsPerWatt / size), ...changeOf('q', g, sign / size)];
        addRow(model, label, undefined, terms, -Infinity, Math.max(0, varsPerWatt * pNow[g] - sign * qNow[g]) / size);
      }
      const near = FAN.map((share) => Math.atan2(qNow[g], pNow[g]) + share * region.radiusOf(t, variable));
      for (const angle of [...near, ...ROUND]) {
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const terms = [...p.map(([k, v]): Term => [k * cos, v]), ...q.map(([k, v]): Term => [k * sin, v])];
        const room = Math.max(0, 1 - (cos * pNow[g] + sin * qNow[g]) / size);
        if (mostOf(model, terms) > room) addRow(model, label, undefined, terms, -Infinity, room);
      }
    });

    const settingOf = (value: number, change: Term[], low: number, high: number): number => {
      const variable = addVariable(model, label, low, high);
      addRow(model, label, undefined, [[-1, variable], ...change], -value, -value);
      return variable;
    };
    const [position, pGiven] = [new Int32Array(positions.length), new Int32Array(pNow.length)];
    for (const c of window.links.controls) {
      position[c] = settingOf(positions[c], changeOf('positions', c, 1), -Infinity, Infinity);
    }
    for (const g of window.links.batteries) {
      const { pLow, pHigh } = window.ranges[t][g];
      pGiven[g] = settingOf(pNow[g], changeOf('p', g, 1), pLow, pHigh);
    }
    return { position, pGiven };
  });
  couplePeriods(model, window.devices, linked, { oneWay: true });
  if (window.priceOfPeak > 0) {
    const peak = Math.max(...around.map(({ demand }) => demand));
    const demands = around.map(({ variables, demand }, t) => ({
      terms: variables.map((variable, n): Term => [variable.demand, columns[t][n]]),
      constant: demand - peak,
    }));
    addPeak(model, window.priceOfPeak, demands);
  }
  return { model, columns };
}

function mostOf({ variables }: Model, terms: readonly Term[]): number {
  return terms.reduce((sum, [factor, v]) => sum + factor * variables[v][factor > 0 ? 'high' : 'low'], 0);
}
