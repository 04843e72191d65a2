import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as library from '../../server/src/index.js';
import { check, flow, read, solve } from '../../server/src/index.js';
import { example, folderOf, FOUR_NODE, NO_UNIT, OVERLOADED } from './feeders.js';

const folder = folderOf({
  'network.feeder': FOUR_NODE,
  'utf16.feeder': Buffer.from(`\ufeff${FOUR_NODE}`, 'utf16le'),
});

test('the exports are the functions for reading and for each study', () => {
  expect(Object.keys(library).sort()).toEqual(['check', 'flow', 'hosting', 'read', 'solve', 'tune']);
});

describe('read', () => {
  test('gives a handle that shows nothing of the feeder', async () => {
    const study = await read(example('4-node'));
    expect(study).toEqual({ file: example('4-node'), valid: true, diagnostics: [] });
    expect(await read(study)).toBe(study);
  });

  test('decodes a file as it was saved', async () => {
    expect((await read(join(folder, 'utf16.feeder'))).valid).toBe(true);
  });

  test.each([
    [join(folder, 'missing.feeder'), 'no such file'],
    [folder, 'it is a folder'],
  ])('tells of an unreadable file in a diagnostic', async (file, reason) => {
    expect(await read(file)).toMatchObject({
      valid: false,
      diagnostics: [{ code: 'file-unreadable', file, line: 1, message: expect.stringContaining(reason) }],
    });
  });

  test('lets text include a file only if it has a path', async () => {
    const text = `include ${JSON.stringify(join(folder, 'network.feeder').replaceAll('\\', '/'))}`;
    expect((await read({ text })).valid).toBe(false);
    expect((await read({ text: 'include "network.feeder"', path: join(folder, 'new.feeder') })).valid).toBe(true);
  });

  test.each([undefined, null, 4, {}, { text: 4 }, { valid: true, diagnostics: [] }])('refuses %j', async (input) => {
    await expect(read(input as never)).rejects.toThrow(TypeError);
  });
});

test('errors in the input are diagnostics of every operation', async () => {
  const diagnostics = [expect.objectContaining({ severity: 'error', line: 2 })];
  expect(await check({ text: NO_UNIT })).toEqual({ diagnostics: expect.arrayContaining(diagnostics) });
  expect(await flow({ text: NO_UNIT })).toEqual({ periods: [], diagnostics: expect.arrayContaining(diagnostics) });
  expect(await solve({ text: NO_UNIT })).toMatchObject({ status: 'invalid', objective: null, periods: [] });
});

test('check finds limits that cannot be met', async () => {
  expect((await check({ text: FOUR_NODE })).diagnostics).toEqual([]);
  const { diagnostics } = await check({ text: OVERLOADED, path: 'heavy.feeder' });
  expect(diagnostics).toMatchObject([{ code: 'limit-infeasible', file: 'heavy.feeder' }]);
});

test.each(['sbta', 'search'] as const)('%s finds the best of all taps, and flow replays it', async (method) => {
  const study = await read({ text: FOUR_NODE });
  const flows = await Promise.all(
    Array.from({ length: 33 }, (_, i) => flow(study, { settings: { taps: { T1: i - 16 } } })),
  );
  const [best] = flows
    .map(({ periods }) => periods[0])
    .filter(({ violations }) => violations.length === 0)
    .sort((a, b) => a.lossesKw - b.lossesKw);
  const result = await solve(study, { method, gap: undefined });
  expect(result).toMatchObject({ status: 'optimal', method, periods: [{ taps: best.taps }] });
  const replayed = await flow(study, { settings: result.periods });
  expect(replayed.periods[0].lossesKw).toBeCloseTo(best.lossesKw, 9);
});

test.each([
  [{ gap: -1 }, '"gap" must be a fraction'],
  [{ gap: NaN }, 'not NaN'],
  [{ gap: '0.1' }, 'not "0.1"'],
  [{ timeLimit: 0 }, '"timeLimit"'],
  [{ zeta: Infinity }, '"zeta"'],
  [{ method: 'guess' }, 'one of sbta'],
  [{ onProgress: true }, 'a function'],
  [{ timelimit: 5 }, 'no option "timelimit"'],
  [null, 'must be an object'],
])('solve refuses the options %j', async (options, message) => {
  const result = solve({ text: FOUR_NODE }, options as never);
  await expect(result).rejects.toThrow(RangeError);
  await expect(result).rejects.toThrow(message);
});

test.for([{ T1: 8 }, { taps: { T9: 0 } }, { taps: { T1: 17 } }, { taps: { T1: 2.5 } }, { taps: [1] }, [{}, {}]])(
  'flow refuses the settings %j',
  async (settings) => {
    await expect(flow({ text: FOUR_NODE }, { settings } as never)).rejects.toThrow(RangeError);
  },
);
