import { expect, test } from 'vitest';
import { emptyFeeder } from '../engine/random-feeder.js';
import { readLp, readMps } from './read-files.js';
import { written } from './support.js';

const NAMES = [
  ...['e1', 'E1', '007', 'End', 'st', 'free', 'inf', '__proto__', 'a b', 'a_b', 'A_B', 'a_b__2', 'a-b', 'Süd', 'Sud'],
  ...[
    '北',
    '南',
    '😀',
    '\ud800',
    'x\nEnd\nENDATA\r\nimport os',
    '"""\\',
    "'MARKER'",
    '\u2028\u202e\0',
    'far_e1',
    'e1_0',
  ],
  ...['y'.repeat(600), `${'y'.repeat(600)}z`, '\u{e0001}'.repeat(600)],
];

/** A chain in which each name is a bus, a branch and a capacitor. */
function chainOf(names: string[]) {
  const feeder = { ...emptyFeeder(), title: names.join() };
  feeder.sources[0].bus = names.at(-1);
  names.slice(0, -1).forEach((name, i) => {
    const rating = { unit: 'kVA', value: 5000 };
    const ends = { name: names.at(i - 1), from: names.at(i - 1), to: name };
    feeder.branches.push({ kind: 'line', ...ends, rOhm: 0.1, xOhm: 0.1, rating });
    feeder.capacitors.push({ name, bus: name, qKvar: 10, steps: 1, on: 0 });
  });
  return feeder;
}

const hostile = chainOf(NAMES);

test.each([
  ['lp', readLp],
  ['mps', readMps],
])('in %s, any names give the same program as plain ones', (format, read) => {
  const text = written(hostile, format);
  const [program, plain] = [text, written(chainOf(NAMES.map((_, i) => `n${i}`)), format)].map(read);
  expect([...program.bounds.values()]).toEqual([...plain.bounds.values()]);
  const numbers = ({ rows }) => [...rows.values()].map(({ terms, value }) => [...terms.values(), value]);
  expect(numbers(program)).toEqual(numbers(plain));

  const names = [...program.bounds.keys(), ...program.rows.keys()];
  expect(names.filter((name) => !/^[a-df-z][a-z0-9]*_\w{1,80}$/i.test(name))).toEqual([]);
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(names.length);
  expect(names).toEqual(expect.arrayContaining(['v_e1', 'v_007', 'v_a_b', 'v_Sud']));
  expect(text).toContain('Sud__2 stands for "Süd"');
  expect(text.split('\n').filter((line) => Buffer.byteLength(line) > 510)).toEqual([]);
});

test.each(['text', 'lp', 'mps', 'cvxpy'])('in %s, no name starts a line or hides a character', (format) => {
  const text = written(hostile, format);
  expect(text).not.toMatch(/^import os/m);
  expect(text.replaceAll('\n', '')).not.toMatch(/[\p{C}\u2028]/u);
  expect(written(hostile, format)).toBe(text);
});

test('the script holds each name whole, as a string', () => {
  const strings = [...written(hostile, 'cvxpy').matchAll(/^ +\("capacitor", (".*"), \[/gm)];
  expect(strings.map(([, literal]) => JSON.parse(literal))).toEqual(NAMES.slice(0, -1));
});

test('the text tells a source from a branch of the same name', () => {
  expect(written(chainOf(['b', 'a']), 'text')).toContain("P[a] - P'[a] = 0");
});
