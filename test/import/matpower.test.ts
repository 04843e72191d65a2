import { describe, expect, test, vi } from 'vitest';
import { IMPORT_CAPACITY } from '../../server/src/formats/import/importer.js';
import { attempt, CASE, farVoltage, imported, refusal, TWO_BUS_PU } from './support.js';

const BRANCH = '1 2 0.02 0.04 0 0 0 0 0 0 1 -360 360;';
const read = (text: string | Uint8Array) => imported({ 'two.m': text });
const refuse = (text: string) => refusal({ 'two.m': text });

test('a case becomes short text in engineering units', async () => {
  const { text, flow } = await read(`${CASE}mpc.gencost = [2 0 0 3 0 20 0];`);
  expect(text).toBe(`// Imported from two.m.
// Left out: 1 field that the power flow does not use (mpc.gencost).

source 1 base=10 kV

line L1 1 -> 2 r=2 ohm x=4 ohm

load D2 at 2 p=1000 kW q=500 kvar

limit voltage 0.9..1.1 pu
minimize losses
`);
  expect(flow.voltagesPu[2]).toBeCloseTo(TWO_BUS_PU, 9);
});

describe('statements', () => {
  test.each([
    ['-2^2 + 2^-1 + 2^3^2', 60.5],
    ['50/3*3 - 1e1 + 1d1', 50],
    ['sum([1 -2, 3 - 4, 5-6 +7])', 4],
    ['numel([1 - 2 (3)])', 2],
    ["sum([1 2 3]' .* [4; 5; 6])", 32],
    ['sum(10:-3:1) + size(mpc.bus, 2)', 35],
    ['1 + ... more\n 2 % note', 3],
    ['mpc.bus(end, end - 3) + mpc.bus(2)', 12],
    ['mpc.bus(mpc.bus(:, 2) == 1, 4) + find(mpc.bus(:, 2) ~= 3)', 2.5],
    ['sin(acos(0.6)) + sqrt(4)', 2.8],
  ])('%s is %d', async (expression, value) => {
    const { feeder } = await read(`${CASE}v = ${expression}\nmpc.bus(2, 3) = v / 1000;`);
    expect(feeder.loads[0].pKw).toBeCloseTo(value, 7);
  });

  test.each([
    [
      '[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, ...\n PD, QD] = idx_bus;\nmpc.bus(:, [PD, QD]) = mpc.bus(:, [PD QD]) / 2;',
      500,
    ],
    ['define_constants; mpc.bus(2, PD) = ANGMIN / MU_PMAX * 11 / 1e3;', 6],
    ['for k = 1:size(mpc.bus, 1)\n mpc.bus(k, 3) = mpc.bus(k, 3) / k;\nend', 500],
    ['old = mpc.bus; mpc.bus(2, 3) = 0.1; mpc.bus = old;', 1000],
    ['mpc.bus(end + 1, :) = mpc.bus(2, :) .* [1 1 0.25 ones(1, 10)]; mpc.bus(2, :) = [];', 250],
    ['mpc.plan = zeros(3, 2, 2); mpc.plan(1, 1, 2) = 4;', 1000],
    ["mpc.dg(2).name = 'a;''b'; mpc.kinds{1} = {@sin, \"]\"}; mpc.bus(2, 3) = 0.5;", 500],
    ["x = mine(mpc.bus')'; x = 2; mpc.bus(2, 3) = x;", 2000],
    ["if nargin > 0\n mpc.note = 1;\nelseif x == 2\n disp('a')\nelse\n y = 1i;\nend\nfprintf('%d\\n', 1);", 1000],
    ['%{\nmpc.bus(2, 3) = 0;\n%}\nreturn\nmpc.bus(2, 3) = 0;\nend', 1000],
  ])('%s', async (statements, pKw) => {
    expect((await read(CASE + statements)).feeder.loads[0].pKw).toBeCloseTo(pKw, 7);
  });

  test.each([
    ['mpc = scale_load(2, mpc);', 'import-unsupported'],
    ['if true, mpc.baseMVA = 2; end', 'import-unsupported'],
    ["system('ls')", 'import-unsupported'],
    ['mpc = 1;', 'import-unsupported'],
    ['clear', 'import-unsupported'],
    ['x = mpc.bus * mpc.bus; mpc.baseMVA = x;', 'import-unsupported'],
    ['mpc.bus(2, 3) = 1 + 2i;', 'import-invalid'],
    ['x = mpc.bus(3, 1); y = x + 1; mpc.bus(2, 3) = y;', 'import-invalid'],
    ['mpc.gen = [1 2; 3,5 4];', 'import-invalid'],
    ['x = [1 2', 'import-invalid'],
    ["x = evalc('mpc.baseMVA = 2');", 'import-unsupported'],
    ["mpc.('baseMVA') = 2;", 'import-unsupported'],
    ['mpc.bus(2, 3) = mine(1); mpc.bus(1, 3) = 0;', 'import-unsupported'],
    ['if mine, return, end', 'import-unsupported'],
    ['if mine, x = 1; else, x = 2; end; mpc.baseMVA = x;', 'import-unsupported'],
    ['for k = mine(1), mpc.bus(k, 3) = 0; end', 'import-unsupported'],
    [`x = ${'('.repeat(5000)}1`, 'too-large'],
    ['x = zeros(1e6, 1e6);', 'too-large'],
  ])('%#: what cannot be worked out is refused by its line', async (statement, code) => {
    expect(await refuse(CASE + statement)).toMatchObject({ code, line: 12, file: 'two.m' });
  });

  test('loops end when the work allowed is spent', async () => {
    const limit = vi.spyOn(IMPORT_CAPACITY, 'operations', 'get').mockReturnValue(1e6 as never);
    const error = await refuse(`${CASE}for i = 1:1e4, for j = 1:1e4, for k = 1:1e4, end, end, end`);
    limit.mockRestore();
    expect(error).toMatchObject({ code: 'too-large', line: 12 });
  });
});

test.each<[string, string | Uint8Array]>([
  ['UTF-16 with CRLF', Buffer.from(`\ufeff${CASE.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['pasted from a PDF', CASE.replaceAll(' ', '\u00a0').replaceAll('-', '−')],
  ['version 1', CASE.replace('mpc =', '[baseMVA, bus, gen, branch] =').replaceAll('mpc.', '')],
  ['a script', `clc; clear all\n${CASE.slice(CASE.indexOf('\n'))}`],
  ['two lines side by side', CASE.replace(BRANCH, '1 2 .03 .06 0 0 0 0 0 0 1; 2 1 .06 .12 0 0 0 0 0 0 1')],
  ['no base voltage', CASE.replaceAll(' 0 10 1 ', ' 0 0 1 ')],
  ['a generator at a PQ bus', `${CASE}mpc.bus(2, 3) = 3; mpc.gen(2, :) = [2 2 0 0 0 1 1 1 0 0];`],
])('%s gives the same voltage', async (_, content) => {
  expect((await read(content)).flow.voltagesPu[2]).toBeCloseTo(TWO_BUS_PU, 9);
});

test('a transformer listed from child to parent has its ratio at the child', async () => {
  const { flow } = await read(CASE.replace(BRANCH, '2 1 0.02 0.04 0 0 0 0 1.025 30 1 -360 360;'));
  expect(flow.voltagesPu[2]).toBeCloseTo(1.025 * TWO_BUS_PU, 8);
});

test('the generator of a PV bus holds its voltage', async () => {
  const { flow } = await read(`${CASE}mpc.bus(2, 2) = 2; mpc.gen(2, :) = [2 0 0 9 -9 1.01 1 1 0 0];`);
  expect(flow.voltagesPu[2]).toBeCloseTo(1.01, 8);
});

test('the source is held at its generator’s voltage, and levels may differ without a ratio', async () => {
  const { flow, feeder } = await read(`${CASE}mpc.gen(1, 6) = 1.05; mpc.bus(1, 10) = 110;`);
  expect(feeder.branches[0]).toMatchObject({ kind: 'transformer', primaryKv: 110, secondaryKv: 10 });
  expect(flow.voltagesPu[2]).toBeCloseTo(farVoltage(1.05, 0.02, 0.04, 1, 0.5), 9);
});

test.each([
  ['mpc.branch(1, 3) = -1;', /'r' may not be negative.*line L1 1 -> 2 r=-100 ohm/, 10],
  ['mpc.branch(1, 2) = 7;', /bus 7/, 10],
  ['mpc.bus(2, 3) = sqrt(-1);', /NaN in column 3/, 6],
  ['mpc.dcline = [1 2 1];', /1 DC line/, 12],
  ['mpc.branch(2, :) = [1 2 .1 .1 0 0 0 0 0 30 1 0 0];', /closing a loop with a phase shift/, 9],
])('%s is refused in the user’s own file', async (statement, message, line) => {
  expect(await refuse(CASE + statement)).toMatchObject({ message: expect.stringMatching(message), line });
});

test('a case with only three-phase data is refused for that, not for its missing reference bus', async () => {
  const text = 'mpc.baseMVA = 1; mpc.bus = []; mpc.branch = []; mpc.bus3p = [1 3 12.47];';
  const { diagnostics } = await attempt({ 'a.m': text });
  expect(diagnostics.map(({ message }) => message).join()).toContain('three-phase data (mpc.bus3p)');
});
