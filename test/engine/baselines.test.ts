import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readFeeder } from '../../server/src/language/read.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { example } from '../library/feeders.js';
import { forRandomFeeders } from './random-feeder.js';
import { bestByTryingAll, referenceFlow } from './reference.js';
import { expectTrue, slackOf } from './replay.js';

const feederOf = (name) =>
  readFeeder(readFileSync(example(name), 'utf8'), { path: example(name), readFile: (file) => readFileSync(file) })
    .feeder;

describe("rounding gives the paper's continuous taps, and breaks the limit", () => {
  test.each([
    ['up', 8.68, 9],
    ['down', -7.36, -8],
  ])('%s', async (rounding, continuous, rounded) => {
    const feeder = feederOf(`4-node-rounds-${rounding}`);
    const { continuousTaps, periods, status, diagnostics } = await solveFeeder(feeder, {
      method: 'rounding',
      rounding,
    });
    expect(continuousTaps[0].T1).toBeCloseTo(continuous, 2);
    expect(periods[0].taps.T1).toBe(rounded);
    expect(referenceFlow(feeder, 0, periods[0]).excess).toBeGreaterThan(1e-3);
    expect(status).toBe('violated');
    expect(diagnostics.map(({ code }) => code)).toEqual(['limit-violated']);
  });
});

test('the published algorithm never narrows a tap range, and stops at its own ε', async () => {
  const { iterations } = await solveFeeder(feederOf('4-node'), { method: 'published' });
  for (const { ranges } of iterations) expect(ranges.T1.taps).toEqual([-16, 16]);
  expect(iterations.map(({ error }) => error <= 0.0102)).toEqual(iterations.map((_, m) => m === iterations.length - 1));
});

test('a baseline claims nothing that trying every setting refutes', async () => {
  const statuses = new Set();
  await forRandomFeeders(50, { devices: true, objectives: true, moves: true }, async (feeder) => {
    const best = bestByTryingAll(feeder);
    for (const method of ['published', 'rounding']) {
      const result = await solveFeeder(feeder, { method });
      statuses.add(result.status);
      if (result.status === 'infeasible') expect(best).toBe(Infinity);
      if (result.status === 'optimal') expect(result.objective).toBeLessThan(best + 1.001e-4 * Math.abs(best) + 1e-5);
      if (['optimal', 'feasible'].includes(result.status)) expectTrue(feeder, result);
      if (result.bound !== null) expect(result.bound).toBeLessThan(best + slackOf(best));
    }
  });
  expect([...statuses]).toEqual(expect.arrayContaining(['violated', 'feasible', 'infeasible']));
}, 3_600_000);
