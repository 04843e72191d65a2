// Studies on top of a model: `include` of another tool's file, `--with`, `hold` and `allow existing violations`.
import { describe, expect, test, vi } from 'vitest';
import { Imports } from '../../server/src/language/imported/imports.js';
import { readWithImports, type ReadOptions } from '../../server/src/language/read.js';
import { writeFeeder } from '../../server/src/language/write-feeder.js';
import { tapChangerOf, type Feeder } from '../../server/src/network/feeder.js';
import { voltageLimitsByBus } from '../../server/src/network/limits-by-bus.js';
import { reachBuses } from '../../server/src/network/topology.js';
import { DSS, MATPOWER } from './models.js';
import { BASE, feederOf, readWith, withoutPlaces } from './support.js';

function study(text: string, files: Record<string, string>, options: ReadOptions = {}) {
  const readFile = (path: string) => {
    if (!Object.hasOwn(files, path)) throw new Error('missing');
    return Buffer.from(files[path]);
  };
  return readWithImports(text, { path: 'study.feeder', readFile, ...options });
}

function bandsOf(feeder?: Feeder) {
  const limits = [...voltageLimitsByBus(feeder!, reachBuses(feeder!))].filter(([bus]) => bus !== '1');
  return Object.fromEntries(limits.map(([bus, { lowPu, highPu }]) => [bus, `${lowPu}..${highPu}`]));
}

describe('an included model', () => {
  test.each([
    ['', { 2: '0.94..1.06', 3: '0.97..1.03' }],
    ['limit voltage 0.9..1.1 pu', { 2: '0.9..1.1', 3: '0.9..1.1' }],
    ['limit voltage 0.9..1.1 pu at loads', { 2: '0.94..1.06', 3: '0.9..1.1' }],
    ['limit voltage 0.9..1.1 pu at 2', { 2: '0.9..1.1', 3: '0.97..1.03' }],
  ])('keeps its limits only where the study has none: %s', async (limit, bands) => {
    expect(bandsOf((await study(`${limit}\ninclude "case.m"`, { 'case.m': MATPOWER })).feeder)).toEqual(bands);
  });

  test.each([
    ['limit voltage 0.9..1.1 pu', { bar: '0.9..1.1', farm: '0.9..1.1' }],
    ['limit voltage 0.8..1.1 pu at farm', { bar: '0.95..1.05', farm: '0.8..1.1' }],
  ])('keeps the default limit only where the study has none: %s', async (limit, bands) => {
    expect(bandsOf((await study(`include "Master.dss"\n${limit}`, DSS)).feeder)).toEqual(bands);
  });

  test('has its errors in its own files, and a summary on the include', async () => {
    const broken = { ...DSS, 'lines.dss': DSS['lines.dss'].replace('r1=10', 'r1=ten') };
    expect((await study('\ninclude "Master.dss"\nhold reg', broken)).diagnostics).toMatchObject([
      { code: 'include-errors', file: 'study.feeder', line: 2 },
      { severity: 'error', file: 'lines.dss', line: 2 },
    ]);
    const { diagnostics } = await study('include "Master.dss"\nload trunk at farm p=1 kW q=0 kvar', DSS);
    expect(diagnostics[0].message).toBe("'trunk' already names the line on line 2 of lines.dss.");
  });

  test('says that it counts curtailment only while its objective holds', async () => {
    const files = { ...DSS, 'lines.dss': `${DSS['lines.dss']}New PVSystem.sun bus1=farm kv=12.47 kva=100 pmpp=90` };
    const about = async (text: string) =>
      (await study(text, files)).diagnostics.filter(({ message }) => /curtail/.test(message)).map(({ code }) => code);
    expect(await about('include "Master.dss"')).toEqual(['import-assumed']);
    expect(await about('include "Master.dss"\nminimize losses')).toEqual(['curtailment-uncounted']);
  });

  test('takes what its tables do not say from the statement', async () => {
    const files = { 'lines.csv': 'from,to,r,x\n1,2,0.01,0.02\n', 'loads.csv': 'bus,p,q\n2,0.5,0.1\n' };
    const asked = await study('include "lines.csv", "loads.csv"', files);
    expect(asked.diagnostics.map(({ message }) => message).join()).toContain('Add to this statement: base=… kV');
    const { feeder } = await study(
      'include "lines.csv", "loads.csv" base=20000 V basepower=4 MVA impedances=pu powers=MW',
      files,
    );
    // The base impedance is 20² / 4 = 100 ohm.
    expect(feeder).toMatchObject({ branches: [{ rOhm: 1, xOhm: 2 }], loads: [{ pKw: 500, qKvar: 100 }] });
  });

  test('is told by its content, and feeder text stays feeder text under any name', async () => {
    expect((await study('include "a.txt"', { ...DSS, 'a.txt': DSS['Master.dss'] })).feeder?.loads).toHaveLength(2);
    const part = { 'a.csv': 'limit voltage 0.8..1.2 pu at 1, 2 // of 3 4' };
    expect(bandsOf((await study(`${BASE}include "a.csv"`, part)).feeder)).toEqual({ 2: '0.8..1.2' });
    expect((await study(`${BASE}include "a.csv" powers=kW`, part)).diagnostics).toMatchObject([
      { code: 'property-conflict' },
    ]);
  });

  test('is imported again only when one of its files has changed', async () => {
    const seen = vi.fn();
    const imports = new Imports(seen);
    await study('include "Master.dss"', DSS, { imports });
    await study('include "Master.dss"\nhold reg', DSS, { imports });
    const changed = { ...DSS, 'lines.dss': DSS['lines.dss'].replace('400', '300') };
    const { feeder } = await study('include "Master.dss"', changed, { imports });
    const [first, second, third] = seen.mock.calls.flat();
    expect([second === first, third === first]).toEqual([true, false]);
    expect(feeder?.branches.find(({ name }) => name === 'trunk')?.rating?.value).toBe(300);
  });
});

test("further statements override the file's, and their errors point into them", async () => {
  const text = `${BASE}minimize deviation`;
  const { feeder } = await study(text, {}, { with: ['minimize demand', 'limit voltage 0.8..1.2 pu'] });
  expect([feeder?.objective.weights, bandsOf(feeder)]).toEqual([{ demand: 1 }, { 2: '0.8..1.2' }]);
  expect((await study(text, {}, { with: ['minimize demand', 'hold L1'] })).diagnostics).toMatchObject([
    { code: 'element-unknown', file: '--with', line: 2, column: 6, endColumn: 8 },
  ]);
});

const DEVICES = `${BASE}ltc T1 2 -> 3 taps=-4..4 step=1 %
ltc T2 3 -> 4 taps=-4..4 step=1 % fixed
capacitor C1 at 3 q=100 kvar
pv P1 at 3 size=50 kVA p=40 kW
battery B1 at 3 size=50 kVA energy=100 kWh soc=50 % efficiency=90 %
minimize demand
`;

describe('hold', () => {
  test.each([
    ['hold T1, C1', 'T1 T2 C1'],
    ['hold all taps', 'T1 T2'],
    ['hold all capacitors\nhold all pv', 'T2 C1 P1'],
    ['hold all inverters\nallow existing violations', 'T2 P1 B1'],
    ['hold all batteries', 'T2 B1'],
  ])('%s fixes %s, and is written as it was', (statements, names) => {
    const feeder = feederOf(DEVICES + statements);
    const { branches, capacitors, pvs, batteries } = feeder;
    const fixed = [
      ...branches.filter((it) => tapChangerOf(it)?.fixed),
      ...[...capacitors, ...pvs, ...batteries].filter((it) => it.fixed),
    ];
    expect(fixed.map(({ name }) => name).join(' ')).toBe(names);
    expect(withoutPlaces(feederOf(writeFeeder(feeder)))).toEqual(withoutPlaces(feeder));
  });

  test.each([
    [`${DEVICES}hold taps`, 'element-unknown', "Did you mean 'all taps'?"],
    [`${DEVICES}hold all`, 'statement-malformed', "needs 'taps', 'capacitors'"],
    [`${DEVICES}allow existing`, 'statement-malformed', "needs 'violations'"],
    [`${BASE}hold all capacitors`, 'hold-unused', 'has no capacitors'],
    [`${DEVICES.replace('90 %', '90 % output=10 kW')}hold B1`, 'setting-impossible', 'cannot discharge'],
  ])('says what is wrong (%#)', (text, code, words) => {
    expect(readWith(text).diagnostics).toMatchObject([{ code, message: expect.stringContaining(words) }]);
  });
});

test.each([
  ['', true],
  ['minimize losses + 5 * deviation', true],
  ['minimize losses + 0 * curtailment', false],
  ['minimize demand', false],
  ['hold all pv', false],
])('free curtailment is warned of: "%s"', (statement, warns) => {
  const { diagnostics } = readWith(`${BASE}pv P1 at 2 size=50 kVA p=40 kW\n${statement}`);
  expect(diagnostics.map(({ code }) => code)).toEqual(warns ? ['curtailment-uncounted'] : []);
});

test('a plant that can set only its vars cannot be curtailed', () => {
  expect(readWith(`${BASE}pv P1 at 2 size=50 kVA p=40 kW mode=vars`).diagnostics).toEqual([]);
});
