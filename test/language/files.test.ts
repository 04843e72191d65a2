import { describe, expect, it } from 'vitest';
import { decodeText } from '../../server/src/formats/decode.js';
import { numbersInColumn, readTable } from '../../server/src/formats/table.js';
import { BASE, feederOf, readWith } from './support.js';

describe('include', () => {
  it('lets the including file have the last word', () => {
    const network = `feeder "Network" system=single-phase\n${BASE}minimize demand\nhorizon periods=2`;
    const study = 'feeder "Study"\nlimit voltage 0.97..1.03 pu\nminimize deviation\ninclude "net.feeder"';
    const feeder = feederOf(study, { 'net.feeder': network });
    expect(feeder).toMatchObject({ title: 'Study', system: 'single-phase', horizon: { periods: 2 } });
    expect(feeder.objective.weights).toEqual({ deviation: 1 });
    expect(feeder.voltageLimits.map((limit) => limit.lowPu)).toEqual([0.9, 0.97]);
  });

  it('follows paths from the file that holds them, and reads a file once', () => {
    const files = { 'nets/a.feeder': 'include "b.feeder"', 'nets/b.feeder': BASE };
    expect(feederOf('include "nets\\a.feeder"\ninclude "./nets/b.feeder"', files).branches).toHaveLength(1);
  });

  it('points from the including line to the errors', () => {
    const files = { 'a.feeder': 'include "b.feeder"', 'b.feeder': `${BASE}lod\ninclude "a.feeder"` };
    expect(readWith('\ninclude "a.feeder"', files).diagnostics).toMatchObject([
      { code: 'include-errors', file: 'main.feeder', line: 2, related: [{ file: 'b.feeder', line: 4 }, { line: 5 }] },
      { code: 'statement-unknown', file: 'b.feeder', line: 4 },
      { code: 'include-circular', file: 'b.feeder', line: 5 },
    ]);
  });

  it('refuses files that disagree on the system', () => {
    const { diagnostics } = readWith(`${BASE}include a\nfeeder system=balanced`, { a: 'feeder system=single-phase' });
    expect(diagnostics).toMatchObject([{ code: 'system-conflict', line: 5 }]);
  });

  it('refuses includes that nest without end', () => {
    const files = Object.fromEntries(Array.from({ length: 50 }, (_, i) => [`${i}`, `include "${i + 1}"`]));
    expect(readWith('include "0"', files).diagnostics.map(({ code }) => code)).toEqual(['include-errors', 'too-large']);
  });
});

describe('tables', () => {
  it.each([
    'time,load\n00:00,0.5\n01:00,1.25\n',
    'Loads, winter\r\n\r\ntime;LOAD \r\n00:00;0,5\r\n;\r\n01:00;1,250\r\n',
    'sep=;\ntime;load\n0;0,5\n1;1,25',
    'time\tload\n0\t50 %\n1\t125%',
    'time,load\n0,"0,5"\n1,"1,25"',
    'load\n0,5\n1,25',
    'Load\ntime,load\n0,0.5\n1,1.25',
  ])('reads %j', (text) => {
    expect(numbersInColumn(readTable(text), 'load')).toEqual([0.5, 1.25]);
  });

  it.each([
    ['time,load\n0,0.5\n1,\n', 3, 'empty'],
    ['time,load\n\n0,n/a', 3, 'not a number'],
    ['time,load\n0,0,5', 2, 'more cells'],
    ['time,load\n0,"1,250"', 2, 'thousands'],
    ['load,load\n1,2', 1, 'several'],
    ['time,load\n0,"1\n1,2', 2, 'quote'],
  ])('refuses %j', (text, line, words) => {
    const error = expect.objectContaining({ line, message: expect.stringContaining(words) });
    expect(() => numbersInColumn(readTable(text), 'load')).toThrow(error);
  });

  it('gives a profile, or the likely column', () => {
    const files = { 'day.csv': 'time,homes\n00:00,0.5\n01:00,1' };
    const text = `${BASE}horizon periods=2\nprofile p from "day.csv"`;
    expect(feederOf(text, files).profiles[0].values).toEqual([0.5, 1]);
    expect(readWith(`${text} column=home`, files).diagnostics).toMatchObject([
      { code: 'table-invalid', replacement: 'homes' },
    ]);
  });
});

describe('decodeText', () => {
  const text = 'bus Süd // 5 € – “x”';
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16 LE', utf16(`\ufeff${text}`)],
    ['UTF-16 BE', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 LE without a mark', utf16(text)],
    ['UTF-16 BE without a mark', utf16(text).swap16()],
    ['Windows-1252', Buffer.from('bus S\xfcd // 5 \x80 \x96 \x93x\x94', 'latin1')],
  ])('reads %s', (_, bytes) => {
    expect(decodeText(bytes)).toBe(text);
  });
});
