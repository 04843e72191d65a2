// Figures that depend on stored energy, against the closed form of a two-bus feeder.
import { expect, test } from 'vitest';
import { checkLimits } from '../../server/src/engine/explain/check-limits.js';
import { readFeeder } from '../../server/src/language/read.js';

const [KV, R, X, LOAD_MW, SIZE_MVA] = [12.47, 2, 3, 2.4, 0.5];
/** A full store gives 90 kWh, over two half hours or over one. */
const TWO_PEAKS = { profile: [0.5, 1, 1, 0.5], givenMw: 0.09 };
const ONE_PEAK = { profile: [0.5, 0.5, 1, 0.5], givenMw: 0.18 };

async function onlyFinding({ profile }: typeof ONE_PEAK, rating: string, lowPu: number, kwh = 100) {
  const text = [
    `source s base=${KV} kV`,
    `line L s -> a r=${R} ohm x=${X} ohm ${rating}`,
    `load D at a p=${LOAD_MW} MW pf=1`,
    `profile p = [${profile}]`,
    'horizon periods=4 step=30 min loads=p',
    `battery B at a size=${SIZE_MVA} MVA energy=${kwh} kWh soc=50 % efficiency=90 %`,
    `limit voltage ${lowPu}..1.05 pu`,
  ].join('\n');
  const { findings } = await checkLimits(readFeeder(text).feeder!);
  expect(findings).toHaveLength(1);
  return { message: findings[0].diagnostic.message, fix: findings[0].fixes[0].title };
}

/** The least current and the highest voltage over the vars that the battery has left. */
function bestAtPeak({ givenMw }: typeof ONE_PEAK) {
  const p = LOAD_MW - givenMw;
  const states = Array.from({ length: 1001 }, (_, n) => {
    const q = (-n / 1000) * Math.sqrt(SIZE_MVA ** 2 - givenMw ** 2);
    const half = KV ** 2 / 2 - R * p - X * q;
    const kv = Math.sqrt(half + Math.sqrt(half ** 2 - (R ** 2 + X ** 2) * (p ** 2 + q ** 2)));
    return { amperes: (1000 * Math.hypot(p, q)) / Math.sqrt(3) / kv, pu: kv / KV };
  });
  return { amperes: Math.min(...states.map((it) => it.amperes)), pu: Math.max(...states.map((it) => it.pu)) };
}

test.each([
  [100, TWO_PEAKS],
  [106, TWO_PEAKS],
  [100, ONE_PEAK],
])('a rating of %d A gets the least current that the store allows, in the message and the fix', async (rating, day) => {
  const { message, fix } = await onlyFinding(day, `rating=${rating} A`, 0.95);
  const least = Math.floor(bestAtPeak(day).amperes);
  expect(message).toContain('B cannot store enough energy');
  expect(message).toContain(`L carries at least ${least} A`);
  expect(fix).toBe(`Raise the rating of L to ${least + 1} A`);
});

test.each([TWO_PEAKS, ONE_PEAK])('a voltage gets the highest that the store allows', async (day) => {
  const { message, fix } = await onlyFinding(day, '', 0.982);
  const most = Math.ceil(1000 * bestAtPeak(day).pu);
  expect(message).toContain('B cannot store enough energy');
  expect(message).toContain(`reaches at most ${most / 1000} pu`);
  expect(message).not.toContain('No tap changer');
  expect(fix).toBe(`Widen the limit to ${(most - 1) / 1000}..1.05 pu`);
});

test('a battery that is bound by its size is not said to lack energy', async () => {
  const { message } = await onlyFinding(ONE_PEAK, 'rating=85 A', 0.95, 2000);
  expect(message).toMatch(/^L carries at least \d+(\.\d)? A in period 3, [^B]*$/);
});
