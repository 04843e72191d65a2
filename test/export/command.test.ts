// These run the built command, as a user does.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { NETWORK, SMALL, STUDY } from '../extension/feeders.js';
import { folderOf, NO_UNIT, OVERLOADED } from '../library/feeders.js';
import { feederOf, written } from './support.js';

const FILES = {
  'small.feeder': SMALL,
  'network.feeder': NETWORK,
  'study.feeder': `include "network.feeder"\n${STUDY}`,
  'bad.feeder': NO_UNIT,
  'heavy.feeder': OVERLOADED,
  'long.feeder': `${SMALL}horizon periods=100 step=1 h`,
  'year.feeder': `${SMALL}horizon periods=8760 step=1 h`,
  'old.lp': 'kept',
};
const cwd = folderOf(FILES);
symlinkSync('small.feeder', join(cwd, 'soft'));
linkSync(join(cwd, 'small.feeder'), join(cwd, 'hard'));
const contents = (name: string) => readFileSync(join(cwd, name), 'utf8');

const start = (line: string, ...nodeFlags: string[]) =>
  spawn(process.execPath, [...nodeFlags, resolve('dist/cli.cjs'), 'export', ...line.split(' ')], { cwd });

async function feederExport(line: string, ...nodeFlags: string[]) {
  const child = start(line, ...nodeFlags);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { status, stdout, stderr };
}

describe.concurrent('export', () => {
  test('writes to standard output', async () => {
    const stdout = written(feederOf(SMALL), 'mps', 'relaxed');
    expect(await feederExport('small.feeder --to mps --model relaxed')).toEqual({ status: 0, stdout, stderr: '' });
  });

  test('writes the network to a file', async () => {
    expect(await feederExport('study.feeder --to matpower -o grid.m')).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(contents('grid.m')).toMatch(/^function mpc = grid\n/);
  });

  test('warns of limits that cannot be met', async () => {
    const { status, stdout, stderr } = await feederExport('heavy.feeder --to lp');
    expect([status, stdout.endsWith('End\n')]).toEqual([0, true]);
    expect(stderr).toMatch(/^warning: No setting meets the limits/);
  });

  test.each([
    ['bad.feeder --to lp -o old.lp', 1, /bad\.feeder:2:/],
    ['small.feeder --to lp -o soft', 2, /is an input/],
    ['small.feeder --to lp -o hard', 2, /is an input/],
    ['study.feeder --to lp -o ./network.feeder', 2, /is an input/],
    ['small.feeder --to lp -o missing/new.lp', 2, /cannot write missing\/new\.lp: no such file/],
    ['small.feeder --to matpower --model exact', 2, /does not apply/],
    ['small.feeder --to gams', 2, /text, lp, mps, cvxpy, matpower/],
  ])('refuses %s, and changes no file', async (line, status, message) => {
    expect(await feederExport(line)).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
    for (const [name, content] of Object.entries(FILES)) expect(contents(name)).toBe(content);
    expect(readdirSync(cwd)).not.toContain('missing');
  });

  test('refuses a model that would not fit in memory', async () => {
    const { status, stderr } = await feederExport('year.feeder --to lp', '--max-old-space-size=64');
    expect([status, stderr]).toEqual([2, expect.stringContaining('max-old-space-size')]);
  });

  test('ends quietly when the reader goes', async () => {
    const child = start('long.feeder --to lp');
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]]);
  });
});
