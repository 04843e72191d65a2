import { expect, test } from 'vitest';
import { withChanges } from '../../server/src/engine/explain/changes.js';
import { checkLimits } from '../../server/src/engine/explain/check-limits.js';
import { explainInfeasible } from '../../server/src/engine/explain/explain-infeasible.js';
import { WorkBudget } from '../../server/src/engine/explain/work-budget.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { forRandomFeeders } from '../engine/random-feeder.js';
import { bestByTryingAll, everyAnswer, referenceFlow, tapped } from '../engine/reference.js';
import { expectTrue } from '../engine/replay.js';

const HUNT = 3_600_000;
const canBeMet = (feeder) => bestByTryingAll(feeder) < Infinity;
const periodsOf = (feeder) => Array.from({ length: feeder.horizon.periods }, (_, t) => t);

/** The feeder with no limit but these, each a side of a band or a rating. */
function under(feeder, requirements) {
  const valueOf = (kind, owner) =>
    requirements.find((each) => each.kind === kind && (each.limit ?? each.branch) === owner)?.value;
  return {
    ...feeder,
    voltageLimits: feeder.voltageLimits.map((limit) => ({
      ...limit,
      lowPu: valueOf('low', limit) ?? 0.5,
      highPu: valueOf('high', limit) ?? 1.5,
    })),
    branches: feeder.branches.map((branch) => {
      const value = valueOf('rating', branch);
      return { ...branch, rating: value && { ...branch.rating, value } };
    }),
  };
}

function expectTrueShortfall(
  feeder,
  { requirement, period, bus, reached, bound, boundIsForBus, held, devices, cause },
) {
  expect(everyAnswer(under(feeder, [...held, { ...requirement, value: bound }]), period)).toEqual([]);
  if (requirement.kind === 'rating') {
    const carrying = (value) => everyAnswer(under(feeder, [...held, { ...requirement, value }]), period);
    expect(carrying(reached * (1 + 1e-6))).not.toEqual([]);
    return expect(reached / bound).toBeLessThan(1.011);
  }
  const sign = requirement.kind === 'low' ? 1 : -1;
  const allowed = everyAnswer(under(feeder, held), period);
  if (boundIsForBus) for (const { state } of allowed) expect(sign * state.voltages[bus]).toBeLessThan(sign * bound);
  expect(Math.abs(bound - reached)).toBeLessThanOrEqual(0.001 + 1e-9);

  const isAt = (state, { bus, voltagePu }) => Math.abs(state.voltages[bus] - voltagePu) < 1e-7;
  const named = allowed.filter(
    ({ taps, capacitors, state }) =>
      isAt(state, { bus, voltagePu: reached }) &&
      devices.every(({ element, position }) => ({ ...taps, ...capacitors })[element.name] === position),
  );
  expect(named).not.toEqual([]);
  for (const { element, position, end } of devices.filter(({ kind }) => kind === 'tap')) {
    if (end === 'top' || end === 'bottom')
      expect(position).toBeCloseTo(element.tapChanger[end === 'top' ? 'high' : 'low']);
  }
  if (cause?.kind === 'zone') expect(named.some(({ state }) => isAt(state, cause.other))).toBe(true);
  if (cause?.kind === 'step') {
    const further = named.map((each) => ({ ...each, taps: { ...each.taps, [cause.regulator.name]: cause.to } }));
    expect(further.some((settings) => isAt(referenceFlow(feeder, period, settings), cause.then))).toBe(true);
  }
}

function expectTrueBudget(feeder, { limit, needed, changers, isOwnNeed }) {
  const moveLimits = isOwnNeed
    ? [{ moves: needed - 1, on: [changers[0].name] }]
    : feeder.moveLimits.map((each) => (each === limit ? { ...each, moves: needed - 1 } : each));
  expect(needed).toBeGreaterThan(limit.moves);
  expect(canBeMet({ ...feeder, moveLimits })).toBe(false);
}

function breaksAtPresent(feeder) {
  const settings = {
    taps: Object.fromEntries(tapped(feeder).map(({ name, tapChanger }) => [name, tapChanger.tap])),
    capacitors: Object.fromEntries(feeder.capacitors.map(({ name, on }) => [name, on])),
  };
  return periodsOf(feeder).some((t) => !(referenceFlow(feeder, t, settings)?.excess <= 1e-10));
}

test.each([
  ['taps', 25, {}],
  ['capacitors, transformers and ratings', 40, { devices: true }],
  ['move budgets', 40, { moves: true }],
])(
  'with %s: no false alarm, no miss, true figures, and fixes that clear the error',
  async (_, runs, features) => {
    const seen = new Set();
    await forRandomFeeders(runs, features, async (feeder) => {
      const { verdict, findings } = await checkLimits(feeder);
      seen.add(verdict);
      expect(verdict).toBe(canBeMet(feeder) ? 'met' : 'unmet');
      expect([verdict, 'undecided']).toContain((await checkLimits(feeder, { quick: true })).verdict);
      if (verdict === 'met') return void expect(findings.length > 0).toBe(breaksAtPresent(feeder));

      const explained = await explainInfeasible(feeder, new WorkBudget({}));
      for (const { problem, remedies } of explained) {
        expect(['shortfall', 'moves', 'overload']).toContain(problem.kind);
        if (problem.kind === 'overload') {
          expect(everyAnswer(under(feeder, []), problem.period)).toEqual([]);
          continue;
        }
        (problem.kind === 'moves' ? expectTrueBudget : expectTrueShortfall)(feeder, problem);
        expect(remedies).not.toEqual([]);
        const whole = explained.length > 1 ? remedies.slice(-1) : remedies;
        for (const changes of whole) expect(canBeMet(withChanges(feeder, changes))).toBe(true);
        if (explained.length === 1) continue;
        const left = await explainInfeasible(withChanges(feeder, remedies[0]), new WorkBudget({}));
        const isCleared = left.length < explained.length || canBeMet(withChanges(feeder, remedies[0]));
        expect(isCleared).toBe(true);
      }
    });
    expect(seen).toEqual(new Set(['met', 'unmet']));
  },
  HUNT,
);

test.each([
  ['PV', { pvs: 1 }],
  ['a battery', { battery: true }],
])(
  'with %s: the verdict is that of the solver, and each fix gives a schedule that holds',
  async (_, features) => {
    await forRandomFeeders(6, features, async (feeder) => {
      const { verdict, findings } = await checkLimits(feeder);
      const solve = (changed) => solveFeeder(changed, { method: 'search', gap: 0.1 });
      expect(verdict).toBe((await solve(feeder)).status === 'infeasible' ? 'unmet' : 'met');
      if (verdict === 'met') return;
      const [{ fixes }] = findings;
      expect(fixes).not.toEqual([]);
      for (const { changes } of findings.length > 1 ? fixes.slice(-1) : fixes) {
        const changed = withChanges(feeder, changes);
        expectTrue(changed, await solve(changed));
      }
    });
  },
  HUNT,
);
