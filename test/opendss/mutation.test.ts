import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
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
