// Paths as Windows has them, and the study that is started from a user's own file.
import { join, posix, win32 } from 'node:path';
import { describe, expect, test } from 'vitest';
import { includeStatement, studyText } from '../../client/src/study-text.js';
import { windowsOpener } from '../../client/src/system-opener.js';
import { expandWildcards, type FileSystem } from '../../server/src/hosts/cli/wildcards.js';
import { READ_JOBS } from '../../server/src/hosts/worker/read-job.js';
import { isInside, isSamePath } from '../../server/src/language/paths.js';
import { dateText } from '../../server/src/hosts/library/provenance.js';
import { fileName } from '../../server/src/present/report.js';
import { TABLE } from '../import/support.js';
import { folderOf } from '../library/feeders.js';

const FILES = [
  'C:\\Netz\\Süd\\Master.DSS',
  'C:\\Netz\\Nord\\Master.dss',
  'C:\\Netz\\b [2].feeder',
  'C:\\Netz\\a.FEEDER',
  'C:\\Netz\\.hidden.feeder',
  'C:\\Netz\\old.feeder\\notes.txt',
  '\\\\server\\share\\c.feeder',
];
const whole = (path: string) => win32.resolve('C:\\Netz', path).toLowerCase();
const below = (folder: string) => {
  const start = whole(folder).replace(/\\?$/, '\\');
  return FILES.filter((file) => whole(file).startsWith(start)).map((file) => file.slice(start.length).split('\\')[0]);
};
const WINDOWS: FileSystem = {
  path: win32,
  kindOf: (path) => (FILES.map(whole).includes(whole(path)) ? 'file' : below(path).length > 0 ? 'folder' : undefined),
  namesIn: (folder) => [...new Set(below(folder))],
};

describe('on Windows', () => {
  test.each([
    ['*.feeder', ['a.FEEDER', 'b [2].feeder']],
    ['.\\?.feeder', ['.\\a.FEEDER']],
    ['b [2].*', ['b [2].feeder']],
    ['c:/netz/*/master.dss', ['c:/netz\\Nord\\master.dss', 'c:/netz\\Süd\\master.dss']],
    ['SÜ*\\*.dss', ['Süd\\Master.DSS']],
    ['..\\Netz\\a*', ['..\\Netz\\a.FEEDER']],
    ['\\\\server\\share\\*', ['\\\\server\\share\\c.feeder']],
    ['*.m', ['*.m']],
    ['missing\\*.feeder', ['missing\\*.feeder']],
  ])('%s stands for %j', (pattern, files) => expect(expandWildcards(pattern, WINDOWS)).toEqual(files));

  test('a path is the same in any letter case and with either slash', () => {
    expect(isSamePath('C:\\Netz\\Süd\\Master.DSS', 'c:/netz/SÜD/x/../master.dss', win32)).toBe(true);
    expect(isSamePath('C:\\Netz\\a.feeder', 'D:\\Netz\\a.feeder', win32)).toBe(false);
    expect(fileName('C:\\Netz/Süd\\Master.DSS')).toBe('Master.DSS');
  });

  test.each([
    ['c:\\netz\\Süd\\Master.dss', true],
    ['C:\\Netz\\..data\\a.feeder', true],
    ['C:\\Netz2\\a.feeder', false],
    ['D:\\Netz\\a.feeder', false],
    ['\\\\server\\Netz\\a.feeder', false],
  ])('%s is inside C:\\Netz: %s', (path, is) => expect(isInside('C:\\Netz', path, win32)).toBe(is));

  test('a report whose path a URL would escape is opened by its path', () => {
    const system = { platform: 'win32' as const, env: { SystemRoot: 'D:\\Win' } };
    const path = 'C:\\Users\\Jürgen\\馈线, 2.html';
    expect(windowsOpener(path, system)).toEqual(['D:\\Win\\explorer.exe', `"${path}"`]);
    expect(windowsOpener('C:\\My reports\\a-1.html', system)).toBeUndefined();
    expect(windowsOpener('/home/jürgen/a.html', { ...system, platform: 'linux' })).toBeUndefined();
  });

  test('a study names its model with forward slashes', () => {
    expect(includeStatement([win32.relative('C:\\Netz', FILES[0])], {})).toBe('include "Süd/Master.DSS"');
  });
});

test('elsewhere, letter case tells files apart unless the disk says otherwise', () => {
  expect(isSamePath('/no/such/a.feeder', '/no/such/A.feeder', posix)).toBe(false);
  const folder = folderOf({ 'a.feeder': '', 'b.feeder': '', 'c.txt': '' });
  expect(expandWildcards(join(folder, '*.feeder'))).toEqual([join(folder, 'a.feeder'), join(folder, 'b.feeder')]);
});

test('a table is read by its path, and its study holds the answer to what it leaves unsaid', async () => {
  const folder = folderOf({ 'our town.csv': TABLE });
  const alone = await READ_JOBS.read({ path: join(folder, 'our town.csv'), access: {} });
  expect(alone.diagnostics.map(({ code }) => code)).toContain('import-option-missing');
  const text = studyText(includeStatement(['our town.csv'], { baseKv: '10' }));
  const { feeder } = await READ_JOBS.read({ text, path: join(folder, 'study.feeder'), access: {} });
  expect(feeder?.sources[0].baseKv).toBe(10);
});

test('a record notes a file as the disk has it, unless its editor has another text', async () => {
  const saved = '\ufeff// Imported from a.m.\r\n// Left out: 1 cost.\r\n\r\n// My own remark\r\nsource 1 base=1 kV\r\n';
  const folder = folderOf({ 'net.feeder': saved, 'study.feeder': '' });
  const access = { open: [{ path: join(folder, 'net.feeder'), text: saved.slice(1) }] };
  const input = { text: 'include "net.feeder"', path: join(folder, 'study.feeder'), access };
  const [study, net] = (await READ_JOBS.readForStudy(input)).provenance.files;
  expect(study).toMatchObject({ name: 'study.feeder', isUnsaved: true });
  expect(net).toEqual({
    ...{ name: 'net.feeder', bytes: Buffer.byteLength(saved), sha256: expect.any(String) },
    imported: { from: 'a.m', notes: ['Left out: 1 cost.'] },
  });
  expect(dateText(new Date('2025-01-01T01:00Z'), -210)).toBe('2024-12-31 21:30 UTC-03:30');
});
