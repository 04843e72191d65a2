import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { solveAndExplain } from '../../server/src/engine/explain/solve-and-explain.js';
import { causeLines } from '../../server/src/present/cause-words.js';
import { causesOf } from '../../server/src/present/causes.js';
import { csvReport } from '../../server/src/present/csv.js';
import { digestResult } from '../../server/src/present/digest.js';
import { jsonReport } from '../../server/src/present/json.js';
import { script } from '../../server/src/studies/optimize/script.js';
import { solveReport } from '../../server/src/studies/optimize/text.js';
import { overPeriods, SMALL, SMALL_LOSSES_KW } from '../extension/feeders.js';
import { FAR, farVoltagePu, nearestReport, streets, withNearest } from './nearest-feeders.js';
import { feederOf, solvedReport } from './support.js';

const parsed = (pieces: Iterable<string>) =>
  Papa.parse<Record<string, string>>([...pieces].join(''), { header: true, skipEmptyLines: true }).data;

async function rowsOf(text: string) {
  return parsed(csvReport(await solvedReport(text, { method: 'search' })));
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

test('without any settings the CSV holds only the status', () => {
  const report = nearestReport(FAR);
  expect(parsed(csvReport({ ...report, result: { ...report.result, nearest: undefined } }))).toMatchObject([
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
  const json = [...jsonReport({ study: 'solve', name: 'a', feeder, result: digestResult(result, feeder) })].join('');
  const rounded = (text: string) =>
    JSON.parse(text, (_, value) => (typeof value === 'number' ? Number(value.toFixed(7)) + 0 : value));
  expect(rounded(json)).toEqual(rounded(JSON.stringify({ file: 'a', ...result })));
});

describe('the nearest settings', () => {
  const [before, after] = [0, 2].map((tap) => farVoltagePu(tap).toFixed(4));
  const worst = `Worst: ${after} pu at bus far (limit 0.95 pu; ${before} pu at present)`;

  function causesIn(text: string, everyCause = false) {
    const feeder = feederOf(text);
    const causes = causesOf(feeder, withNearest(feeder, { taps: { Reg: 2 } }).nearest!.periods, everyCause);
    return { causes, titles: causeLines(feeder, causes).filter((_, index) => index % 2 === 0) };
  }

  test('are printed beside the present ones, with what still breaks', () => {
    const feeder = feederOf(FAR);
    const reportAt = (Reg: number) =>
      solveReport({ file: 'a', feeder, all: false }, withNearest(feeder, { taps: { Reg } })).join('\n');
    expect(reportAt(2)).toMatch(/^Infeasible: .*\nThe nearest settings still break limits: low voltage at 1 bus\./m);
    expect(reportAt(2)).toContain(`1. Low voltage at 1 bus beyond line Long (1 load)\n   ${worst}`);
    expect(reportAt(2)).toMatch(/Present +Nearest\nReg +s -> r +-2\.\.2 +0 +2$/m);
    expect(reportAt(0)).toContain('Nothing nearer was found than the present settings');
  });

  test('are marked on every row of the CSV, below their causes', () => {
    const [cause, ...rows] = parsed(csvReport(nearestReport(FAR)));
    expect(cause).toMatchObject({ kind: 'violation', name: 'far', status: 'below', limit: '0.95' });
    expect(Number(cause.voltage_pu)).toBeCloseTo(farVoltagePu(2), 9);
    expect(Number(cause.present_value)).toBeCloseTo(farVoltagePu(0), 9);
    expect(rows[1]).toMatchObject({ name: 'Reg', present_position: '0', position: '2' });
    expect(new Set(rows.map(({ note }) => note))).toEqual(new Set(['nearest settings, which break limits']));
  });

  test('are in the script, under a warning', () => {
    const text = [...script(nearestReport(FAR))].join('');
    expect(text).toMatch(/^! .*infeasible: these are the nearest, and they break its limits/);
    expect(text).toContain(`!    ${worst}`);
    expect(text).toMatch(/^Edit Transformer\.Reg .*tap=1\.02$/m);
  });

  test('stay apart from the periods in the JSON', () => {
    const { periods, nearest } = JSON.parse([...jsonReport(nearestReport(FAR))].join(''));
    expect({ periods, fields: Object.keys(nearest) }).toEqual({ periods: [], fields: ['periods', 'objective'] });
    expect(nearest.periods[0].violations).toMatchObject([
      { bus: 'far', voltagePu: expect.closeTo(farVoltagePu(2), 9) },
    ]);
  });

  test('break a short list of limits however large the feeder, and the list leaves none out', () => {
    expect(causesIn(streets(200)).titles).toEqual([
      '1. Overload of line First and 1 more beside or beyond it',
      '2. Low voltage at 2 buses behind service transformer X199 (2 loads)',
      '3. Low voltage at 2 buses behind service transformer X198 (2 loads)',
      '4. Low voltage at 396 buses behind 198 more service transformers downstream of the tap changer at bus r (396 loads)',
    ]);
    expect(causesIn(streets(200), true).causes).toHaveLength(201);
  });

  test('blame the line that sags, and not the service transformers beyond it', () => {
    const sagging = streets(5)
      .replace('pole r=0.001', 'pole r=15')
      .replace(/ rating=.*/g, '');
    expect(causesIn(sagging).titles).toEqual(['1. Low voltage at 10 buses beyond line Second (10 loads)']);
  });

  test('take units side by side as one cause', () => {
    const phases = [...'abc'].map((phase) => `line L${phase} r -> far phases=${phase} r=0.1 ohm x=0 ohm rating=10 A`);
    const { causes } = causesIn(`feeder system=unbalanced\n${FAR.replace(/^line .*/m, phases.join('\n'))}`);
    expect(causes).toMatchObject([{ kind: 'overload', count: 3 }]);
  });

  test('name the periods, and compare with the present settings in the worst one', () => {
    const shares = [0.2, 0.9, 1, 0.2, 0.8];
    expect(shares.map((share) => farVoltagePu(2, share) < 0.95)).toEqual([false, true, true, false, true]);
    const day = `${FAR.replace('0 kvar', '0 kvar profile=p')}profile p = [${shares}]\nhorizon periods=5 step=1 h`;
    const { causes, titles } = causesIn(day);
    expect(titles).toEqual(['1. Low voltage at 1 bus beyond line Long (1 load), in periods 2–3, 5']);
    expect(causes[0]).toMatchObject({ period: 3, baseline: expect.closeTo(farVoltagePu(0), 9) });
  });

  test('keep high and low apart, and reach back to a source that is itself outside', () => {
    expect(causesIn(FAR.replace('7.2 kV', '7.2 kV voltage=1.06 pu').replace('r=5', 'r=8')).titles).toEqual([
      '1. Low voltage at 1 bus beyond line Long (1 load)',
      '2. High voltage at 1 bus, all the way from source s',
    ]);
  });
});
