// The model of a circuit, solved by a Newton's method of its own, must give what the power flow gives.
import { expect, test } from 'vitest';
import { writeModel } from '../../server/src/codegen/write-model.js';
import { evaluatorOf } from '../../server/src/engine/evaluator-of.js';
import { formulate } from '../../server/src/engine/formulate.js';
import { readFeeder } from '../../server/src/language/read.js';
import { CIRCUITS, readFiles } from '../opendss/read.js';

const MESHED = `feeder system=unbalanced
source S base=12.47 kV r=0.1 ohm x=0.4 ohm
line L1 S -> A r=0.8 ohm x=1.2 ohm b=300 uS rating=200 A
ltc T A -> B r=0.1 ohm x=0.3 ohm taps=-8..8 step=1.25 % tap=2 rating=3000 kVA
line L2 B -> C r=1.5 ohm x=1.6 ohm
line L3 S -> C r=3 ohm x=4 ohm loop
load D at C phases=a p=500 kW q=200 kvar zip=[0.4, 0.3, 0.3]
load E at B p=900 kW q=300 kvar connection=delta
capacitor K at C q=600 kvar steps=2 on=1
pv P at C size=500 kVA p=400 kW output=300 kW q=50 kvar
minimize losses + 0.1 * demand + 1000 * deviation + 2 * curtailment`;

const valueOf = ({ terms, products = [] }, x) =>
  terms.variables.reduce((sum, v, i) => sum + terms.coefficients[i] * x[v], 0) +
  products.reduce((sum, [k, a, b]) => sum + k * x[a] * x[b], 0);

/** Gaussian elimination on sparse rows, each a map from a variable to its coefficient, with the right side at -1. */
function solveLinear(rows, unknowns) {
  const pivots = [];
  for (const v of unknowns) {
    const having = [...rows].filter((row) => row.has(v));
    const pivot = having.reduce((a, b) => (Math.abs(b.get(v)) > Math.abs(a.get(v)) ? b : a));
    rows.delete(pivot);
    for (const row of having.filter((each) => each !== pivot)) {
      const factor = row.get(v) / pivot.get(v);
      for (const [w, k] of pivot) row.set(w, (row.get(w) ?? 0) - factor * k);
      row.delete(v);
    }
    pivots.unshift([v, pivot]);
  }
  const step = new Map();
  for (const [v, row] of pivots) {
    step.set(v, [...row].reduce((sum, [w, k]) => sum - (step.get(w) ?? 0) * k, row.get(-1)) / row.get(v));
  }
  return step;
}

/** The variables that are not `given`, from the equations alone. */
function solveModel({ variables, rows, quadratics }, given, x) {
  for (const [v, value] of given) x[v] = value;
  const unknowns = [...variables.keys()].filter((v) => !given.has(v)).reverse();
  for (let step = 0; step < 5; step++) {
    const linear = [...rows, ...quadratics].flatMap((row) => {
      const slopes = new Map([[-1, row.low - valueOf(row, x)]]);
      const add = (v, k) => given.has(v) || slopes.set(v, (slopes.get(v) ?? 0) + k);
      row.terms.variables.forEach((v, i) => add(v, row.terms.coefficients[i]));
      for (const [k, a, b] of row.products ?? []) {
        add(a, k * x[b]);
        add(b, k * x[a]);
      }
      return row.low === row.high && slopes.size > 1 ? [slopes] : [];
    });
    expect(linear).toHaveLength(unknowns.length);
    for (const [v, change] of solveLinear(new Set(linear), unknowns)) x[v] += change;
  }
  return x;
}

function compareWithPowerFlow(drawn) {
  const feeder = { ...drawn, voltageLimits: [], horizon: { periods: 1, hours: 1 } };
  const evaluator = evaluatorOf(feeder);
  const setpoint = evaluator.present(0);
  expect(evaluator.evaluate(0, setpoint)).toBe(true);
  const { flow } = evaluator;
  const { model, periods, lawError } = formulate(feeder, 'exact');
  const given = new Map();
  for (const [field, variables] of Object.entries({ positions: 'position', p: 'pGiven', q: 'qGiven' })) {
    periods[0][variables].forEach((v, i) => given.set(v, setpoint[field][i]));
  }
  // It starts near the power flow's voltages, which also say in which piece of its law each load is.
  const { unknowns } = flow.phaseFlow.network;
  const x = model.variables.map(({ label: { symbol, owner, phase, part } }) => {
    if (symbol !== 'Vr' && symbol !== 'Vi') return /^[mk]/.test(symbol) ? 1 : 0;
    const bus = flow.devices.buses.find(({ name }) => name === owner);
    return 1.001 * unknowns[2 * (phase ? bus.firstNode + bus.phases.indexOf(phase) : part) + Number(symbol === 'Vi')];
  });
  const chosen = new Map();
  model.variables.forEach(({ label: { symbol, part } }, v) => {
    if (!/^in\d/.test(symbol)) return;
    const { plus, minus, rated } = flow.devices.legs[part - 1];
    const size = Math.hypot(...[0, 1].map((i) => unknowns[2 * plus + i] - unknowns[2 * minus + i])) / rated;
    const isIn = !chosen.has(part) && size <= model.variables[v + 1].high;
    given.set(v, Number(isIn));
    if (isIn) chosen.set(part, v);
    else given.set(v + 1, 0);
  });
  solveModel(model, given, x);

  const tolerance = 1e-6 + lawError;
  const voltages = model.variables.flatMap(({ label }, v) => (label.symbol === 'v' ? [Math.sqrt(x[v])] : []));
  expect(Math.max(...voltages.map((pu, i) => Math.abs(pu - flow.readings[i])))).toBeLessThan(tolerance);
  const objective = model.variables.reduce((sum, { cost }, v) => sum + cost * x[v], model.constant);
  expect(Math.abs(objective / evaluator.objective - 1)).toBeLessThan(10 * tolerance);
  const fullest = new Map();
  for (const row of [...model.rows, ...model.quadratics].filter(({ low, high }) => low < high)) {
    const [value, { symbol, owner }] = [valueOf(row, x), row.label];
    if (symbol === 'rating') fullest.set(owner, Math.max(fullest.get(owner) ?? 0, Math.sqrt(value)));
    else expect(Math.max(row.low - value, value - row.high)).toBeLessThan(1e-9);
  }
  for (const { name } of flow.ratedBranches) {
    const own = flow.ratedBranches.flatMap((each, i) =>
      each.name === name ? [flow.readings[voltages.length + i]] : [],
    );
    expect(Math.abs(fullest.get(name) - Math.max(...own))).toBeLessThan(10 * tolerance);
  }
}

test.each(['deltas', 'load-models', 'regulators', 'transformers', 'single-phase'])(
  "the model of %s.dss has the power flow's voltages, loadings and objective",
  (name) => compareWithPowerFlow(readFiles({ [`${name}.dss`]: CIRCUITS[`${name}.dss`] }).feeder),
);

test('so has that of a circuit with a loop, ratings and every term of the objective', () =>
  compareWithPowerFlow(readFeeder(MESHED).feeder));

test('a law that is not quadratic is owned up to, and only the cone model is relaxed', () => {
  const { feeder } = readFeeder(MESHED);
  expect(writeModel(feeder, 'lp', 'exact').warnings).toEqual([]);
  expect(writeModel(feeder, 'lp', 'relaxed').refusal).toMatch(/Only the cone model/);
  feeder.loads[0].exponents = [0.8, 3];
  expect(writeModel(feeder, 'mps', 'exact').warnings).toEqual([expect.stringMatching(/not quadratic.*at most 0\.0/)]);
});
