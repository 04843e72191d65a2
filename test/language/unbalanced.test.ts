import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatFeederText } from '../../server/src/language/format.js';
import { readFeeder } from '../../server/src/language/read.js';
import { writeFeeder } from '../../server/src/language/write-feeder.js';
import { coilsOf } from '../../server/src/network/coils.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { feederOf, readWith, withoutPlaces } from './support.js';

const example = (name: string) => readFileSync(new URL(`../../examples/${name}.feeder`, import.meta.url), 'utf8');
const Z = 'r=1 ohm x=1 ohm';
const TAPS = 'taps=-16..16 step=0.625 %';
const UNIT = 'size=25 kVA primary=7.2 kV secondary=240 V r=1 % x=2 %';
const BANK = 'size=500 kVA primary=12.47 kV secondary=480 V r=1 % x=5 %';
const X = 'x=[1, 0.3 1] ohm/km';
const BASE = `feeder system=unbalanced
source 1 base=12.47 kV
line L1 1 -> 2 ${Z}
line LB 2 -> b phases=b ${Z}
limit voltage 0.9..1.1 pu
`;

// Each is one mistake, which must give one diagnostic, on the marked text.
it.each([
  ['load D at b «phases=a» p=1 kW pf=1', 'phase-unsupplied', "uses phase a, but bus 'b' has only phase b"],
  [`line «L» b -> 3 ${Z}\nline M 3 -> 4 ${Z}\nload D at 4 phases=c p=1 kW pf=1`, 'phase-unsupplied', 'as in phases=b'],
  [`line L b -> 3 «phases=a» ${Z}\nline O 2 -> 3 ${Z} open\nload D at 3 p=1 kW pf=1`, 'phase-unsupplied', 'phase a'],
  [`line «Tie» b -> 1 phases=b ${Z}`, 'loop', 'closes a loop on phase b with'],
  [`ltc A 2 -> 3 phases=a ${TAPS}\nltc B 2 -> 3 phases=b ${TAPS}\nltc «C» 2 -> 3 phases=b ${TAPS}`, 'loop', 'with B.'],
  [`line L b -> «b» phases=b to=a ${Z}`, 'loop', 'to itself'],
  [`source 9 base=12.47 kV\nline «L» 9 -> 2 ${Z}`, 'loop', 'joins the sources'],
  [`line L 2 -> 3 ${Z} open\nload D at «3» p=1 kW pf=1`, 'bus-switched-off', 'is open'],
  ['load D at b «connection=delta» p=1 kW pf=1', 'connection-invalid', "bus 'b' has only phase b"],
  [`ltc R 2 -> 3 «connection=delta» ${TAPS}`, 'connection-invalid', 'two phases'],
  [`line L 2 -> 3 phases=ab «to=c» ${Z}`, 'connection-invalid', 'as many'],
  [`transformer T 2 -> 3 «connection=wye-center-tap» ${UNIT}`, 'connection-invalid', 'one primary coil'],
  [`transformer T 2 -> 3 phases=a «connection=wye-delta» ${UNIT}`, 'connection-invalid', 'to=ab'],
  [`transformer T 2 -> 3 ${BANK} «leads»`, 'connection-invalid', 'one wye and one delta'],
  [`transformer T 2 -> 3 connection=delta-wye ${BANK} «rn1=5 ohm»`, 'connection-invalid', 'the primary is delta'],
  [`transformer T 2 -> 3 ${BANK} «xleg=2 %»`, 'connection-invalid', 'center tap'],
  [`transformer T 2 -> 3 phases=a ${BANK.replace('primary=12.47 kV', '«$&»')}`, 'winding-mismatch', 'kV to neutral'],
  ['capacitor C at b q=100 kvar «rated=12.47 kV»', 'value-suspicious', 'kV to neutral'],
  ['load D at b p=1 kW pf=1 «rated=12.47 kV»\nload E at b p=1 kW pf=1 rated=12 kV', 'value-suspicious', '1 other load'],
  ['load G at b p=-9 kW «q=1 kvar» holds=1 pu vars=-5..5 kvar', 'property-conflict', "either 'q' or 'holds'"],
  ['load «G» at b p=-9 kW holds=1 pu', 'property-missing', 'vars=… kvar'],
  ['load D at b «phases=1» p=1 kW pf=1', 'value-invalid', 'letters'],
  [`line L b -> 3 «phases=bb» ${Z}`, 'value-invalid', 'different phases'],
  ['load D at b p=1 kW pf=1 «exponents=[1]»', 'value-invalid', 'two numbers'],
  [`conductor K «r=[1, 2] ohm/km» ${X}`, 'matrix-size', '1, 3 or 6'],
  [`conductor K r=[1] ohm/km «${X}»`, 'matrix-size', "'x' is for 2 phases, but 'r' is for 1"],
  [`conductor K r=1 ohm/km ${X}\nline L 2 -> 3 «conductor=K» length=1 km`, 'matrix-size', 'phases=ab'],
  [`conductor K «r=[1 0.1, 0.2 1] ohm/km» ${X}`, 'value-invalid', 'symmetric'],
  ['conductor K «r=[1 0.1 0.1, 1 0.1, 1] ohm/km» x=1 ohm/km', 'value-suspicious', 'lower triangle'],
  [`conductor K r=[1, 0 1«]» ${X}`, 'unit-missing', 'ohm/km'],
  [`conductor K r=1 ohm/km ${X} «x0=1 ohm/km»`, 'property-conflict', 'zero sequence'],
])('%s', (marked, code, words) => {
  const text = BASE + marked.replace(/[«»]/g, '');
  const { diagnostics } = readWith(text);
  expect(diagnostics).toMatchObject([{ code, message: expect.stringContaining(words) }]);
  const [{ line, column, endColumn }] = diagnostics;
  expect(text.split('\n')[line - 1].slice(column - 1, endColumn - 1)).toBe(/«(.*)»/.exec(marked)[1]);
});

it('says once that phases need system=unbalanced, and calls no bank of regulators a loop', () => {
  const { diagnostics } = readFeeder(example('unbalanced').replace('system=unbalanced', ''));
  expect(diagnostics).toMatchObject([
    { code: 'unbalanced-only', message: expect.stringContaining('system=unbalanced') },
  ]);
});

it.each(['69-node', '137-node'])('reads %s the same with system=unbalanced put in', (name) => {
  const text = example(name);
  const [balanced, phased] = [text, text.replace(/^feeder "[^"]*"/m, '$& system=unbalanced')].map((each) =>
    readFeeder(each),
  );
  expect(phased.diagnostics).toEqual(balanced.diagnostics);
  const [[expected], [actual]] = [balanced, phased].map(({ feeder }) => runFlow(feeder).periods);
  expect(actual.lossesKw).toBeCloseTo(expected.lossesKw, 4);
  for (const bus in expected.voltagesPu) expect(actual.voltagesPu[`${bus}.c`]).toBeCloseTo(expected.voltagesPu[bus], 7);
});

it('converts a whole matrix, and a capacitance at the stated frequency', () => {
  const text = `${BASE.replace('unbalanced', '$& frequency=50 Hz')}conductor K r=[2 1, 1 3] ohm/m ${X} c=10 nF/km c0=5 nF/km`;
  expect(feederOf(text).conductors).toMatchObject([
    {
      rOhmPerKm: [2000, 1000, 3000],
      bSiemensPerKm: { positive: expect.closeTo(Math.PI * 1e-6, 15), zero: expect.closeTo(Math.PI * 5e-7, 15) },
    },
  ]);
});

it('writes the example so that it reads back the same, in the units that it was given in', () => {
  const feeder = feederOf(example('unbalanced').replaceAll(/pf=[\d.]+/g, 'q=1 kvar'));
  const text = writeFeeder(feeder);
  expect(withoutPlaces(feederOf(text))).toEqual(withoutPlaces(feeder));
  expect(text).toContain('c=[9.4, -3 9.9, -1.2 -1.9 8.9] nF/km');
  expect(text).toContain('line L1 sub -> 1 conductor=trunk length=3 km\n');
});

it('formats a matrix and its unit', () => {
  expect(formatFeederText('CONDUCTOR k R = [ 1 , 0  1 ]OHM/KM x=1 ohm/km')).toBe(
    'conductor k r=[1, 0 1] ohm/km x=1 ohm/km\n',
  );
});

it('lets no wiring through that the power flow cannot take', () => {
  const optional = (key: string, ...values: string[]) =>
    fc.constantFrom('', ...values.map((value) => `${key}=${value}`));
  const phases = (key: string) => fc.oneof(fc.constant(''), optional(key, 'a', 'b', 'ab', 'cb', 'bca'));
  const ends = fc.constantFrom('2 -> 3', '3 -> 2', 'b -> 3', '3 -> 4', '2 -> 4');
  const connection = optional('connection', 'delta');
  const windings = optional(
    'connection',
    'delta-wye',
    'wye-delta',
    'ungrounded-delta',
    'wye-center-tap',
    'delta-center-tap',
  );
  const statement = fc.oneof(
    fc.tuple(fc.constant('line'), ends, phases('phases'), phases('to'), fc.constantFrom(Z, `${Z} open`)),
    fc.tuple(fc.constant('ltc'), ends, phases('phases'), connection, fc.constant(TAPS)),
    fc.tuple(fc.constant('transformer'), ends, phases('phases'), phases('to'), windings, fc.constant(BANK)),
    fc.tuple(
      fc.constant('load'),
      fc.constantFrom('at b', 'at 3', 'at 4'),
      phases('phases'),
      connection,
      fc.constant('p=1 kW pf=1'),
    ),
  );
  const texts = fc.sample(fc.array(statement, { minLength: 1, maxLength: 4 }), { seed: 8, numRuns: 1000 });
  let accepted = 0;
  for (const statements of texts) {
    const text = BASE + statements.map(([keyword, ...rest], i) => `${keyword} E${i} ${rest.join(' ')}`).join('\n');
    const { feeder } = readFeeder(text);
    if (!feeder) continue;
    accepted++;
    expect(() => runFlow(feeder), text).not.toThrow();
    expect(readFeeder(writeFeeder(feeder)).feeder?.branches.map(coilsOf), text).toEqual(feeder.branches.map(coilsOf));
  }
  expect(accepted).toBeGreaterThan(50);
});
