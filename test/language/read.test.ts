import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readFeeder } from '../../server/src/language/read.js';
import { writeName } from '../../server/src/language/syntax/text.js';
import { BASE, feederOf, withoutPlaces } from './support.js';

const WHOLE = `feeder "All of it" system=single-phase
source s base=7200 V voltage=7.56 kV r=100 mohm x=0.5 Ω
bus lv x=1 y=-2 base=230 V
conductor 4/0 r=0.5 ohm/km x=1.609344 ohm/mi b=3 µS/km rating=0.3 kA
line L1 s -> a conductor=4/0 length=2000 m
line L2 a -> b r=1 ohm x=2 ohm g=1 uS rating=2 MVA
line tie s -> b r=0 ohm x=0 ohm open
ltc R b -> c taps=1..33 neutral=17 tap=20 step=-0.625 % fixed
transformer T c -> lv size=100 kVA primary=7.2 kV secondary=240 V copper=3 kW z=5 % iron=0.3 kW magnetizing=0.5 % taps=-2..2 step=2.5 % side=secondary
load D at lv p=8 kW pf=-0.8 model=current profile=007
load E at c p=-1 MW q=500 var zip=[0.2, 0.3, 0.5]
shunt S at a q=20 kvar
capacitor C at b q=0.6 Mvar rated=7.96 kV steps=3
pv P at c size=50 kVA p=60 kW output=30 kW q=-40 kvar fixed
battery B at c size=50 kVA energy=0.2 MWh soc=50 % efficiency=95 %
profile 007 = [
  0.5, // night
  1e0,
]
horizon periods=2 step=15 min
limit voltage 90..110 % at loads
limit voltage 0.95..1.05 pu at a, b
limit moves 4 on R, T
minimize losses + 0.2 * moves + demand*2
`;

it('reads every statement into engineering units', () => {
  const close = (value: number) => expect.closeTo(value, 10);
  expect(withoutPlaces(feederOf(WHOLE))).toEqual({
    title: 'All of it',
    system: 'single-phase',
    sources: [{ bus: 's', baseKv: 7.2, voltagePu: close(1.05), rOhm: 0.1, xOhm: 0.5 }],
    buses: [{ name: 'lv', x: 1, y: -2, baseKv: 0.23 }],
    branches: [
      {
        kind: 'line',
        name: 'L1',
        from: 's',
        to: 'a',
        rOhm: 1,
        xOhm: 2,
        bSiemens: 6e-6,
        lengthKm: 2,
        rating: { value: 300, unit: 'A' },
      },
      {
        kind: 'line',
        name: 'L2',
        from: 'a',
        to: 'b',
        rOhm: 1,
        xOhm: 2,
        gSiemens: 1e-6,
        rating: { value: 2000, unit: 'kVA' },
      },
      { kind: 'line', name: 'tie', from: 's', to: 'b', rOhm: 0, xOhm: 0, open: true },
      {
        kind: 'ltc',
        name: 'R',
        from: 'b',
        to: 'c',
        rOhm: 0,
        xOhm: 0,
        tapChanger: { low: 1, high: 33, neutral: 17, tap: 20, step: -0.00625, fixed: true },
      },
      {
        kind: 'transformer',
        name: 'T',
        from: 'c',
        to: 'lv',
        sizeKva: 100,
        primaryKv: 7.2,
        secondaryKv: 0.24,
        rPu: 0.03,
        xPu: close(0.04),
        ironKw: 0.3,
        magnetizingKvar: close(0.4),
        tapSide: 'secondary',
        tapChanger: { low: -2, high: 2, neutral: 0, tap: 0, step: 0.025 },
      },
    ],
    loads: [
      { name: 'D', bus: 'lv', pKw: 8, qKvar: close(-6), zip: [0, 1, 0], profile: '007' },
      { name: 'E', bus: 'c', pKw: -1000, qKvar: 0.5, zip: [0.2, 0.3, 0.5] },
    ],
    shunts: [{ name: 'S', bus: 'a', pKw: 0, qKvar: 20 }],
    capacitors: [{ name: 'C', bus: 'b', qKvar: 600, ratedKv: 7.96, steps: 3, on: 3 }],
    pvs: [{ name: 'P', bus: 'c', sizeKva: 50, pKw: 60, outputKw: 30, outputKvar: -40, fixed: true }],
    batteries: [{ name: 'B', bus: 'c', sizeKva: 50, energyKwh: 200, soc: 0.5, efficiency: 0.95 }],
    profiles: [{ name: '007', values: [0.5, 1] }],
    horizon: { periods: 2, hours: 0.25 },
    voltageLimits: [
      { lowPu: 0.9, highPu: 1.1, at: 'loads' },
      { lowPu: 0.95, highPu: 1.05, at: ['a', 'b'] },
    ],
    moveLimits: [{ moves: 4, on: ['R', 'T'] }],
    objective: { weights: { losses: 1, moves: 0.2, demand: 2 } },
  });
});

it('gives each element the place of its statement', () => {
  const feeder = feederOf(WHOLE);
  expect(feeder.shunts[0].place).toEqual({ file: 'main.feeder', line: 12, column: 1, endLine: 12, endColumn: 23 });
  expect(feeder.profiles[0].place).toMatchObject({ line: 16, endLine: 19, endColumn: 2 });
});

it('has the documented defaults, and tells of the limit', () => {
  const { feeder, diagnostics } = readFeeder('source 1 base=12 kV');
  expect(feeder).toMatchObject({
    system: 'balanced',
    sources: [{ voltagePu: 1 }],
    horizon: { periods: 1, hours: 1 },
    voltageLimits: [{ lowPu: 0.95, highPu: 1.05, at: 'loads' }],
    objective: { weights: { losses: 1 } },
  });
  expect(diagnostics).toMatchObject([{ code: 'limit-default', severity: 'info' }]);
});

it.each<[string, (text: string) => string]>([
  ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['CR alone', (text) => text.replaceAll('\n', '\r')],
  ['tabs and non-breaking spaces', (text) => text.replace(/ (?=\w+=)/g, '\t').replace(/(?<=\d) /g, '\u00a0')],
  [
    'typographic signs',
    (text) =>
      text
        .replace(/(?<==)-/g, '−')
        .replaceAll('->', '→')
        .replace(/"(.*)"/, '“$1”'),
  ],
  [
    'no space before units or round arrows',
    (text) => text.replace(/(?<=\d) (?=k|M|%|ohm|pu)/g, '').replaceAll(' -> ', '->'),
  ],
  ['spaces round =', (text) => text.replaceAll('=', ' = ')],
  [
    'capitals',
    (text) =>
      text.replace(/^\w+|\w+=|\b(at|on|loads|ohm|kvar|kW|fixed|open|voltage|moves)\b/gm, (word) => word.toUpperCase()),
  ],
  [
    'comments',
    (text) => text.replace('// night', '').replaceAll('\n', ' /* a\nb */\n// c\n').replaceAll(' at ', ' /* d */ at '),
  ],
])('reads the same with %s', (_, retype) => {
  expect(withoutPlaces(feederOf(retype(WHOLE)))).toEqual(withoutPlaces(feederOf(WHOLE)));
});

function expectNameKept(typed: string, name: string) {
  const feeder = feederOf(`${BASE}line X9 2 -> ${typed} r=1 ohm x=1 ohm
    load ${typed} at ${typed} p=1 kW pf=1 profile=${typed}
    profile ${typed} = [1]
    limit voltage 0.9..1 pu at ${typed}, 2`);
  expect(feeder.loads).toMatchObject([{ name, bus: name, profile: name }]);
  expect(feeder.voltageLimits[1].at).toEqual([name, '2']);
}

it.each('busbar load1 line x A 150r 007 Süd 1e3 1.10 n-1 at on from open kV __proto__ constructor 母线'.split(' '))(
  'keeps the name %s',
  (name) => expectNameKept(name, name),
);

it('reads back any name that it writes', () => {
  const names = fc.string({
    unit: fc.oneof(fc.constantFrom(...'"\\\b\f\n/*->=, a\u2028'), fc.string({ unit: 'binary', maxLength: 1 })),
  });
  fc.assert(
    fc.property(
      names.filter((name) => !['', '1', '2'].includes(name)),
      (name) => expectNameKept(writeName(name), name),
    ),
    { seed: 1, numRuns: 300 },
  );
});

it('gives a finite feeder or a located error for any damaged text', () => {
  const words = WHOLE.split(/(\s+|=)/);
  const pieces = fc.constantFrom(
    '',
    '\n',
    '"',
    '/*',
    '..',
    '\0',
    '–',
    '0',
    '-1',
    '1e-320',
    '1e15',
    ...'[],=+-*',
    ...words,
  );
  const edits = fc.array(fc.tuple(fc.nat(words.length - 1), pieces), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(edits, (changes) => {
      const damaged = [...words];
      for (const [index, piece] of changes) damaged[index] = piece;
      const { feeder, diagnostics } = readFeeder(damaged.join(''));
      expect(feeder === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
      expect(JSON.stringify(feeder ?? {})).not.toContain('null');
      for (const { message, line, column } of diagnostics) {
        expect(message).not.toMatch(/undefined|NaN|Expecting|The file cannot be read/);
        expect(Math.min(line, column)).toBeGreaterThanOrEqual(1);
      }
    }),
    { seed: 2, numRuns: 1000 },
  );
});

it('reads a long chain with a comment on every line', () => {
  const lines = Array.from({ length: 20_000 }, (_, i) => `line L${i} ${i} -> ${i + 1} r=1 mohm x=1 mohm // span`);
  expect(feederOf(`source 0 base=12 kV\n${lines.join('\n')}`).branches).toHaveLength(20_000);
});

it("gives the horizon's profile to the loads that name none", () => {
  const loads = 'load A at 2 p=1 kW pf=1\nload B at 2 p=1 kW pf=1 profile=own\npv S at 2 size=1 kVA p=1 kW';
  const feeder = feederOf(`${BASE}${loads}\nprofile day = [1, 2]\nprofile own = [3, 4]\nhorizon periods=2 loads=day`);
  expect([...feeder.loads, ...feeder.pvs].map(({ profile }) => profile)).toEqual(['day', 'own', undefined]);
});

it('takes an accent as the same however it is stored, unless it is escaped', () => {
  const at = (bus: string) => feederOf(`${BASE}line L2 2 -> ${bus} r=1 ohm x=1 ohm`).branches[1].to;
  expect(at('Su\u0308d')).toBe('S\u00fcd');
  expect(at(writeName('Su\u0308d'))).toBe('Su\u0308d');
});
