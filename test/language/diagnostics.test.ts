import { describe, expect, it } from 'vitest';
import { readFeeder } from '../../server/src/language/read.js';
import { BASE, readWith } from './support.js';

const LTC = 'ltc T 2 -> 3 taps=-16..16 step=0.625 %';
const TRANSFORMER = 'transformer T 2 -> 3 size=400 kVA secondary=400 V';
const BATTERY = 'battery B at 2 size=50 kVA energy=100 kWh soc=80 % efficiency=90 %';
const Z = 'r=1 ohm x=1 ohm';

/** Lines added to a sound feeder, with the one expected mark in «»; then the code, the replacement and some words. */
type Case = [string, string, string?, string?];
const CASES: Case[] = [
  [`«lien» L2 2 -> 3 ${Z}\nline L3 3 -> 4 ${Z}\nload D at 3 p=1 kW pf=1`, 'statement-unknown', 'line'],
  ['«#» a note', 'statement-unknown', undefined, "'//'"],
  ...['2 3', '2 to 3', 'from 2 to 3', '2 - 3', '2 --> 3', '2, 3', 'from=2 to=3', 'bus1=2 bus2=3'].map((buses): Case => [
    `line L2 «${buses}» ${Z}\nline L3 3 -> 4 ${Z}`,
    'statement-malformed',
    '2 -> 3',
  ]),
  [`«line 2 to 3 ${Z}»`, 'statement-malformed', undefined, "'->'"],
  ...['2', 'on 2', 'bus=2', 'at=2', '@2'].map((bus): Case => [
    `load D «${bus}» p=1 kW pf=1`,
    'statement-malformed',
    'at 2',
  ]),
  ['feeder «My first feeder» system=balanced', 'statement-malformed', '"My first feeder"'],
  ['feeder Town «unbalanced»', 'statement-malformed', 'system=unbalanced'],
  ['source sub «12.47» kV', 'statement-malformed', 'base=12.47'],
  ['source sub «12.47kV»', 'statement-malformed', 'base=12.47kV'],
  ['load D at 2 «500» kW 100 kvar', 'statement-malformed', 'p=500'],
  ['load D at 2 p=500 kW «100» kvar', 'statement-malformed', 'q=100'],
  ['load D at 2 «500» 100', 'statement-malformed', undefined, 'p=… kW'],
  ['line L2 2 -> 3 «2» ohm r=1 ohm', 'statement-malformed', 'x=2'],
  ['ltc T 2 -> 3 «-16..16» step=1 %', 'statement-malformed', 'taps=-16..16'],
  ['horizon «24»', 'statement-malformed', 'periods=24'],
  ['horizon «24» h', 'statement-malformed', undefined, 'periods=24 step=1 h'],
  ...['-16...16', '-16 to 16', '-16:16', '[-16, 16]'].map((taps): Case => [
    `ltc T 2 -> 3 taps=«${taps}» step=1 %`,
    'value-invalid',
    '-16..16',
  ]),
  ['load D at 2 p=1 kW pf=«0.9 lagging»', 'unit-wrong', '0.9'],
  ['load D at 2 p=1 kW pf=«0.9 leading»', 'unit-wrong', '-0.9'],
  ['load D at 2 p=1 kW «pf=1.2»', 'value-out-of-range'],
  ['limit voltage «±5 %» at 2', 'value-invalid', '0.95..1.05 pu'],
  ['limit voltage «95...105» %', 'value-invalid', '95..105'],
  ['limit «current 400 A»', 'statement-malformed', undefined, 'rating=400 A'],
  ['limit voltage 95..«105»', 'unit-missing', '105 %'],
  ['ltc T 2 -> 3 taps=-16..16 step=«0.00625»', 'unit-missing', '0.625 %'],
  ['ltc T 2 -> 3 taps=-16..16 step=«0.625»', 'unit-missing', '0.625 %'],
  [BATTERY.replace('90 %', '«0.9»'), 'unit-missing', '90 %'],
  [BATTERY.replace('80 %', '«0.57»'), 'unit-missing', '57 %', "Did you mean '57 %'?"],
  [`${LTC} r=0.306 ohm/mi x=0.627 ohm/mi «length»=10560 ft`, 'property-unknown', undefined, 'r=0.612 ohm x=1.254 ohm.'],
  [`${LTC} ${Z} «length»=2 km`, 'property-unknown', undefined, 'Remove it.'],
  [`${LTC} r=1 ohm/km x=1 ohm/km b=3 uS/km «length»=2 km`, 'property-unknown', undefined, 'on a new bus'],
  [`${LTC} conductor=dog «length»=2 km`, 'property-unknown', undefined, 'on a new bus'],
  ['source 9 base=«12470»', 'unit-missing', '12470 V'],
  ['«cap» C at 2 q=1 kvar', 'statement-unknown', 'capacitor'],
  ['capacitor C at 2 «size»=1 kvar', 'property-unknown', 'q'],
  ['minimize «loss»', 'term-unknown', 'losses'],
  [`«line 2 -> 3 ${Z}»`, 'statement-malformed', undefined, 'a name before'],
  ['«load at 2 p=1 kW q=1 kvar»', 'statement-malformed', undefined, 'needs a name'],
  ['load D at 2 p=1 kW«, q=1 kvar»', 'statement-malformed', ' q=1 kvar'],
  ['feeder «"No end»', 'statement-malformed', undefined, 'closing quote'],
  ['«/*» no end\nload', 'statement-malformed'],
  ['profile p = «[1, 2»\nload D at 2 p=1 kW pf=1 profile=p', 'statement-malformed', undefined, "']'"],
  ['profile p = [1,«,2]»', 'statement-malformed'],
  ['«limit voltage 0.9..1.1 pu at 2,»', 'statement-malformed'],
  ['«limit voltage 0.9..1.1 pu on 2»', 'statement-malformed'],
  ['«minimize losses +»', 'statement-malformed'],
  ['minimize «losses * moves»', 'statement-malformed'],
  ['minimize losses\n«minimize» demand', 'statement-repeated'],
  ['horizon periods=1\n«horizon» periods=2', 'statement-repeated'],
  ['feeder "a"\n«feeder» "b"', 'statement-repeated'],
  ['ltc T 2 -> 3 taps=-1..1 «stpe»=1 %', 'property-unknown', 'step'],
  ['load D at 2 p=1 kW pf=1 «constructor»=1', 'property-unknown'],
  ['load D at 2 p=1 kW q=1 kvar «the» old mill', 'property-unknown'],
  ['load D at 2 p=1 kW pf=1 «P=2 kW»', 'property-duplicate', ''],
  ['line «L2» 2 -> 3 r=1 ohm', 'property-missing', undefined, 'x=… ohm'],
  ['line L2 2 -> 3 «r=1 ohm/km» x=1 ohm/km', 'property-missing', undefined, 'length'],
  ['load D at 2 p=1 kW «q=1 kvar» pf=0.9', 'property-conflict'],
  ['load D at 2 p=«0,5» kW pf=1', 'value-invalid', '0.5'],
  ['load D at 2 p=«1,500» kW pf=1', 'value-invalid'],
  ['load D at 2 p=«1e999» kW pf=1', 'value-invalid'],
  ['load D at 2 «p=NaN» pf=1', 'value-invalid'],
  ['load D at 2 «p=NaN» kW pf=1', 'value-invalid'],
  ['load D at 2 «p=» pf=1', 'value-invalid'],
  ['load D at 2 p=1 kW pf=1 model=«curent»', 'value-invalid', 'current'],
  ['load D at 2 p=1 kW pf=1 «zip=[0.5, 0.5]»', 'value-invalid'],
  [`${LTC} tap=«2.5»`, 'value-not-whole', '3'],
  ['ltc T 2 -> 3 taps=1..«2.5» step=1 %', 'value-not-whole', '3'],
  [`${LTC} tap=«17»`, 'tap-out-of-range', '16'],
  ['ltc T 2 -> 3 «taps=1..33» neutral=17 step=0.625 %', 'tap-out-of-range', undefined, 'tap=17'],
  ['ltc T 2 -> 3 taps=«16..-16» step=0.625 %', 'range-reversed', '-16..16'],
  ['limit voltage «1.05..0.95» pu', 'range-reversed', '0.95..1.05'],
  ['ltc T 2 -> 3 taps=-16..16 «step=0.625 pu»', 'ratio-not-positive'],
  ['line L2 2 -> 3 r=«-1» ohm x=1 ohm', 'value-out-of-range'],
  ['load D at 2 p=1 kW pf=«95»', 'value-out-of-range', '0.95'],
  ['capacitor C at 2 q=1 kvar steps=2 on=«3»', 'value-out-of-range', '2'],
  [`${TRANSFORMER} primary=12 kV r=5 % «z=4 %»`, 'value-out-of-range'],
  ['load D at 2 «p=900 MW» pf=1', 'value-suspicious'],
  ['source 9 «base=12470 kV»', 'value-suspicious'],
  ['line L2 2 -> 3 r=«1» x=2 ohm', 'unit-missing', '1 ohm'],
  ['limit voltage 0.9..«1.1» at 2', 'unit-missing', '1.1 pu'],
  ['line L2 2 -> 3 r=1 «omh» x=2 ohm', 'unit-unknown', 'ohm'],
  ['load D at 2 p=1 kW q=1 «kVA»', 'unit-wrong', 'kvar'],
  ['capacitor C at 2 q=1 kvar steps=2 «fixd»', 'unit-wrong', 'fixed'],
  ['load D at 2 p=1 «MVA» pf=1', 'unit-wrong', 'MW'],
  ['line L2 2 -> 3 r=0.1 «pu» x=2 ohm', 'unit-wrong'],
  ['load D at 2 p=1 kW pf=«95 %»', 'unit-wrong', '0.95'],
  ['load D at 2 p=1 «GW» pf=1', 'unit-unknown', undefined, 'kW, W or MW'],
  ['line L2 2 -> 3 r=1 «kΩ» x=2 ohm', 'unit-unknown'],
  ['limit voltage «0.95-1.05» pu at 2', 'value-invalid', '0.95..1.05'],
  ['limit voltage «0.95 to 1.05» pu', 'value-invalid', '0.95..1.05'],
  ['limit voltage «95%..105»%', 'value-invalid', '95..105'],
  ['limit voltage «0.95 pu..1.05»', 'value-invalid', '0.95..1.05 pu'],
  ['limit voltage 0.9..1.1 pu at «load»', 'bus-unknown', 'loads'],
  ['ltc T 2 -> 3 taps=«±16» step=0.625 %', 'value-invalid', '-16..16'],
  ['ltc T 2 -> 3 taps=-16..16 «step=0.00625 %»', 'value-suspicious'],
  ['load D at 2 «p» 300 kW q 1 kvar', 'statement-malformed', 'p='],
  ['load D at 2 «p:»300 kW q:1 kvar', 'statement-malformed', 'p='],
  ['load D at 2 p=1 kW pf=1 «#» a note', 'statement-malformed', '//'],
  ['line L2 2 -> 3 «resistance»=1 ohm x=1 ohm', 'property-unknown', 'r'],
  ['«maximize» losses', 'statement-unknown', undefined, 'only be minimised'],
  ['load D at 2 p=1 «mW» pf=1', 'unit-ambiguous', 'MW'],
  ['load D at 2 p=1 kW pf=1 «zip=[0.5, 0.3, 0.3]»', 'zip-sum'],
  ['pv P at 2 size=5 kVA p=5 kW output=4 kW «q=4 kvar»', 'setting-impossible'],
  [`${BATTERY} «output=1 kW» fixed`, 'setting-impossible'],
  [`${BATTERY} «output=-30 kW» fixed`, 'setting-impossible', undefined, '27 kWh'],
  ['load «L1» at 2 p=1 kW pf=1', 'name-duplicate'],
  ['source «1» base=12 kV', 'name-duplicate'],
  [`line L2 2 -> mill ${Z}\nload D at «mil» p=1 kW pf=1`, 'bus-unknown', 'mill'],
  ['limit voltage 0.9..1.1 pu at 1, «7»', 'bus-unknown'],
  ['bus «7» x=1 y=1', 'bus-unused'],
  ['profile day = [1]\nload D at 2 p=1 kW pf=1 profile=«Day»', 'profile-unknown', 'day'],
  ['profile day = [1]\nhorizon periods=1 loads=«dya»', 'profile-unknown', 'day'],
  ['line L2 2 -> 3 conductor=«1/0» length=1 km', 'conductor-unknown'],
  ['limit moves 3 on «L1»', 'ltc-unknown'],
  [`line L2 2 -> 3 ${Z}\nline «L3» 3 -> 1 ${Z}`, 'loop', undefined, 'with L2 and L1'],
  [`source 9 base=12 kV\nline «L2» 2 -> 9 ${Z}`, 'loop', undefined, "sources at '1' and '9' with L1"],
  [`line L2 2 -> «2» ${Z}`, 'loop'],
  [`line L2 2 -> mill ${Z}\nline L4 4 -> 5 ${Z}\nline L3 «mlil» -> 4 ${Z}\nload D at 5 p=1 kW pf=1`, 'island', 'mill'],
  [`line L2 2 -> 3 ${Z} open\nload D at «3» p=1 kW pf=1`, 'bus-switched-off', undefined, "'L2' is open"],
  [`line L2 2 -> 3 ${Z} open\nlimit voltage 0.9..1 pu at «3»`, 'limit-unused'],
  ['ltc «T» 3 -> 2 taps=-1..1 step=1 %', 'ltc-reversed'],
  ['bus 2 «base=11 kV»', 'base-conflict', 'base=12 kV'],
  [`${TRANSFORMER} «primary=20 kV» r=1 % x=4 %`, 'winding-mismatch'],
  ['horizon periods=3\nprofile «p» = [1, 2]', 'profile-length'],
  ['horizon periods=2\nprofile «p» = [1, 2]\nload D at 2 p=1 kW pf=1', 'profile-unused'],
  ['profile s = [-1]\npv P at 2 size=1 kVA p=1 kW «profile=s»', 'profile-negative'],
  ['minimize «loses»', 'term-unknown', 'losses'],
  ['minimize losses - «0.2 * moves»', 'weight-negative'],
  ['minimize «-1 * losses»', 'weight-negative'],
  ['include «"gone.feeder"»\nload D at 77 p=1 kW pf=1', 'file-unreadable', undefined, 'no such file'],
  ['include «"main.feeder"»', 'include-circular'],
  ['horizon «periods=1e9»', 'too-large'],
];

describe('one mistake gets one diagnostic, on its own words', () => {
  it.each(CASES)('%s', (marked, code, replacement, words = '') => {
    const before = (BASE + marked).split('«')[0].split('\n');
    const [line, column] = [before.length, before[before.length - 1].length + 1];
    const endColumn = column + marked.indexOf('»') - marked.indexOf('«') - 1;
    const { feeder, diagnostics } = readWith(BASE + marked.replace(/[«»]/g, ''));
    expect(diagnostics).toMatchObject([{ code, line, column, endLine: line, endColumn }]);
    expect(diagnostics[0].replacement).toBe(replacement);
    expect(diagnostics[0].message).toContain(words);
    expect(feeder === undefined).toBe(diagnostics[0].severity === 'error');
  });
});

const codesOf = (text: string) => readFeeder(text).diagnostics.map(({ code }) => code);

it('goes on after a broken line', () => {
  expect(codesOf(`${BASE}line ] [\nload D at 2 p=1 pf=1\nline L2 1 -> 2 ${Z}`)).toEqual([
    'statement-malformed',
    'unit-missing',
    'loop',
  ]);
});

it('misses a source only where no broken line may be one', () => {
  expect(codesOf('')).toEqual(['source-missing']);
  expect(codesOf(`sorce 1 base=1 kV\nline L 1 -> 2 ${Z}`)).toEqual(['statement-unknown']);
});

it('finds a loop within an island', () => {
  expect(codesOf(`${BASE}line A 7 -> 8 ${Z}\nline B 8 -> 7 ${Z}`)).toEqual(['island', 'loop']);
});

it('reads no file unless it is given the means', () => {
  expect(codesOf(`${BASE}include "a"\nprofile p from "b"`)).toEqual(['file-unreadable', 'file-unreadable']);
});

it('counts the problems that it does not list', () => {
  const { diagnostics } = readFeeder(BASE + '?\n'.repeat(1500));
  expect(diagnostics).toHaveLength(1001);
  expect(diagnostics[0].message).toContain('500 more');
});

it('refuses a file past its capacity', () => {
  expect(codesOf(' '.repeat(50_000_001))).toEqual(['too-large']);
});
