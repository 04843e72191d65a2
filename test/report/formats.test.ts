import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { solveAndExplain } from '../../server/src/engine/explain/solve-and-explain.js';
import { csvReport } from '../../server/src/present/csv.js';
import { digestResult } from '../../server/src/present/digest.js';
import { jsonReport } from '../../server/src/present/json.js';
import { overPeriods, SMALL, SMALL_LOSSES_KW } from '../extension/feeders.js';
import { feederOf, solvedReport } from './support.js';

async function rowsOf(text: string) {
  const csv = [...csvReport(await solvedReport(text, { method: 'search' }))].join('');
  return Papa.parse<Record<string, string>>(csv, { header: true, skipEmptyLines: true }).data;
}

test('the CSV has a row for each element, with the closed form’s figures', async () => {
  const rows = await rowsOf(SMALL);
  expect(rows.map(({ kind, name }) => `${kind} ${name}`).join()).toBe(
    'feeder test.feeder,ltc T1,line L1,bus 1,bus 2,bus 3',
  );
  expect(rows[0].status).toBe('optimal');
  expect(Number(rows[2].losses_kw)).toBeCloseTo(SMALL_LOSSES_KW, 8);
  expect(Number(rows[2].p_kw)).toBeCloseTo(1000 + SMALL_LOSSES_KW, 8);
  expect(Number(rows[4].voltage_pu)).toBeCloseTo(1.05, 12);
});

test('without an answer the CSV holds only the status', async () => {
  expect(await rowsOf(SMALL.replace('0.95..1.051', '1.2..1.3'))).toMatchObject([
    { kind: 'feeder', status: 'infeasible' },
  ]);
});

test.each(['=1+1', '+1', '-1', '@A1', ' =1', '＝1'])(
  'the name %j is no formula, and a negative number stays one',
  async (name) => {
    const rows = await rowsOf(SMALL.replace('T1', `"${name}"`).replace('step=', 'tap=-2 step='));
    expect(rows[1]).toMatchObject({ name: `'${name}`, present_position: '-2' });
  },
);

test('the JSON of a digest is the solve’s own result', async () => {
  const battery = 'battery __proto__ at 3 size=200 kVA energy=400 kWh soc=50 % efficiency=95 %\n';
  const feeder = feederOf(overPeriods(SMALL + battery, 2));
  const result = await solveAndExplain(feeder, {});
  const json = [...jsonReport({ name: 'a', feeder, result: digestResult(result) })].join('');
  const rounded = (text: string) =>
    JSON.parse(text, (_, value) => (typeof value === 'number' ? Number(value.toFixed(7)) + 0 : value));
  expect(rounded(json)).toEqual(rounded(JSON.stringify({ file: 'a', ...result })));
});
