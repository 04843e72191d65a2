// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it there as a user would.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const scratch = mkdtempSync(join(tmpdir(), 'feeder install '));
const EXAMPLE = 'node_modules/feederlang/examples/69-node.feeder';
// Found by trying every setting.
const OPTIMUM = '190.05';

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'], timeout: 600_000 });

// `npm run` names npm's own script, which starts without a shell on every system.
const npm = (cwd, ...args) =>
  process.env.npm_execpath ? run(cwd, process.execPath, process.env.npm_execpath, ...args) : run(cwd, 'npm', ...args);

function packed() {
  npm(root, 'pack', '--pack-destination', scratch);
  const tarball = readdirSync(scratch).find((name) => name.endsWith('.tgz'));
  return join(scratch, tarball);
}

/** A repository of the working tree, so that changes not yet committed are tested too. */
function gitUrl() {
  const repository = mkdtempSync(join(tmpdir(), 'feeder-repository-'));
  process.on('exit', () => rmSync(repository, { recursive: true, force: true }));
  for (const file of run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  }
  const git = (...args) => run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args);
  git('init', '--quiet');
  git('add', '--all');
  git('commit', '--quiet', '--no-gpg-sign', '--no-verify', '--message', 'The working tree');
  return `git+${pathToFileURL(repository)}`;
}

const USE = `solve('${EXAMPLE}').then((result) => console.log(result.status, result.objective.toFixed(2)));`;
const TYPED_USE = `
import { check, flow, read, solve, type Diagnostic, type SolveResult, type Study } from 'feederlang';
export async function use(): Promise<[Diagnostic[], number]> {
  const study: Study = await read({ text: '' });
  const result: SolveResult = await solve(study, { method: 'search' });
  // @ts-expect-error There is no such method.
  await solve(study, { method: 'guess' });
  return [(await check(study)).diagnostics, (await flow(study, { settings: result.periods })).periods[0].lossesKw];
}`;

const CHECKS = {
  'the command': (project) => {
    const feeder = (...args) => npm(project, 'exec', '--no', '--', 'feeder', ...args);
    assert.equal(feeder('--version').trim(), version);
    assert.ok(feeder('solve', EXAMPLE).includes(`Proven optimal: losses are ${OPTIMUM} kW`));
  },
  import: (project) => runScript(project, 'use.mjs', `import { solve } from 'feederlang';\n${USE}`),
  require: (project) => runScript(project, 'use.cjs', `const { solve } = require('feederlang');\n${USE}`),
  'the types': (project) => {
    const files = ['use.mts', 'use.cts'];
    for (const file of files) writeFileSync(join(project, file), TYPED_USE);
    const flags = ['--noEmit', '--strict', '--module', 'node16', '--lib', 'es2022'];
    run(project, process.execPath, join(root, 'node_modules/typescript/bin/tsc'), ...flags, ...files);
  },
};

function runScript(project, file, text) {
  writeFileSync(join(project, file), text);
  assert.equal(run(project, process.execPath, file), `optimal ${OPTIMUM}\n`);
}

const count = { passed: 0, failed: 0 };

function attempt(name, action) {
  try {
    action();
    console.log(`ok    ${name}`);
    count.passed++;
    return true;
  } catch (error) {
    console.log(`FAIL  ${name}: ${error.message}\n${error.stdout ?? ''}`);
    count.failed++;
    return false;
  }
}

for (const [origin, specifier] of Object.entries({ tarball: packed, git: gitUrl })) {
  const project = join(scratch, origin);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }\n');
  const install = () => npm(project, 'install', '--no-audit', '--no-fund', '--prefer-offline', specifier());
  if (!attempt(`${origin}: install`, install)) continue;
  for (const [name, check] of Object.entries(CHECKS)) attempt(`${origin}: ${name}`, () => check(project));
}
rmSync(scratch, { recursive: true, force: true });
console.log(`${count.passed} passed, ${count.failed} failed`);
process.exitCode = count.failed > 0 ? 1 : 0;
