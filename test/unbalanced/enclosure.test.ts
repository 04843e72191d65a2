// The bound of an unbalanced feeder, against true solutions of the power flow. FEEDER_SEED and FEEDER_RUNS make a longer hunt.
import { afterEach, expect, test, vi } from 'vitest';
import { countSettings } from '../../server/src/engine/core/controls.js';
import { Job } from '../../server/src/engine/core/job.js';
import { nearestWithin } from '../../server/src/engine/core/setpoint.js';
import { evaluatorOf } from '../../server/src/engine/evaluator-of.js';
import { copyBox } from '../../server/src/engine/unbalanced/bounds/box.js';
import { errorOf } from '../../server/src/engine/unbalanced/bounds/channels.js';
import { ControlTerm } from '../../server/src/engine/unbalanced/bounds/control-terms.js';
import { eliminateSymmetric } from '../../server/src/engine/unbalanced/bounds/dense.js';
import { dualBound, hasDualBound } from '../../server/src/engine/unbalanced/bounds/lagrangian/dual-bound.js';
import { LawRanges } from '../../server/src/engine/unbalanced/bounds/law-ranges.js';
import { LegTerm } from '../../server/src/engine/unbalanced/bounds/leg-term.js';
import { Prover } from '../../server/src/engine/unbalanced/bounds/prover.js';
import { questionOf, Relaxation } from '../../server/src/engine/unbalanced/bounds/relaxation.js';
import { lawOf, shareAt } from '../../server/src/engine/unbalanced/flow/load-law.js';
import { dice, randomCircuit } from './random-circuit.js';

const LONG = 3_600_000;
const PATIENT = { first: 1e6, most: 1e6 };

function seeds(count) {
  const first = 1000 * Number(process.env.FEEDER_SEED ?? 1);
  return Array.from({ length: count * Number(process.env.FEEDER_RUNS ?? 1) }, (_, i) => first + 7 * i);
}

afterEach(() => vi.restoreAllMocks());

/** Models a random box again and again, and names each way in which a true solution in it contradicts a model. */
function faultsInBox(seed, seen = { solutions: 0, tight: 0 }) {
  const d = dice(seed + 1);
  const evaluator = evaluatorOf(randomCircuit(seed, { dispatch: seed % 2 === 0 }));
  const { flow, devices } = evaluator;
  const relaxation = new Relaxation(flow);
  const { layout, enclosure } = relaxation;
  const period = d.whole(0, devices.feeder.horizon.periods - 1);
  const question = questionOf(evaluator, period);
  const share = d.pick([1, 1, 0.5, 0.2]);
  for (const [field, ends] of Object.entries(question.settings)) {
    for (let at = 0; at < ends.length; at += 2) {
      const width = d.chance(0.2) ? 0 : share * (ends[at + 1] - ends[at]);
      const low = d.between(ends[at], ends[at + 1] - width);
      ends.set(
        [low, low + width].map((end) => (field === 'positions' ? Math.round(end) : end)),
        at,
      );
    }
  }
  const box = layout.boxOf(question.settings);
  const solutions = Array.from({ length: 16 }).flatMap(() => {
    const corner = box.low.map((low, s) => d.pick([low, box.high[s], d.between(low, box.high[s])]));
    const setpoint = nearestWithin(devices, question.settings, layout.setpointOf(corner));
    if (!evaluator.evaluate(period, setpoint) || !evaluator.meetsLimits) return [];
    const settings = layout.settingsOf(setpoint, (leg) => flow.phaseFlow.ratedPowerOf(leg)[1]);
    const isInBox = settings.every(
      (at, s) => s < layout.wholeCount || (at > box.low[s] - 1e-12 && at < box.high[s] + 1e-12),
    );
    const { network } = flow.phaseFlow;
    flow.devices.links.forEach((link) => network.solveCurrents(link));
    return isInBox ? [{ settings, cost: evaluator.objective, unknowns: network.unknowns.slice() }] : [];
  });
  if (solutions.length === 0) return [];

  const faults = new Set();
  const ranges = relaxation.begin(question);
  const probes = [...enclosure.terms.map(({ input }) => input), ...relaxation.gauges.losses.map(({ probe }) => probe)];
  for (let round = 0; round < 14; round++) {
    const program = relaxation.model(question, box, ranges, 0);
    if (!program) break;
    program.sharpBound(box, Infinity, relaxation.shares);
    const { coordinates, values, errors } = enclosure;
    for (const { settings, cost, unknowns } of round % 4 === 1 ? solutions : []) {
      const point = new Float64Array(coordinates.free.length);
      coordinates.of(settings, point);
      for (const probe of probes) {
        enclosure.read(probe);
        const off = [0, 1].map((part) =>
          point.reduce(
            (sum, at, k) => sum + at * values[part * coordinates.width + k + 1],
            values[part * coordinates.width],
          ),
        );
        for (const { plus, minus, re, im } of probe) {
          const [a, b] = [0, 1].map((part) => unknowns[2 * plus + part] - unknowns[2 * minus + part]);
          off[0] -= re * a - im * b;
          off[1] -= re * b + im * a;
        }
        if (!(Math.hypot(...off) <= errorOf(probe, errors))) faults.add('outside the enclosure');
      }
      const alone = copyBox(box);
      settings.forEach(
        (at, s) => (s < layout.controls || s >= layout.wholeCount) && (alone.low[s] = alone.high[s] = at),
      );
      const bound = program.bound(alone);
      if (!(bound <= cost + 1e-9)) faults.add('below the bound');
      const kept = copyBox(box);
      const isKept = (at, s) =>
        alone.low[s] < alone.high[s] || (at >= kept.low[s] - 1e-12 && at <= kept.high[s] + 1e-12);
      if (!program.tighten(kept, cost + 1e-9) || !settings.every(isKept)) faults.add('cut off');
      if (round === 13) seen.solutions++;
      if (round === 13 && bound > cost - 0.1 * Math.abs(cost)) seen.tight++;
    }
    if (!enclosure.narrow(box, ranges)) faults.add('called empty');
  }
  return [...faults].map((fault) => `${seed}: ${fault}`);
}

test(
  'each true solution in a box is inside its enclosure, above its bound, and kept by its tightening',
  () => {
    const seen = { solutions: 0, tight: 0 };
    expect(seeds(80).flatMap((seed) => faultsInBox(seed, seen))).toEqual([]);
    expect(seen.solutions).toBeGreaterThan(300);
    expect(seen.tight).toBeGreaterThan(seen.solutions / 2);
  },
  LONG,
);

test.each([
  ['loads', LegTerm, (term) => term.settings.length === 0],
  ['inverters', LegTerm, (term) => term.settings.length > 0],
  ['taps', ControlTerm, (term) => term.input !== term.output],
  ['capacitors', ControlTerm, (term) => term.input === term.output],
])(
  'that test fails when the remainders of %s are halved',
  (_, Term, isHalved) => {
    const { linearize } = Term.prototype;
    vi.spyOn(Term.prototype, 'linearize').mockImplementation(function (...args) {
      linearize.apply(this, args);
      if (!isHalved(this)) return;
      this.radius /= 2;
      this.remainder.along /= 2;
      this.remainder.across /= 2;
    });
    expect(seeds(120).some((seed) => faultsInBox(seed).length > 0)).toBe(true);
  },
  LONG,
);

test('the range of a load law is that of its values, across kinks and jumps', () => {
  const d = dice(5);
  for (let run = 0; run < 100; run++) {
    const band = d.pick([
      undefined,
      { lowPu: 0.9, highPu: 1.1 },
      { lowPu: 0.8, highPu: 1, floorPu: d.pick([0, 0.85]) },
    ]);
    const zip = [d.between(-1, 2), d.between(-1, 1), d.between(-1, 2)];
    const curve = lawOf({ zip, band, exponents: d.pick([undefined, [d.pick([0, 0.6, 1, 2, 3]), 1]]) }).p;
    const [first, slope] = [d.between(0.3, 1.2), d.between(-2, 2)];
    const last = first + d.between(0, 0.6);
    const ranges = new LawRanges(curve);
    const voltages = Array.from({ length: 1001 }, (_, i) => first + ((last - first) * i) / 1000);
    for (const [method, exponent] of [
      ['ofCurrent', 1],
      ['ofPower', 0],
    ]) {
      const values = voltages.map((v) => shareAt(curve, v) / v ** exponent - slope * v);
      ranges[method](first, last, slope);
      for (const room of [Math.min(...values) - ranges.low, ranges.high - Math.max(...values)]) {
        expect(room > -1e-12 && room < 0.01).toBe(true);
      }
    }
  }
});

test(
  'a search without a first answer ends where trying every setting does',
  () => {
    const counts = { optimal: 0, infeasible: 0, open: 0 };
    for (const seed of seeds(40)) {
      const evaluator = evaluatorOf(randomCircuit(seed, { steps: 3 }));
      const { controls } = evaluator.devices;
      const prover = new Prover(evaluator, new Job({}));
      let least = Infinity;
      for (let n = 0; n < countSettings(evaluator.devices); n++) {
        const setpoint = evaluator.present(0);
        controls.reduce((rest, { low, high }, c) => {
          setpoint.positions[c] = low + (rest % (high - low + 1));
          return Math.floor(rest / (high - low + 1));
        }, n);
        least = Math.min(least, prover.judge(0, setpoint)?.cost ?? Infinity);
      }
      expect(prover.uncovered([evaluator.present(0)]), `${seed}`).toBeUndefined();
      const aim = { gap: 1e-6, allowance: PATIENT };
      const outcome = prover.provePeriod(0, aim, { bound: -Infinity });
      expect(outcome.bound, `${seed}`).toBeLessThanOrEqual(least + 1e-9);
      const isClosed = prover.isClosed(0, aim, outcome);
      if (isClosed) expect(outcome.incumbent !== undefined, `${seed}`).toBe(least < Infinity);
      counts[!isClosed ? 'open' : least < Infinity ? 'optimal' : 'infeasible']++;
    }
    expect(Math.min(counts.optimal, counts.infeasible)).toBeGreaterThan(3);
    expect(counts.open).toBeLessThan(counts.optimal / 10);
  },
  LONG,
);

/** The Lagrangian bound, from a good or a random setting, beside the best answer that the search finds. */
function dualAndBest(seed) {
  const d = dice(seed + 2);
  const feeder = randomCircuit(seed, { dispatch: seed % 2 === 0, steps: 2, controls: 2 });
  const evaluator = evaluatorOf(feeder);
  const prover = new Prover(evaluator, new Job({}));
  const { relaxation } = prover;
  const question = questionOf(evaluator, 0);
  if (!hasDualBound(relaxation, question)) return [];
  const aim = { gap: 1e-3, allowance: { first: 3e4, most: 3e4 } };
  const { incumbent } = prover.search(question, aim);
  if (!incumbent) return [];
  const box = relaxation.layout.boxOf(question.settings);
  const elsewhere = relaxation.layout.setpointOf(box.low.map((low, s) => d.between(low, box.high[s])));
  const start = d.chance(0.5) ? incumbent.setpoint : elsewhere;
  let calls = 0;
  return [
    {
      seed,
      best: incumbent.cost,
      bound: dualBound(relaxation, question, relaxation.settle(question), start, () => calls++ > 5),
    },
  ];
}

test(
  'the Lagrangian bound is under the best answer, from any operating point',
  () => {
    const results = seeds(40).flatMap(dualAndBest);
    expect(results.filter(({ bound, best }) => !(bound <= best))).toEqual([]);
    expect(results.filter(({ bound, best }) => bound > best - 0.1 * Math.abs(best)).length).toBeGreaterThan(
      results.length / 3,
    );
  },
  LONG,
);

test('the count of negative eigenvalues, on which that bound rests, is that of a matrix made with them', () => {
  const d = dice(9);
  for (let run = 0; run < 50; run++) {
    const order = d.whole(1, 9);
    const signs = Array.from({ length: order }, () => d.pick([-1, 1]));
    const rows = signs.map(() => signs.map(() => d.between(-1, 1)));
    const entry = (i, j) => signs.reduce((sum, sign, k) => sum + sign * rows[k][i] * rows[k][j], 0);
    const cells = new Float64Array(order * order).map((_, at) => entry(Math.floor(at / order), at % order));
    expect(eliminateSymmetric(cells, order, order)).toBe(signs.filter((sign) => sign < 0).length);
  }
  expect(eliminateSymmetric(Float64Array.of(0, 1, 1, 0), 2, 2)).toBe(1);
});
