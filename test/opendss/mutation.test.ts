import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { CLASSES, COMMANDS, OPTIONS } from '../../server/src/formats/opendss/vocabulary.js';
import { CIRCUITS, readFiles, SCRIPTS } from './read.js';

const ODD_WORDS = [
  '',
  '0',
  '-1',
  '2',
  '4',
  '1e308',
  '1e-320',
  '99999999',
  '[',
  '"',
  '|',
  '=',
  '~',
  '\n',
  '.',
  '__proto__',
];
const PIECES = /[\w%@-]+(?:\.\d+(?![.\d]))?|[^]/g;

function mutated(text, edits) {
  const pieces = text.match(PIECES);
  for (const [kind, where, other] of edits) {
    const numbers = pieces.flatMap((piece, i) => (/^\d/.test(piece) ? [i] : []));
    const at = kind < 2 ? numbers[where % numbers.length] : where % pieces.length;
    pieces[at] = kind === 3 ? pieces[other % pieces.length] : ODD_WORDS[other % ODD_WORDS.length];
  }
  return pieces.join('');
}

test('a damaged script gives a located error, or a feeder whose power flow is finite or says that it failed', () => {
  const index = fc.noBias(fc.nat(1e6));
  const edits = fc.array(fc.tuple(fc.nat(3), index, index), { minLength: 1, maxLength: 3 });
  const outcomes = { solved: 0, refused: 0 };
  const property = fc.property(fc.constantFrom(...SCRIPTS), edits, (name, changes) => {
    const target = name === 'geometry-deri.dss' ? 'geometries.txt' : name;
    const { feeder, errors } = readFiles({ ...CIRCUITS, [target]: mutated(CIRCUITS[target], changes) }, name);
    for (const { file, line } of errors) expect(Object.hasOwn(CIRCUITS, file) && line >= 1).toBe(true);
    outcomes[feeder ? 'solved' : 'refused']++;
    if (!feeder) return;
    const { periods, diagnostics } = runFlow({ ...feeder, horizon: { periods: 1, hours: 1 } });
    if (periods.length === 0) expect(diagnostics).toMatchObject([{ code: 'flow-unsolved' }]);
    else expect(JSON.stringify(periods)).not.toContain(':null');
  });
  fc.assert(property, {
    seed: Number(process.env.FEEDER_SEED ?? 8),
    numRuns: 400 * Number(process.env.FEEDER_RUNS ?? 1),
  });
  expect(Math.min(outcomes.solved, outcomes.refused)).toBeGreaterThan(50);
});

const VALUES = [
  ...ODD_WORDS,
  ...'1 3 0.5 a b y n none delta open ft daily m m.1.4 m.1.2.3.4 n.4 m.0 line.a wiredata.a'.split(' '),
  ...['[1 2]', '[a a a]', '[m n.1.2.3.4]', '[none none]', '[1 | 2 3]', '[]', '(file=a.dss)'],
];
const KINDS = [...CLASSES].filter(([, { others }]) => !others).map(([kind]) => kind);

test("any sequence of OpenDSS's own words gives a located error or a feeder that is finite", () => {
  const value = fc.constantFrom(...VALUES);
  const pairs = (names: readonly string[]) =>
    fc.array(fc.tuple(fc.constantFrom(...names), value), { maxLength: 3 }).map((all) => all.map((it) => it.join('=')));
  const edits = KINDS.map((kind) =>
    fc.tuple(fc.constantFrom(`Edit ${kind}.a`, `New ${kind}.b like=a`), pairs(CLASSES.get(kind).properties.names)),
  );
  const options = fc.tuple(fc.constant('Set'), pairs(OPTIONS.names));
  const commands = fc.tuple(fc.constantFrom(...COMMANDS.names), fc.array(value, { maxLength: 2 }));
  const lines = fc.array(fc.noBias(fc.oneof(...edits, options, commands)), { minLength: 1, maxLength: 3 });
  let read = 0;
  const property = fc.property(lines, (more) => {
    const text = [CIRCUITS['one-of-each.dss'], ...more.map((line) => line.flat().join(' '))].join('\n');
    const { feeder, errors } = readFiles({ 'a.dss': text });
    for (const { line } of errors) expect(line).toBeGreaterThanOrEqual(1);
    if (feeder) expect(JSON.stringify(feeder)).not.toContain('null');
    read += Number(feeder !== undefined);
  });
  fc.assert(property, {
    seed: Number(process.env.FEEDER_SEED ?? 8),
    numRuns: 200 * Number(process.env.FEEDER_RUNS ?? 1),
  });
  expect(read).toBeGreaterThan(30);
});

test('a long chain of copies is read, or refused as too large', () => {
  for (const count of [900, 20_000]) {
    const copies = Array.from({ length: count }, (_, i) => `New LineCode.c${i + 1} like=c${i}`);
    const text = ['New Circuit.c bus1=s', 'New LineCode.c0', ...copies, `New Line.l bus1=s linecode=c${count}`];
    const { errors } = readFiles({ 'a.dss': text.join('\n') });
    expect(errors.map(({ code }) => code)).toEqual(count > 900 ? ['too-large'] : []);
  }
});
