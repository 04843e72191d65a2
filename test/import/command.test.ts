// These run the built command, as a user does.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { writeWhole } from '../../server/src/formats/write-whole.js';
import { flow, solve } from '../../server/src/index.js';
import { folderOf } from '../library/feeders.js';
import { CASE, TABLE, TWO_BUS_PU } from './support.js';

const SCRIPT = `New Circuit.c basekv=10 bus1=s
New Linecode.k nphases=3 rmatrix=[1|.2 1|.2 .2 1] xmatrix=[2|.5 2|.5 .5 2] units=km
New Line.l bus1=s bus2=m linecode=k length=2 units=km
New Load.d bus1=m kv=10 kw=900 kvar=300
`;
const REGULATED = `${SCRIPT}New Transformer.t buses=[m n] kvs=[10 10]\nNew RegControl.r transformer=t winding=2`;
const PER_LENGTH = 'Name,From,To,R (ohm/mi),X,B (uS/mi),Length (ft)\nREG,2,1,1,2,5,9000\nBus,kW,kvar\n2,900,300';

const cwd = folderOf({
  'phases.dss': SCRIPT,
  'regulated.dss': REGULATED,
  'miles.csv': PER_LENGTH,
  'two.M': CASE,
  'angles.m': `${CASE}mpc.branch(1, 13) = 5;`,
  'solar.dss': `${SCRIPT}New PVSystem.p bus1=m kv=10 kva=500 pmpp=100 kvarmax=44`,
  'two.csv': TABLE,
  'master.txt': SCRIPT,
  'script.csv': SCRIPT,
  'lines.dat': '1 2 2 4',
  'loads.dat': '2 1000 500',
  'mine.feeder': 'mine',
  'kept.txt': 'kept',
});
const contentOf = (name: string) => readFileSync(join(cwd, name), 'utf8');
const feeder = (...args: string[]) =>
  spawnSync(process.execPath, [resolve(import.meta.dirname, '../../dist/cli.cjs'), ...args], { cwd, encoding: 'utf8' });

test('a file is overwritten only with --force, and never the input', () => {
  expect(feeder('import', 'two.M', '-o', 'mine.feeder')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect(contentOf('mine.feeder')).toBe('mine');
  expect(feeder('import', 'two.M', '-o', './two.M', '--force').status).toBe(2);
  expect(feeder('import', 'two.M', '-o', 'mine.feeder', '--force').status).toBe(0);
  expect(contentOf('mine.feeder')).toContain('line L1 1 -> 2');
});

test('without a terminal a missing value names its flag, and no file is left', () => {
  const { status, stderr } = feeder('import', 'two.csv', '-o', 'table.feeder');
  expect([status, existsSync(join(cwd, 'table.feeder'))]).toEqual([1, false]);
  expect(stderr).toContain('--base-kv');
  expect(feeder('import', 'two.csv', '--base-kv', '10').stdout).toContain('source 1 base=10 kV');
});

test('the library takes such a file, and the solver’s findings point into it', async () => {
  expect((await flow(join(cwd, 'two.M'))).periods[0].voltagesPu[2]).toBeCloseTo(TWO_BUS_PU, 9);
  const { status, diagnostics } = await solve({ path: 'tight.m', text: CASE.replace('1.1 0.9', '1.1 0.99') });
  expect(status).toBe('infeasible');
  expect(diagnostics).toContainEqual(expect.objectContaining({ code: 'limit-infeasible', file: 'tight.m', line: 6 }));
});

test('a write that fails leaves the old file, and nothing else', async () => {
  const before = readdirSync(cwd);
  function* failing() {
    yield 'half';
    throw new Error('The disk is full.');
  }
  await expect(writeWhole(join(cwd, 'kept.txt'), failing())).rejects.toThrow('full');
  await expect(writeWhole(join(cwd, 'kept.txt'), 'new', false)).rejects.toMatchObject({ code: 'EEXIST' });
  expect([contentOf('kept.txt'), readdirSync(cwd)]).toEqual(['kept', before]);
});

test.each(['two.M', 'miles.csv', 'phases.dss'])('the advice on a regulator works for %s', async (file) => {
  const { stdout } = feeder('import', file, '--base-kv', '10', '--source', '1', '-o', `${file}.feeder`);
  const [, near, bus, line, ltc] = /change bus (\S+) to (\S+) in line (\S+), and add:\n(.*)/.exec(stdout)!;
  const before = contentOf(`${file}.feeder`);
  const text = before.replace(new RegExp(`^(line ${line} (?:\\S+ -> )?)${near} `, 'm'), `$1${bus} `) + ltc;
  const [original, edited] = await Promise.all([flow({ text: before }), flow({ text })]);
  expect(edited.periods[0].lossesKw).toBeCloseTo(original.periods[0].lossesKw, 5);
  // Constant power at a higher voltage draws less current.
  expect((await solve({ text })).objective).toBeLessThan(0.95 * original.periods[0].lossesKw);
});

test("a model's controls are imported, and a solve compares its answer with them", () => {
  expect(feeder('import', 'regulated.dss').stdout).toMatch(/^regcontrol /m);
  expect(JSON.parse(feeder('solve', 'regulated.dss', '--json').stdout).controlled.meetsLimits).toBe(true);
});

test('a format is told by the content, or named', async () => {
  const { periods } = await flow(join(cwd, 'phases.dss'));
  expect((await flow(join(cwd, 'master.txt'))).periods).toEqual(periods);
  expect((await flow({ path: join(cwd, 'script.csv'), format: 'opendss' })).periods).toEqual(periods);
  expect(JSON.parse(feeder('flow', 'script.csv', '--format', 'opendss', '--json').stdout).periods).toEqual(periods);
});

test('--columns is given once for each table', () => {
  const columns = ['--columns', 'from,to,r_ohm,x', '--columns', 'bus,kW,kvar'];
  const { stdout } = feeder('import', 'lines.dat', 'loads.dat', '--base-kv', '10', ...columns);
  expect(stdout).toMatch(/line L1 1 -> 2 r=2 ohm x=4 ohm\s+load D2 at 2 p=1000 kW q=500 kvar/);
});

test('the verdict says that a limit was dropped, also on the saved import', () => {
  feeder('import', 'angles.m', '-o', 'angles.feeder');
  for (const file of ['angles.m', 'angles.feeder']) {
    expect(feeder('solve', file).stdout).toMatch(/, with limits dropped:.*\n.*limits on the angle/);
    expect(JSON.parse(feeder('solve', file, '--json').stdout).droppedLimits).toHaveLength(1);
  }
});

test("an answer keeps a script's limit on vars, and its script of settings does not lift it", () => {
  const { periods } = JSON.parse(feeder('solve', 'solar.dss', '--json', '--dss', 'solar-settings.dss').stdout);
  expect(periods[0].dispatch.p.qKvar).toBeCloseTo(44, 2);
  expect(contentOf('solar-settings.dss')).not.toMatch(/kvarmax/i);
});
