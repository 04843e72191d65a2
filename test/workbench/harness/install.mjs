// Installs the workbench that the tests drive: code-server, which is VS Code as an npm package, and a browser.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const CODE_SERVER = 'code-server@4.100.3';

export const root = fileURLToPath(new URL('../../..', import.meta.url));
const home = resolve(process.env.FEEDER_WORKBENCH ?? join(root, '.cache/workbench'));
export const codeServerEntry = join(home, 'node_modules/code-server/out/node/entry.js');

export function findOnPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function findBrowser() {
  return process.env.FEEDER_BROWSER ?? findOnPath('chromium', 'chromium-browser', 'google-chrome');
}

export function installSystemPackages(needsCompiler) {
  const missing = [
    !findBrowser() && 'chromium',
    !findOnPath('rg') && 'ripgrep',
    needsCompiler && !(findOnPath('g++') && findOnPath('make')) && 'build-essential',
    needsCompiler && !findOnPath('python3') && 'python3',
  ].filter(Boolean);
  if (missing.length === 0) return;
  if (!findOnPath('apt-get') || process.getuid?.() !== 0) {
    throw new Error(`The browser tests need ${missing.join(', ')}. Install them and run this again.`);
  }
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  execFileSync('apt-get', ['update'], options);
  execFileSync('apt-get', ['install', '-y', '--no-install-recommends', ...missing], options);
}

function installCodeServer() {
  // Native modules are compiled against the headers that came with Node, so only the npm registry is needed.
  const nodeHome = dirname(dirname(process.execPath));
  const headers = existsSync(join(nodeHome, 'include/node')) ? { npm_config_nodedir: nodeHome } : {};
  const env = { ...process.env, ...headers, npm_config_build_from_source: 'true' };
  const npm = (command, cwd) => execSync(`npm ${command} --no-audit --no-fund`, { cwd, env, stdio: 'inherit' });
  const vscode = join(home, 'node_modules/code-server/lib/vscode');

  rmSync(join(home, 'node_modules'), { recursive: true, force: true });
  mkdirSync(home, { recursive: true });
  if (!existsSync(join(home, 'package.json'))) writeFileSync(join(home, 'package.json'), '{ "private": true }\n');
  npm(`install --save-exact --ignore-scripts ${CODE_SERVER}`, home);
  npm('rebuild argon2', home);
  npm('install --omit=dev --ignore-scripts', vscode);
  npm('rebuild @vscode/spdlog native-watchdog', vscode);
  symlinkSync('node_modules', join(vscode, 'node_modules.asar'));
  const ripgrep = join(vscode, 'node_modules/@vscode/ripgrep/bin');
  mkdirSync(ripgrep, { recursive: true });
  symlinkSync(findOnPath('rg'), join(ripgrep, 'rg'));
}

export function installWorkbench() {
  const stamp = join(home, `${CODE_SERVER}-node${process.versions.modules}.installed`);
  installSystemPackages(!existsSync(stamp));
  if (existsSync(stamp)) return;
  installCodeServer();
  writeFileSync(stamp, '');
}
