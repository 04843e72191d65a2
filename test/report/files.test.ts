// `feeder solve --html` and `--csv`, through the built command.
import { execFile } from 'node:child_process';
import { linkSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { NETWORK, SMALL, STUDY } from '../extension/feeders.js';
import { folderOf } from '../library/feeders.js';

const PROFILE = 'load\n1\n';
const cwd = folderOf({
  'small.feeder': SMALL,
  'bad.feeder': 'nonsense',
  'network.txt': NETWORK,
  'small-results.csv': PROFILE,
  'study.feeder': `include "network.txt"\n${STUDY}profile p from "small-results.csv" column="load"\n`,
});
const read = (name: string) => readFileSync(join(cwd, name), 'utf8');

function solve(...args: string[]): Promise<{ status: number; output: string }> {
  const command = [resolve('dist/cli.cjs'), 'solve', '--method', 'search', ...args];
  return new Promise((done) =>
    execFile(process.execPath, command, { cwd }, (error, stdout, stderr) =>
      done({ status: Number(error?.code ?? 0), output: stdout + stderr }),
    ),
  );
}

test('it writes both files and prints their paths, and the report names no folder', async () => {
  const { status, output } = await solve(join(cwd, 'study.feeder'), '--html', 'r.html', '--csv', 'r.csv');
  expect(status).toBe(0);
  expect(output).toMatch(/Wrote .*[\\/]r\.html\nWrote .*[\\/]r\.csv\n$/);
  expect(read('r.csv')).toContain('"ltc","T1"');
  expect(read('r.html')).toContain('"taps":{"T1":8}');
  expect(read('r.html')).not.toContain(cwd);
});

test('several files go into a folder, and one with errors gets no report', async () => {
  mkdirSync(join(cwd, 'out'));
  expect((await solve('small.feeder', 'bad.feeder', 'study.feeder', '--csv', 'out', '--json')).status).toBe(1);
  expect(readdirSync(join(cwd, 'out')).sort()).toEqual(['small-results.csv', 'study-results.csv']);
});

test('a wildcard that no shell has expanded stands for its files', async () => {
  const { output } = await solve('s*.feeder', '--json');
  expect(output.match(/^\{"file":"[^"]*"/gm)).toEqual(['{"file":"small.feeder"', '{"file":"study.feeder"']);
});

linkSync(join(cwd, 'small.feeder'), join(cwd, 'alias.html'));

test.each([
  ['small.feeder study.feeder --html both.html', 'needs a folder'],
  ['--html study.feeder small.feeder', 'is a feeder'],
  ['small.feeder --html alias.html', 'is an input'],
  ['study.feeder --html network.txt', 'is an input'],
  ['small.feeder study.feeder --csv .', 'is an input'],
  ['small.feeder --html same --csv same', 'two reports'],
  ['small.feeder --html missing/r.html', 'no such file'],
])('solve %s is refused', async (args, reason) => {
  expect(await solve(...args.split(' '))).toEqual({ status: 2, output: expect.stringContaining(reason) });
  expect([read('small.feeder'), read('network.txt'), read('small-results.csv')]).toEqual([SMALL, NETWORK, PROFILE]);
});
