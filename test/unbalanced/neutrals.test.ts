// test/opendss/orders.test.ts holds the same scripts to OpenDSS's own results.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { periodFlows, runFlow } from '../../server/src/engine/run-flow.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { writeOpenDss } from '../../server/src/formats/opendss/write/circuit.js';
import { imported } from '../import/support.js';
import { feederOf, readWith } from '../language/support.js';

/** 1 kV to neutral, and a load of 10 ohm. */
const HEAD = `feeder system=unbalanced\nsource 1 base=${Math.sqrt(3)} kV\nload D at 3 phases=a p=100 kW pf=1 model=impedance\n`;
const STREET = 'ltc R 1 -> 2 taps=-16..16 step=1 %\nline L 2 -> 3 r=1 ohm x=0 ohm neutral\n';

test.each([
  ['', 1],
  ['bus 2 rn=5 ohm', 1],
  ['bus 2 rn=1 ohm\nbus 3 rn=2 ohm', 3 / 4],
  ['bus 2 rn=0 ohm\nbus 3 rn=1 ohm', 1 / 2],
  ['bus 2 rn=0 ohm\nbus 3 rn=0 ohm', 0],
  ['line M 2 -> 3 phases=b r=1 ohm x=0 ohm neutral loop', 1 / 2],
])('the current returns by the wire and the earth side by side: %s', (more, returnOhms) => {
  const [{ voltagesPu, lossesKw }] = runFlow(feederOf(HEAD + STREET + more)).periods;
  const kiloamps = 1 / (11 + returnOhms);
  expect(voltagesPu['3.a']).toBeCloseTo(10 * kiloamps, 8);
  expect(voltagesPu['3.c']).toBeCloseTo(Math.hypot(0.5 + returnOhms * kiloamps, Math.sqrt(3) / 2), 8);
  expect(lossesKw).toBeCloseTo(1000 * kiloamps ** 2 * (1 + returnOhms), 5);
});

test('a limit holds from phase to neutral', async () => {
  const { status, periods } = await solveFeeder(feederOf(`${HEAD}${STREET}limit voltage 0.9..1.2 pu at 3`));
  expect([status, periods[0].taps.R]).toEqual(['optimal', 8]);
});

test('the bound holds with a neutral wire in a loop', async () => {
  const rest =
    'line M 2 -> 3 r=2 ohm x=3 ohm neutral loop\nbus 2 rn=1 ohm\nbus 3 rn=2 ohm\npv P at 3 phases=b size=60 kVA p=30 kW\n';
  const feeder = feederOf(`${HEAD}${STREET}${rest}limit voltage 0.95..1.12 pu at 3`);
  const { status, bound, objective } = await solveFeeder(feeder);
  const flowIn = periodFlows(feeder);
  const losses = [];
  for (let R = 0; R <= 12; R++) {
    for (const pKw of [0, 30]) {
      for (let qKvar = -45; qKvar <= 45; qKvar += 15) {
        const flow = flowIn(0, { taps: { R }, dispatch: { P: { pKw, qKvar } } });
        if (flow.violations.length === 0) losses.push(flow.lossesKw);
      }
    }
  }
  expect(status).toBe('optimal');
  expect(bound).toBeLessThanOrEqual(Math.min(...losses));
  expect(objective / Math.min(...losses)).toBeCloseTo(1, 1);
});

test('a ring of switches may have neutrals', () => {
  const switches = 'line S 3 -> 4 r=0 ohm x=0 ohm neutral\nline T 4 -> 3 r=0 ohm x=0 ohm neutral loop';
  expect(runFlow(feederOf(HEAD + STREET + switches)).periods[0].voltagesPu['4.a']).toBeCloseTo(10 / 12, 8);
});

test.each([
  ['conductor c r=[1, 0 1, 0 0 1] ohm/km x=1 ohm/km\nline M 3 -> 4 conductor=c length=1 km neutral', 'and a neutral'],
  ['conductor c r=[1, 0 1, 0 0 1, 0 0 0 1] ohm/km x=1 ohm/km\nline M 3 -> 4 conductor=c length=1 km', 'no neutral'],
  [
    'transformer T 1 -> 4 size=1 MVA primary=1.7 kV secondary=400 V r=1 % x=4 % connection=delta-wye rn2=1 ohm\nbus 4 rn=1 ohm',
    "'bus' statement",
  ],
])('says what does not fit: %#', (text, words) => {
  expect(readWith(HEAD + STREET + text).diagnostics[0].message).toContain(words);
});

test('a four-wire circuit keeps its power flow as feeder text, and as an export', async () => {
  const cases = readFileSync(new URL('../opendss/orders.jsonl', import.meta.url), 'utf8')
    .split('\n')
    .filter((line) => line.includes('"earthed_neutral"'))
    .map((line) => JSON.parse(line));
  expect(cases.length).toBeGreaterThan(5);
  for (const { script, periods } of cases) {
    const { feeder } = await imported({ 'a.dss': script });
    const back = await imported({ 'b.dss': writeOpenDss(feeder).pieces.join('') });
    const [{ voltagesPu }] = runFlow(back.feeder).periods;
    for (const [node, pu] of Object.entries(periods[0][2])) expect(voltagesPu[node], node).toBeCloseTo(pu, 4);
  }
});
