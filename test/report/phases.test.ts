import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { distancesFromSource, networkOf } from '../../client/webview/model/topology.js';
import { tracesOf } from '../../client/webview/model/traces.js';
import { csvReport } from '../../server/src/present/csv.js';
import { BANK, BANK_UNBALANCE } from '../panel/feeders.js';
import { feederOf, solvedReport } from './support.js';

/** For each phase, its strands as BRANCH:NEAR>FAR. */
function strandsOf(text: string): string[] {
  return tracesOf(networkOf(feederOf(text)), 3).map(({ lines, steps }) =>
    [...steps, ...lines]
      .map(({ branch, near, far }) => `${branch.name}:${'abc'[near.phase]}>${'abc'[far.phase]}`)
      .join(' '),
  );
}

test('each regulator is a step in its own phase only', () => {
  expect(strandsOf(BANK)).toEqual(['Ra:a>a L:a>a', 'Rb:b>b L:b>b', 'Rc:c>c L:c>c']);
});

test('both legs of a service belong to the phase that feeds it', () => {
  const example = readFileSync('examples/unbalanced.feeder', 'utf8');
  const [a, b, c] = strandsOf(example.replace('6    -> pole  phases=a ', '5 -> pole phases=c'));
  expect(c).toMatch(/T1:c>a T1:c>b .*Drop:a>a Drop:b>b/);
  expect(a + b).not.toMatch(/T1|Drop/);
});

test('a line that changes phase is followed, whichever way it is written', () => {
  for (const line of ['end -> far phases=a to=c', 'far -> end phases=c to=a']) {
    expect(strandsOf(`${BANK}line M ${line} r=1 ohm x=0 ohm`)[2]).toContain('M:a>c');
  }
});

test.each([
  ['0.0001', 'Distance from the source (km)', 2],
  ['1', 'Line impedance from the source (Ω)', 2 * 0.4 + 1],
])('beside lines with a length, one of %s ohm without gives %s', (ohms, label, farthest) => {
  const text = `source 1 base=1 kV
line A 1 -> 2 r=0.4 ohm/km x=0 ohm/km length=2 km
line B 2 -> 3 r=${ohms} ohm x=0 ohm`;
  const found = distancesFromSource(networkOf(feederOf(text)));
  expect([found.label, found.distances[2]]).toEqual([label, expect.closeTo(farthest)]);
});

test('the digest and the CSV hold the voltage unbalance', async () => {
  const report = await solvedReport(BANK.replaceAll('1 %', '1 % fixed'));
  expect(report.result.periods[0].worstUnbalance).toEqual({ bus: 'end', share: expect.closeTo(BANK_UNBALANCE, 8) });
  const rows = Papa.parse<Record<string, string>>([...csvReport(report)].join(''), { header: true }).data;
  expect(Number(rows.find(({ name }) => name === 'end.b')?.unbalance)).toBeCloseTo(BANK_UNBALANCE, 8);
});

test.each([
  ['12 kV', 'Distance from the source (km)'],
  ['0.4 kV', 'Line impedance from the source (Ω)'],
])('with a line of no length ahead of a transformer to %s, the axis is %s', (secondary, label) => {
  const text = `source s base=115 kV
line Grid s -> h r=0 ohm x=15 ohm
transformer T h -> m size=1000 kVA primary=115 kV secondary=${secondary} r=1 % x=5 %
line L m -> end r=0.3 ohm/km x=0.4 ohm/km length=2 km`;
  expect(distancesFromSource(networkOf(feederOf(text))).label).toBe(label);
});
