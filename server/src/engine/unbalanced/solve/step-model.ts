// The MILP for one step: how far to move each lever, within a trust region. It starts without rows for the limits.
import { couplePeriods } from '../../balanced/model/coupling.js';
import { addRow, addVariable, emptyModel, type Model, type Term } from '../../lp/model.js';
import { BASE_KVA, type Setpoint } from '../flow/circuit.js';
import { Bundle } from './bundle.js';
import type { Lever, Linearization } from './linearize.js';
import type { Stretch } from './stretch.js';

/** Where planes touch an inverter's circle, as multiples of its reach either side of its present angle. */
const FAN = [0, 0.25, 0.5, 1, 2].flatMap((share) => (share ? [-share, share] : [0]));
const ROUND = Array.from({ length: 12 }, (_, n) => (n * Math.PI) / 6);

export interface TrustRegion {
  /** How far each tap may go, and how many capacitor steps may be switched in a period. */
  taps: number;
  capacitors: number;
  /** How far an inverter's lever may go, as a share of its size. */
  reachOf: (t: number, lever: Lever) => number;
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
  return { taps: Infinity, capacitors: 0, reachOf: () => 0, isWhole: true, bundle: new Bundle() };
}

export interface StepModel {
  model: Model;
  /** By period, each lever's variable. */
  variables: number[][];
}

export function stepModel(
  stretch: Stretch,
  center: readonly Setpoint[],
  around: readonly Linearization[],
  region: TrustRegion,
): StepModel {
  const model = emptyModel();
  const label = { symbol: 'step', owner: '' };
  const variables = around.map(({ levers }, t) =>
    levers.map((lever) => {
      const { kind, low, high, cost } = lever;
      const reach = kind === 'inverter' ? region.reachOf(t, lever) : kind === 'tap' ? region.taps : region.capacitors;
      const isWhole = region.isWhole && kind !== 'inverter' && reach > 0;
      const variable = addVariable(model, label, Math.max(low, -reach), Math.min(high, reach), isWhole);
      model.variables[variable].cost = cost;
      return variable;
    }),
  );
  const linked = around.map(({ levers }, t) => {
    const { positions, pKw, qKvar } = center[t];
    const changeOf = (field: keyof Setpoint, index: number, scale: number): Term[] =>
      levers.flatMap((lever, n): Term[] =>
        lever.field === field && lever.index === index ? [[scale * lever.unit, variables[t][n]]] : [],
      );
    const switching = levers.flatMap(({ kind }, n): Term[] => (kind === 'capacitor' ? [[1, variables[t][n]]] : []));
    if (switching.length > 0) addRow(model, label, undefined, switching, 0, region.capacitors);

    levers.forEach((lever) => {
      if (lever.field !== 'qKvar') return;
      const { index: g, unit: size } = lever;
      const [p, q] = [changeOf('pKw', g, 1 / size), changeOf('qKvar', g, 1 / size)];
      const near = FAN.map((share) => Math.atan2(qKvar[g], pKw[g]) + share * region.reachOf(t, lever));
      for (const angle of [...near, ...ROUND]) {
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const terms = [...p.map(([k, v]): Term => [k * cos, v]), ...q.map(([k, v]): Term => [k * sin, v])];
        const room = Math.max(0, 1 - (cos * pKw[g] + sin * qKvar[g]) / size);
        if (mostOf(model, terms) > room) addRow(model, label, undefined, terms, -Infinity, room);
      }
    });

    const settingOf = (value: number, change: Term[], low: number, high: number): number => {
      const variable = addVariable(model, label, low, high);
      addRow(model, label, undefined, [[-1, variable], ...change], -value, -value);
      return variable;
    };
    const [position, pGiven] = [new Int32Array(positions.length), new Int32Array(pKw.length)];
    for (const c of stretch.links.taps) {
      position[c] = settingOf(positions[c], changeOf('positions', c, 1), -Infinity, Infinity);
    }
    for (const g of stretch.links.batteries) {
      const { pLow, pHigh } = stretch.ranges[t][g];
      pGiven[g] = settingOf(pKw[g] / BASE_KVA, changeOf('pKw', g, 1 / BASE_KVA), pLow / BASE_KVA, pHigh / BASE_KVA);
    }
    return { position, pGiven };
  });
  couplePeriods(model, stretch.outset, linked, { oneWay: true });
  return { model, variables };
}

function mostOf({ variables }: Model, terms: readonly Term[]): number {
  return terms.reduce((sum, [factor, v]) => sum + factor * variables[v][factor > 0 ? 'high' : 'low'], 0);
}
