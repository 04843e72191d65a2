import { expect, test } from 'vitest';
import { boxHolds } from '../../server/src/engine/core/setpoint.js';
import { copyBox, wholeBox } from '../../server/src/engine/balanced/bounds/box.js';
import { Lagrangian } from '../../server/src/engine/balanced/bounds/lagrangian.js';
import { lagrangianBound } from '../../server/src/engine/balanced/bounds/lagrangian-bound.js';
import { Search, workspaceFor } from '../../server/src/engine/balanced/bounds/search.js';
import { optimizeDispatch } from '../../server/src/engine/balanced/flow/dispatch.js';
import { InteriorPoint } from '../../server/src/engine/balanced/interior-point/interior-point.js';
import { balancedEvaluator, presentIn, snapshotOf } from '../../server/src/engine/balanced/snapshot.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { emptyFeeder, forRandomFeeders } from './random-feeder.js';
import { everyAnswer, pvGrid } from './reference.js';
import { slackOf } from './replay.js';

/** The first period, and its answers by the independent power flow. */
function periodOf(feeder) {
  const snapshot = snapshotOf(balancedEvaluator(feeder), 0);
  const { tree } = snapshot;
  const answers = everyAnswer(feeder, 0, feeder.pvs.map(pvGrid)).map(({ taps, capacitors, dispatch, state }) => ({
    ...state,
    positions: Int32Array.from(tree.controls, ({ name }) => taps[name] ?? capacitors[name]),
    p: Float64Array.from(tree.inverters, ({ element }) => dispatch[element.name].pKw / tree.baseKva),
  }));
  return { tree, snapshot, answers, workspace: workspaceFor(tree) };
}

/** The whole box, and each control held at either end of its range. */
function boxesOf(snapshot) {
  const whole = wholeBox(snapshot);
  const held = Array.from(whole.positions, (position, end) => {
    const box = copyBox(whole);
    box.positions.fill(position, end & ~1, (end | 1) + 1);
    return box;
  });
  return [whole, ...held];
}

test.each([
  ['taps, capacitors and ratings', 120, { devices: true, objectives: true }],
  ['PV', 40, { pvs: 1, objectives: true }],
  ['PV and ratings', 25, { pvs: 1, devices: true }],
])(
  'with %s, the multipliers of every step bound each answer, and narrow none away',
  async (_, runs, features) => {
    const seen = { tight: 0, narrowed: 0 };
    await forRandomFeeders(runs, features, async (feeder) => {
      const { tree, snapshot, answers, workspace } = periodOf(feeder);
      const lagrangian = new Lagrangian(tree);
      for (const box of boxesOf(snapshot)) {
        const inside = answers.filter((answer) => boxHolds(box, answer)).sort((a, b) => a.cost - b.cost);
        if (inside.length === 0) continue;
        workspace.sweep.tighten(snapshot, box);
        const method = new InteriorPoint(snapshot, box, presentIn(snapshot));
        while (method.steps < 15 && method.advance()) {
          expect(lagrangian.provesEmpty(method, box, workspace.sweep)).toBe(false);
          const bound = lagrangian.bound(method, box, workspace.sweep);
          expect(bound).toBeLessThan(inside[0].cost + slackOf(inside[0].cost) / 100);
          if (bound > inside[0].cost - 1e-3 * Math.abs(inside[0].cost)) seen.tight++;

          const answer = inside[method.steps % Math.min(3, inside.length)];
          const room = answer.cost + slackOf(answer.cost) / 100 - bound;
          const narrowed = copyBox(box);
          lagrangian.narrowPositions(snapshot, narrowed, workspace.sweep, room);
          expect(boxHolds(narrowed, answer)).toBe(true);
          const v = lagrangian.voltagesWithin(method, workspace.sweep, room);
          const outside = [...tree.nodeOf].map(([bus, j]) =>
            Math.max(v[2 * j] - answer.voltages[bus] ** 2, answer.voltages[bus] ** 2 - v[2 * j + 1]),
          );
          expect(Math.max(...outside)).toBeLessThan(1e-9);
          if (v.some((end, n) => Math.abs(end - workspace.sweep.v[n]) > 1e-4)) seen.narrowed++;
        }
      }
    });
    expect(seen.tight).toBeGreaterThan(runs);
    expect(seen.narrowed).toBeGreaterThan(0);
  },
  3_600_000,
);

test('a search by the Lagrangian agrees with trying every setting', async () => {
  await forRandomFeeders(200, { devices: true, objectives: true }, async (feeder) => {
    const { tree, snapshot, answers, workspace } = periodOf(feeder);
    const least = Math.min(...answers.map(({ cost }) => cost));
    const search = new Search(snapshot, workspace, wholeBox(snapshot), { gap: 1e-6, shouldStop: () => false });
    expect(search.run(Infinity, lagrangianBound(tree))).toBe(true);
    const { incumbent, bound } = search.outcome;
    if (least === Infinity) {
      expect([incumbent, bound]).toEqual([undefined, Infinity]);
    } else {
      expect(Math.abs(incumbent.cost - least)).toBeLessThan(1e-6 * Math.abs(least) + 2 * snapshot.costs.resolution);
      expect(bound).toBeLessThan(least + slackOf(least));
    }
  });
}, 3_600_000);

test('along a chain of 2,000 buses, each inverter supplies its own load, so that nothing is lost', async () => {
  const feeder = emptyFeeder();
  for (let j = 1; j <= 2000; j++) {
    const bus = String(j);
    feeder.branches.push({ kind: 'line', name: `L${j}`, from: String(j - 1), to: bus, rOhm: 0.005, xOhm: 0.01 });
    if (j % 10 > 0) continue;
    feeder.loads.push({ name: `D${j}`, bus, pKw: 10, qKvar: j % 7, zip: [0, 0, 1] });
    feeder.pvs.push({ name: `PV${j}`, bus, sizeKva: 20, pKw: 15 });
  }
  const { status, objective, periods } = await solveFeeder(feeder, { method: 'search' });
  expect(status).toBe('optimal');
  expect(objective).toBeLessThan(1e-5);
  expect(periods[0].dispatch.PV1000.pKw).toBeCloseTo(10, 1);
  expect(periods[0].dispatch.PV1000.qKvar).toBeCloseTo(1000 % 7, 1);
}, 3_600_000);

test.each(['sbta', 'search'])('by %s, a fixed inverter on the rim of its circle is an answer', async (method) => {
  const feeder = emptyFeeder();
  feeder.branches.push({ kind: 'line', name: 'L', from: '0', to: '1', rOhm: 3, xOhm: 9 });
  const store = { energyKwh: 4000, soc: 0, efficiency: 1 };
  feeder.batteries.push({
    name: 'B',
    bus: '1',
    sizeKva: 1000,
    outputKw: -1000,
    outputKvar: 0.04,
    fixed: true,
    ...store,
  });
  for (const lowPu of [0.9, 0.9785346]) {
    feeder.voltageLimits = [{ lowPu, highPu: 1.05, at: 'all' }];
    const { status, bound, present } = await solveFeeder(feeder, { method });
    expect(status).toBe(present.meetsLimits ? 'optimal' : 'infeasible');
    if (present.meetsLimits) expect(bound).toBeLessThan(present.objective + slackOf(present.objective));
  }
});

test('under ratings that bind, the dispatch is found although curtailing less means losing more', async () => {
  const feeder = emptyFeeder();
  const line = (j, rating) => ({
    kind: 'line',
    name: `L${j}`,
    from: `${j - 1}`,
    to: `${j}`,
    rOhm: 0.2,
    xOhm: 0.3,
    rating,
  });
  feeder.branches.push(line(1, { unit: 'A', value: 150 }), line(2), line(3, { unit: 'kVA', value: 2000 }), line(4));
  feeder.pvs.push(...['2', '4'].map((bus) => ({ name: `PV${bus}`, bus, sizeKva: 17000, pKw: 16000 })));
  feeder.objective.weights = { curtailment: 1 };
  const snapshot = snapshotOf(balancedEvaluator(feeder), 0);
  const { flow } = workspaceFor(snapshot.tree);
  const answer = optimizeDispatch(flow, snapshot, wholeBox(snapshot), presentIn(snapshot), () => false);
  // All that 150 A can carry into the source at 12.47 kV, and what the first line loses on the way, is given at least.
  const carried = Math.sqrt(3) * 12.47 * 150 + (3 * 150 ** 2 * 0.2) / 1000;
  expect(answer.cost).toBeLessThan(32000 - carried);
});
