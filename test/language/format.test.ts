import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatFeederBytes } from '../../server/src/language/format-bytes.js';
import { formatFeederText } from '../../server/src/language/format.js';
import { parseWithComments } from '../../server/src/language/syntax/bulk-reader.js';
import { BASE, readWith, withoutPlaces } from './support.js';

it('aligns the columns of neighbouring statements, and keeps the comments', () => {
  const typed = [
    '  LINE L1 1→2 R = 0.46OHM x=1.07Ω // first  ',
    '   // a note',
    'ltc T10 2 -> mill r=0.5 ohm x=1 ohm taps=-16 ..16 step=0.625%',
    'load D at 2 p=1 kw zip=[0.5,0.5 ,0] q=1 mvar',
    '  ',
    'profile   day=[1  2]',
    'minimize losses+0.2*moves',
    'limit voltage 0.9..1.1PU at 1 ,2',
  ];
  expect(formatFeederText(typed.join('\n')).split('\n')).toEqual([
    'line L1  1 -> 2    r=0.46 ohm x=1.07 Ω  // first',
    '// a note',
    'ltc  T10 2 -> mill r=0.5 ohm  x=1 ohm  taps=-16..16 step=0.625 %',
    'load D at 2 p=1 kW zip=[0.5, 0.5, 0] q=1 mvar',
    '',
    'profile day = [1 2]',
    'minimize losses + 0.2 * moves',
    'limit voltage 0.9..1.1 pu at 1, 2',
    '',
  ]);
});

it.each([
  ' lien  L1 1 -> 2 ',
  'line  L1 1 2 r=1 ohm',
  'load  D at 2 p=1 kW the  old mill',
  'load  D at 2 p=1  kWt',
  'feeder  "no end ',
  'bus  a /* here */  x=1 y=1',
  'profile  p = [ 1,\n   2 ]',
  '/* no end \n  bus  a',
])('leaves %j alone', (text) => {
  expect(formatFeederText(`${text}\n`)).toBe(`${text}\n`);
});

const STATEMENTS = [
  'feeder "a  b" system = balanced',
  'line L2 2 -> "Süd  2" r = 1 ohm x = 2 Ω rating = 1 mva',
  'ltc T 2 → 007 taps = -16 .. 16 step = 0.625 % tap = −3 fixed',
  'load line at 2 p = 1 mW q = 1 KVAR zip = [ 0.5 , 0.5 , 0 ] profile = 1e3',
  'profile 1e3 = [ 1 ]',
  'capacitor at at 2 q = 1 kvar steps = 2 FIXED',
  'limit voltage 90 .. 110 % AT 2 , "1"',
  'limit moves 3',
  'minimize 2 × losses + moves * 1e-3',
  'horizon periods = 1 step = 15 MIN',
].map((statement) => statement.match(/"[^"]*"|\S+/g) ?? []);
const SCRAPS = [
  '"',
  '[',
  ']',
  '=',
  ',',
  '..',
  '-',
  '1',
  'kW',
  'at',
  'open',
  '/*',
  '*/',
  '/* c */',
  '// c ',
  '\n',
  '\r',
  '\ufeff',
  '/',
];

const spaced = (words: string[]) =>
  fc.tuple(
    ...words.map((word) => fc.constantFrom(' ', ' ', ' ', '   ', '\t', '\u00a0', '').map((space) => word + space)),
  );
const sound = fc.constantFrom(...STATEMENTS).chain(spaced);
const damaged = fc
  .tuple(sound, fc.nat(20), fc.nat(1), fc.constantFrom(...SCRAPS))
  .map(([words, at, dropped, scrap]) => words.toSpliced(at, dropped, scrap));
const line = fc.tuple(fc.oneof(sound, damaged), fc.constantFrom('\n', '\r\n', ' // c\n', '\n\n', ''));
const texts = fc.array(line, { maxLength: 4 }).map((lines) => BASE + lines.flat(2).join(''));

function meaningOf(text: string) {
  const { feeder, diagnostics } = readWith(text);
  const comments = parseWithComments(text).comments.map((comment) => comment.text.trimEnd());
  return {
    feeder: withoutPlaces(feeder ?? null),
    comments,
    problems: diagnostics.map(({ code, line }) => [code, line]),
  };
}

it('never changes the meaning, and changes nothing the second time', () => {
  const keepsMeaning = fc.property(texts, (text) => {
    const formatted = formatFeederText(text);
    expect(meaningOf(formatted)).toEqual(meaningOf(text));
    expect(formatFeederText(formatted)).toBe(formatted);
  });
  fc.assert(keepsMeaning, {
    seed: Number(process.env.FEEDER_SEED ?? 1),
    numRuns: 300 * Number(process.env.FEEDER_RUNS ?? 1),
  });
});

it.each<[string, (text: string) => Buffer]>([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text) => Buffer.from(text, 'utf16le')],
  ['big-endian UTF-16 with a mark', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['Windows-1252', (text) => Buffer.from(text.replace('€', '\x80'), 'latin1')],
])('keeps %s, and the line endings', (_, encode) => {
  expect(formatFeederBytes(encode('bus  Süd // 5 €\r\nbus  a\n'))).toEqual(encode('bus Süd  // 5 €\r\nbus a\n'));
});

it('does not touch bytes that it cannot write back', () => {
  expect(formatFeederBytes(Buffer.from('\xef\xbb\xbfbus  S\xfcd\n', 'latin1'))).toBeUndefined();
  expect(formatFeederBytes(Buffer.from('// \xfc\nbus  Citt\xc3\xa0\n', 'latin1'))).toBeUndefined();
});
