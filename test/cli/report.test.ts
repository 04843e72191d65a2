import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { withProgressBar } from '../../server/src/hosts/cli/progress.js';
import { diagnosticLines } from '../../server/src/hosts/cli/diagnostic-lines.js';
import { solveReport } from '../../server/src/studies/optimize/text.js';
import { table } from '../../server/src/present/terminal/table.js';
import { amount, boundText, gapText } from '../../server/src/present/numbers.js';
import { harmless } from '../../server/src/present/terminal/text.js';
import { read, solve, type SolveResult } from '../../server/src/index.js';
import { contentsOf } from '../../server/src/hosts/library/contents.js';
import type { Diagnostic } from '../../server/src/diagnostics/diagnostic.js';
import type { Circumstances } from '../../server/src/present/report.js';
import { FOUR_NODE } from '../library/feeders.js';

const pipe = { isTTY: false } as NodeJS.WriteStream;

function at(column: number, length: number, more: Partial<Diagnostic> = {}): Diagnostic {
  const place = { file: 'a', line: 1, endLine: 1, column, endColumn: column + length };
  return { severity: 'error', code: 'code', message: 'Wrong.', ...place, ...more };
}

describe('diagnostics', () => {
  test('the caret stands under its text, past tabs, escapes and wide letters', () => {
    expect(diagnosticLines([at(6, 3)], { stream: pipe, textOf: () => '\t\u001b変電 bad' })).toEqual([
      'a:1:6: error code: Wrong.',
      '  1 |  \\u001b変電 bad',
      '    |             ^^^',
    ]);
  });

  test('a long line is cut round the caret', () => {
    const source = `${'x'.repeat(1e6)}bad${'y'.repeat(1e6)}`;
    const [, line, carets] = diagnosticLines([at(1e6 + 1, 3)], { stream: pipe, textOf: () => source });
    expect(line.length).toBeLessThanOrEqual(120);
    expect(line.indexOf('bad')).toBe(carets.indexOf('^^^'));
  });

  test('errors come first, and what is left out is counted', () => {
    const many = [...Array.from({ length: 30 }, () => at(2, 1, { severity: 'warning' })), at(3, 1)];
    const lines = diagnosticLines(many, { stream: pipe });
    expect([lines[0], lines.at(-1)]).toEqual([
      'a:1:3: error code: Wrong.',
      '… and 11 more diagnostics; --all lists them.',
    ]);
    expect(diagnosticLines(many, { stream: pipe, all: true })).toHaveLength(31);
  });
});

test('harmless text has no control character, and harmless JSON means the same', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'a\\"\u0000\u001b\n\u007f\u0085\u009b\u2028\u202e') }), (text) => {
      expect(harmless(text)).toMatch(/^[ -~]*$/);
      expect(JSON.parse(harmless(JSON.stringify(text)))).toBe(text);
    }),
    { seed: 1 },
  );
});

test('amounts keep three digits and no minus on zero', () => {
  expect([1234567.891, 190.0505, 0.19465, 0.0012345, -1e-9].map(amount)).toEqual([
    '1,234,567.89',
    '190.05',
    '0.195',
    '0.00123',
    '0.00',
  ]);
});

test('a bound is rounded down and a gap up', () => {
  expect([1480.118, 1.15, 0.19469, -2.341, -1e-12].map(boundText)).toEqual([
    '1,480.11',
    '1.15',
    '0.194',
    '-2.35',
    '0.00',
  ]);
  expect([0.0049211, 0.0007, 0.01, 1e-12].map(gapText)).toEqual(['0.493 %', '0.07 %', '1 %', '0 %']);
});

test('a table is aligned, drops empty columns and counts the rows left out', () => {
  const columns = [
    { title: 'Bus', left: true, cell: (name: string) => name },
    { title: 'Nothing', cell: () => '' },
    { title: 'Length', cell: (name: string) => name.length },
  ];
  expect(table(['Süd', '変電所', 'x'], columns, { all: false, most: 2 })).toEqual([
    'Bus     Length',
    'Süd          3',
    '変電所       3',
    '… and 1 more; --all lists them.',
  ]);
});

test('an answer without a proof is not called optimal, and a wide gap is not hidden', async () => {
  const study = await read({ text: FOUR_NODE });
  const result = await solve(study, { method: 'search' });
  const subject = { file: 'a', feeder: contentsOf(study).feeder!, all: false };
  const report = solveReport(subject, { ...result, status: 'feasible', bound: 2.5, gap: 0.0242 }).join('\n');
  expect(report).toContain('not proven optimal');
  expect(report).toContain('lower bound 2.50, gap 2.42 %');
  expect(report).not.toMatch(/Optimal|Proven/);
  const rough = solveReport(subject, { ...result, bound: 2.5, gap: 0.0242 }).join('\n');
  expect(rough).toContain('Proven optimal to within 2.42 %');
  expect(rough).toContain('at bus 3 (no limit)');
});

async function reportOn(text: string, changes: Partial<SolveResult> = {}, run: Circumstances = {}) {
  const study = await read({ text });
  const result = { ...(await solve(study, { gap: 0.01 })), ...changes };
  return solveReport({ file: 'a', feeder: contentsOf(study).feeder!, all: false, ...run }, result).join('\n');
}

test('existing violations that are allowed are said to remain', async () => {
  // The voltage solves V (1 - V) = 0.08, and nothing can raise it.
  const far = 'source 1 base=10 kV\nline L 1 -> 2 r=8 ohm x=0 ohm\nload D at 2 p=1000 kW q=0 kvar';
  const report = await reportOn(`${far}\nallow existing violations`, { status: 'feasible', proof: null });
  expect(report).toContain('Existing violations remain, as the study allows: low voltage at 1 bus.');
  expect(report).toContain('Worst: 0.9123 pu at bus 2 (limit 0.95 pu; as at present)');
  expect(report).not.toMatch(/(within|meet) the limits/i);
});

describe('curtailment', () => {
  // The losses vanish where the plant gives just what the load beside it draws.
  const SUNNY = `source s base=12.47 kV
line L s -> a r=0.2 ohm x=0.3 ohm
load D at a p=2000 kW pf=1
pv P at a size=5000 kVA p=5000 kW`;
  const figures = (report: string) =>
    /curtail ([\d,.]+) (kWh?) \(.*\) of the ([\d,.]+) /
      .exec(report)
      ?.slice(1)
      .map((it) => Math.round(Number(it.replace(',', '')) / 10) * 10 || it);

  test.each<[string, string, (string | number)[]]>([
    ['one period', SUNNY, [3000, 'kW', 5000]],
    ['an unbalanced feeder', `feeder system=unbalanced\n${SUNNY}`, [3000, 'kW', 5000]],
    ['more sun than the inverter can pass', SUNNY.replace('p=5000', 'p=6000'), [3000, 'kW', 5000]],
    ['a day', `${SUNNY} profile=sun\nprofile sun = [0.2, 1]\nhorizon periods=2 step=30 min`, [1500, 'kWh', 3000]],
  ])('is stated for %s, with the way to keep the power', async (_, text, expected) => {
    const report = await reportOn(text);
    expect(figures(report)).toEqual(expected);
    expect(report).toContain("write 'minimize losses + curtailment'");
    expect(await reportOn(`${text}\nminimize losses + curtailment`)).not.toContain('settings curtail');
  });

  test('that a limit forces gets no advice, and a fixed output is none', async () => {
    const forced = await reportOn(`${SUNNY.replace('0.3 ohm', '0.3 ohm rating=1000 kVA')}\nminimize curtailment`);
    expect(figures(forced)).toEqual([2000, 'kW', 5000]);
    expect(forced).not.toContain('minimize');
    expect(await reportOn(`${SUNNY} output=1000 kW fixed`)).not.toContain('curtail');
  });
});

describe('no percentage is taken of what is only rounding', () => {
  const present = (objective: number) => ({ present: { objective, lossesKwh: objective, meetsLimits: true } });

  test.each([0, 1e-13, -1e-13, 2e-6, -5])('a present objective of %d', async (objective) => {
    expect(await reportOn(FOUR_NODE, present(objective))).toMatch(/losses are 2\.\d\d kW, up [\d.]+ kW from /);
  });

  test('an objective of nothing has no gap', async () => {
    const report = await reportOn(FOUR_NODE, { status: 'feasible', objective: 1e-14, bound: -1, gap: 1e14 });
    expect(report).not.toMatch(/gap|better may exist/);
  });
});

describe('an open gap', () => {
  const DAY = `${FOUR_NODE}\nhorizon periods=2`;
  const BATTERY = `${DAY}\nbattery B at 4 size=50 kVA energy=100 kWh soc=50 % efficiency=90 %`;

  test.each<[string, number, Circumstances, RegExp]>([
    [BATTERY, 0.00492, { options: { timeLimit: 30 } }, /With a battery .* 0\.5 %\. .* --gap 0\.001, searches on\.$/],
    [`${DAY}\nlimit moves 12`, 0.0009, {}, /With tap moves .* 0\.1 %\. .* --gap 0\.0001, searches on\.$/],
    [BATTERY, 0.00492, { outOfTime: true }, /longer --time-limit searches on\.$/],
    [BATTERY, 0.00492, { cancelled: true }, /Cancelled: .*$/],
    [BATTERY, 0.00492, { options: { gap: 0.001 } }, /gap 0\.492 %\.$/],
    [BATTERY, 0.02, {}, /gap 2 %\.$/],
    [DAY, 0.0009, {}, /gap 0\.09 %\.$/],
  ])('is given its cause, where that is known: %#', async (text, gap, options, ending) => {
    expect(await reportOn(text, { status: 'feasible', gap, seconds: 14.1 }, options)).toMatch(ending);
  });
});

describe('the progress bar', () => {
  afterEach(() => {
    vi.useRealTimers();
    vi.unstubAllEnvs();
  });

  test.for<[boolean, number, boolean]>([
    [true, 2000, true],
    [true, 50, false],
    [false, 2000, false],
  ])('on a terminal: %s, after %i ms', async ([isTTY, elapsed, shows]) => {
    vi.useFakeTimers({ toFake: ['Date'] });
    vi.stubEnv('TERM', 'xterm');
    let written = '';
    const stream = { isTTY, columns: 80, write: (text: string) => (written += text) };
    await withProgressBar(stream as unknown as NodeJS.WriteStream, async (onProgress) => {
      for (const done of [0.25, 0.5]) {
        vi.setSystemTime(Date.now() + elapsed);
        onProgress?.({ stage: 'Closing the gap', done });
      }
      expect(written.includes('50 %  Closing the gap')).toBe(shows);
    });
  });
});
