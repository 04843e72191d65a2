import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { fileReader, type FileAccess } from '../../server/src/hosts/worker/file-access.js';

const home = mkdtempSync(join(tmpdir(), 'feeder-access-'));
const at = (path: string) => join(home, path);
for (const folder of ['work', 'work2']) mkdirSync(at(folder));
for (const file of ['work/a', 'work/..b', 'work2/c']) writeFileSync(at(file), file);
symlinkSync(at('work2'), at('work/out'), 'junction');
symlinkSync(at('work'), at('alias'), 'junction');
afterAll(() => rmSync(home, { recursive: true }));

const read = (access: FileAccess, path: string) => new TextDecoder().decode(fileReader(access)(at(path)));

test('an open editor goes before the disk', () => {
  expect(read({}, 'work/a')).toBe('work/a');
  expect(read({ open: [{ path: at('work/a'), text: 'Süd' }] }, 'work/a')).toBe('Süd');
});

test('files inside an untrusted workspace are read, also where the workspace is a link', () => {
  expect(read({ within: [at('work')] }, 'work/..b')).toBe('work/..b');
  expect(read({ within: [at('alias')] }, 'alias/a')).toBe('work/a');
});

test.each(['work2/c', 'work/../work2/c', 'work/out/c', 'work2/absent'])('%s is outside the workspace', (path) => {
  const open = [{ path: at('work2/c'), text: '' }];
  expect(() => read({ within: [at('work')], open }, path)).toThrow('outside the workspace');
});

test('with no folder open, an untrusted window reads nothing', () => {
  expect(() => read({ within: [] }, 'work/a')).toThrow('outside the workspace');
});

test('only files are read', () => {
  expect(() => read({}, 'work')).toThrow('not a file');
});
