// The two promises: a program written against the release keeps working, and released files keep their meaning.
// A failure here is mended in the product. Only a release records released.json anew.
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import released from './released.json';
import { OFFERS, resultsOf } from './survey.mjs';

const root = resolve(import.meta.dirname, '../..');
/** Twice the gap within which an answer is optimal. */
const SAME_OPTIMUM = 2e-4;

test.each(Object.entries(released.offers))('still offers what was released: %s', async (name, then) => {
  const now = new Set(await OFFERS[name](root));
  expect(then.filter((offer) => !now.has(offer))).toEqual([]);
});

test.each(Object.entries(released.results))('%s means what it meant', async (name, then) => {
  const now = await resultsOf(root, name);
  for (const [field, value] of Object.entries(then.present)) {
    expect(Math.abs(now.present[field] - value), field).toBeLessThanOrEqual(1e-6 * Math.abs(value));
  }
  if (!('status' in then)) return;
  const slack = SAME_OPTIMUM * Math.abs(then.objective) + 1e-9;
  expect(now.objective).toBeLessThanOrEqual(then.objective + slack);
  // An answer that was released without a proof may improve, and may gain one.
  const isProven = then.status === 'optimal';
  expect(isProven ? ['optimal'] : ['optimal', 'feasible']).toContain(now.status);
  expect(now.objective).toBeGreaterThanOrEqual(isProven ? then.objective - slack : 0.9 * then.objective);
});
