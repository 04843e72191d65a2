// These run the built command, as a user does.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, watch } from 'node:fs';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import { describe, expect, test, vi } from 'vitest';
import { contributes, version } from '../../package.json';
import { optionsOf } from '../../server/src/studies/options.js';
import { STUDY_NAMES, studyNamed } from '../../server/src/studies/registry.js';
import { overPeriods as scaled } from '../extension/feeders.js';
import { example, folderOf, FOUR_NODE, NO_UNIT, OVERLOADED } from '../library/feeders.js';

const overPeriods = (count: number) =>
  `${FOUR_NODE.replace('q=100 kvar', 'q=100 kvar profile=rise')}
profile rise = [${Array.from({ length: count }, (_, t) => 1 + t / count).join(', ')}]
horizon periods=${count} step=1 h`;

const cwd = folderOf({
  'good.feeder': FOUR_NODE,
  'bad.feeder': NO_UNIT,
  'heavy.feeder': OVERLOADED,
  'collapse.feeder': FOUR_NODE.replace('p=300 kW', 'p=300000 kW'),
  'phases.feeder': `feeder system=unbalanced\nsource 1 base=12 kV\nline L 1 -> 2 r=1 ohm x=1 ohm\nload D at 2 p=900 MW pf=1`,
  'budget.feeder': `${FOUR_NODE}\nlimit moves 2`,
  'case.m': 'mine',
  // The present settings meet this limit, so there is an answer soon after the solve begins.
  'year.feeder': scaled(`${readFileSync(example('69-node'), 'utf8')}\nlimit voltage 0.9..1.05 pu`, 400),
  'day.feeder': overPeriods(3),
  'long.feeder': overPeriods(3000),
  'names.feeder': `${FOUR_NODE.replace('T1', '__proto__')}\ncapacitor "C=1" at 4 q=100 kvar steps=2`,
});

const start = (...args: string[]) =>
  spawn(process.execPath, [resolve(import.meta.dirname, '../../dist/cli.cjs'), ...args], { cwd });

async function feeder(...args: string[]) {
  const child = start(...args);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  expect(stderr).not.toMatch(/^\s+at /m);
  return { status, stdout, stderr };
}

async function json(...args: string[]) {
  const { status, stdout } = await feeder(...args, '--json');
  const lines = stdout.trimEnd().split('\n');
  return { status, results: lines.map((line) => JSON.parse(line)) };
}

describe.concurrent('solve', () => {
  test('states the answer, and the taps beside the present ones', async () => {
    const { status, stdout, stderr } = await feeder('solve', example('69-node'));
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    // Baran and Wu give 225 kW for the feeder as it stands.
    expect(stdout).toMatch(/Proven optimal: losses are 190\.05 kW, down 34\.9\d kW \(15\.5 %\) from 22[45]\.\d\d kW/);
    expect(stdout).toMatch(/^T1 +1 -> 2 +-16\.\.16 +0 +8$/m);
    expect(stdout).toContain('SBTA iteration');
  });

  test('lists the periods of a horizon', async () => {
    const { stdout } = await feeder('solve', 'day.feeder', '--method', 'search');
    expect(stdout).toMatch(/^Period .* T1\n +1 .* 2\.56 .* 10\n +2 .*\n +3 /m);
  });

  test('carries on past bad files, and the lowest failing status wins', async () => {
    const files = ['heavy.feeder', 'missing.feeder', 'bad.feeder', 'good.feeder'];
    const { status, results } = await json('solve', ...files);
    expect(status).toBe(1);
    expect(results.map(({ file }) => file)).toEqual(files);
    expect(results.map((result) => result.status)).toEqual(['infeasible', 'invalid', 'invalid', 'optimal']);
    expect(results[3].objective).toBeCloseTo(2.56205, 5);
  });

  test('exits 3 on limits that cannot be met, and says why', async () => {
    const { status, stdout, stderr } = await feeder('solve', 'heavy.feeder');
    expect(status).toBe(3);
    expect(stdout).toContain('Infeasible');
    expect(stderr).toMatch(/^heavy\.feeder:\d+:1: error limit-infeasible: /);
  });
});

describe.concurrent('flow', () => {
  test('lists broken limits and exits 0', async () => {
    const { status, stdout } = await feeder('flow', example('69-node'));
    expect(status).toBe(0);
    expect(stdout).toMatch(/^bus 65 +0\.9092 pu +below 0\.95 pu$/m);
  });

  test('--set moves taps and capacitors, whatever their names', async () => {
    const { results } = await json('flow', 'names.feeder', '--set', '__proto__=-3', '--set', 'C=1=0');
    expect(Object.entries(results[0].periods[0].taps)).toEqual([['__proto__', -3]]);
    expect(results[0].periods[0].capacitors).toEqual({ 'C=1': 0 });
  });

  test('exits 4 where the voltage collapses', async () => {
    expect(await json('flow', 'collapse.feeder')).toMatchObject({ status: 4, results: [{ periods: [] }] });
  });

  test('sums up a long horizon, and sends all of it through a pipe on request', async () => {
    expect((await feeder('flow', 'long.feeder')).stdout).toMatch(/^ +3000 .* peak demand.*\n… and 2,998 more periods/m);
    expect((await json('flow', 'long.feeder')).results[0].periods).toHaveLength(3000);
  });

  test('ends quietly when the pipe is closed', async () => {
    const child = start('flow', 'long.feeder', '--json');
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]]);
  });
});

describe.concurrent('check', () => {
  test('shows each error at its place', async () => {
    const { status, stdout } = await feeder('check', 'bad.feeder', 'good.feeder');
    expect(status).toBe(1);
    expect(stdout).toMatch(/^bad\.feeder:2:\d+: error [a-z-]+: .*\n {2}2 \| line L1 .*\n {4}\| +\^+$/m);
    expect(stdout).toContain('good.feeder: no errors found');
  });

  test('exits 3 on limits that cannot be met', async () => {
    expect(await json('check', 'good.feeder', 'heavy.feeder')).toMatchObject({
      status: 3,
      results: [{ diagnostics: [] }, { diagnostics: [{ code: 'limit-infeasible' }] }],
    });
  });
});

describe.concurrent('usage', () => {
  test.for<[string, (string | undefined)[], string]>([
    ['solve --gap 0x1 a b', ['a', 'b'], 'a fraction'],
    ['solve a --time-limit -1', ['a'], 'above 0'],
    ['solve a --method guess', ['a'], 'sbta'],
    ['solve', [undefined], 'missing'],
    ['sovle a', ['a'], 'unknown command'],
    ['flow good.feeder --set T1=2.5', ['good.feeder'], 'whole number'],
    ['flow good.feeder --set T1=17', ['good.feeder'], '-16 to 16'],
    ['flow good.feeder --set T9=1', ['good.feeder'], 'The feeder has T1'],
  ])('%s exits 2, with JSON for each file', async ([line, files, message]) => {
    const { status, results } = await json(...line.split(' '));
    expect(status).toBe(2);
    expect(results.map(({ file }) => file)).toEqual(files);
    expect(results[0].diagnostics).toMatchObject([{ code: 'usage', message: expect.stringContaining(message) }]);
  });

  test('help and the version exit 0, and no command exits 2', async () => {
    expect(await feeder('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
    expect(await feeder('solve', '--help')).toMatchObject({ status: 0, stdout: expect.stringContaining('Examples:') });
    expect(await feeder()).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('Usage:') });
  });
});

describe.concurrent('compare', () => {
  test("sets the methods side by side, with the truth about a baseline's answer", async () => {
    const { status, stdout } = await feeder('compare', example('4-node-rounds-up'));
    expect(status).toBe(0);
    expect(stdout).toMatch(/^Method +sbta +search +published +rounding\nStatus +optimal +optimal +\w+ +violated$/m);
    expect(stdout).toMatch(/^T1 +8 +8 +8 +8\.68 → 9$/m);
    expect(stdout).toMatch(/^rounding: Bus 4 is at 1\.052 pu, above the limit/m);
  });

  test('gives one object for each file, and explains limits that cannot be met', async () => {
    const { status, results } = await json('compare', 'heavy.feeder', 'good.feeder');
    expect(status).toBe(3);
    expect(results[0].diagnostics.map(({ code }) => code)).toContain('limit-infeasible');
    expect(results[1].results.map(({ method }) => method)).toEqual(['sbta', 'search', 'published', 'rounding']);
  });
});

describe.concurrent('says no more than it knows, and loses nothing', () => {
  test('an unbalanced feeder that cannot carry its load is proven so, and the message says why', async () => {
    // A line of 1 ohm at 12 kV delivers at most 36 MW.
    const outcome = await feeder('check', 'phases.feeder');
    expect(outcome).toMatchObject({ status: 3, stdout: expect.stringMatching(/limit-infeasible: .*looks overloaded/) });
  });

  test('a check that runs out of time is not decided', async () => {
    const outcome = await feeder('check', 'heavy.feeder', '--time-limit', '1e-9');
    expect(outcome).toMatchObject({ status: 0, stdout: expect.stringContaining('but it is not decided') });
  });

  test('a move budget is a limit of the power flow too', async () => {
    const { stdout, stderr } = await feeder('flow', 'budget.feeder', '--set', 'T1=3');
    expect(stderr).toContain('T1 makes 3 moves, over the limit of 2.');
    expect(stdout).not.toContain('Every limit holds');
  });

  test.each([
    ['export good.feeder --to lp -o bad.feeder', 'bad.feeder is a feeder'],
    ['solve --html case.m good.feeder', 'case.m is a feeder'],
    ['solve good.feeder --rounding up', 'needs --method rounding'],
  ])('%s is wrong usage', async (line, words) => {
    expect(await feeder(...line.split(' '))).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  });

  test.skipIf(process.platform === 'win32')('Ctrl-C leaves no draft', async () => {
    const out = mkdtempSync(resolve(cwd, 'out-'));
    const watcher = watch(out, () => child.kill('SIGINT'));
    const child = start('export', 'long.feeder', '--to', 'mps', '-o', resolve(out, 'model.mps'));
    watcher.once('change', () => watcher.close());
    const [, signal] = await once(child, 'close');
    expect({ signal, left: readdirSync(out) }).toEqual({ signal: 'SIGINT', left: [] });
  });
});

describe.concurrent.skipIf(process.platform !== 'linux')('Ctrl-C', () => {
  /** Node waits for a signal in a thread that sleeps with all signals blocked. It starts with one such, for its inspector. */
  async function isListening(pid: number) {
    const waits = (task: string) =>
      /^State:\s+S.*^SigBlk:\s+ffff/ms.test(readFileSync(`/proc/${pid}/task/${task}/status`, 'utf8'));
    await vi.waitUntil(() => readdirSync(`/proc/${pid}/task`).filter(waits).length > 1, { timeout: 60_000 });
    // The handler is set just after the thread is started.
    await sleep(100);
  }

  async function listener(name: string, work: string) {
    const contents = `import { untilInterrupted } from './server/src/hosts/cli/interrupt.js';\n${work}`;
    const outfile = resolve(cwd, `${name}.cjs`);
    await build({ stdin: { contents, resolveDir: resolve('.') }, bundle: true, platform: 'node', outfile });
    return outfile;
  }

  test('prints the best answer so far, and leaves the later files', async () => {
    const child = start('solve', 'year.feeder', 'good.feeder', '--method', 'sbta', '--threads', '1', '--json');
    const output = Promise.all([text(child.stdout), once(child, 'close')]);
    await isListening(child.pid!);
    // Half a second of its own work, in clock ticks, whatever else the machine does.
    const ticks = () => Number(readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(' ')[13]);
    const enough = ticks() + 50;
    await vi.waitUntil(() => ticks() > enough, { timeout: 60_000 });
    child.kill('SIGINT');
    const [stdout, ending] = await output;
    const [first, second] = stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(first).toMatchObject({ status: 'feasible', periods: { length: 400 } });
    expect(second).toMatchObject({ file: 'good.feeder', diagnostics: [{ code: 'interrupted' }] });
    expect(ending).toEqual([4, null]);
  });

  test('a second time ends work that does not stop', async () => {
    const work = `untilInterrupted(Infinity, async (isInterrupted) => {
      const nap = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
      while (!isInterrupted()) nap();
      console.log('heard');
      for (;;) nap();
    });`;
    const child = spawn(process.execPath, [await listener('stubborn', work)]);
    await isListening(child.pid!);
    child.kill('SIGINT');
    await once(child.stdout, 'data');
    const again = setInterval(() => child.kill('SIGINT'), 100);
    expect(await once(child, 'close').finally(() => clearInterval(again))).toEqual([null, 'SIGINT']);
  });
});

test.each(STUDY_NAMES)('the manifest and the page have all that the study %s needs', (name) => {
  const kind = studyNamed(name);
  const settings = Object.entries(optionsOf(kind)).flatMap(([option, { isSetting }]) =>
    isSetting && kind.editor ? `feeder.${name}.${option}` : [],
  );
  expect(Object.keys(contributes.configuration.properties).filter((key) => key.startsWith(`feeder.${name}.`))).toEqual(
    settings,
  );
  expect(existsSync(`client/webview/studies/${name}.ts`)).toBe(Boolean(kind.editor ?? kind.files?.html));
  if (kind.editor) expect(contributes.commands.map(({ command }) => command)).toContain(kind.editor.command);
});
