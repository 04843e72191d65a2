import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { codeServerEntry } from './install.mjs';

const QUIET = ['telemetry', 'update-check', 'getting-started-override', 'proxy'].map((name) => `--disable-${name}`);

/** Starts code-server on a free local port, with all its state in `home`. */
export async function startServer(home, { vsix, trusted }) {
  const env = { ...process.env, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, EXTENSIONS_GALLERY: '{}' };
  // In VS Code's own terminal this would hand the command to that window. PORT would override the free port.
  delete env.VSCODE_IPC_HOOK_CLI;
  delete env.PORT;
  const base = [codeServerEntry, '--user-data-dir', join(home, 'user'), '--extensions-dir', join(home, 'extensions')];
  if (vsix) execFileSync(process.execPath, [...base, '--install-extension', vsix], { env });

  const flags = ['--bind-addr', '127.0.0.1:0', '--auth', 'none', ...QUIET];
  if (trusted) flags.push('--disable-workspace-trust');
  const server = spawn(process.execPath, [...base, ...flags], { env, detached: true });
  const exited = once(server, 'exit');
  const endGroup = () => server.exitCode === null && process.kill(-server.pid, 'SIGKILL');
  process.once('exit', endGroup);

  let log = '';
  const url = await new Promise((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (chunk) => {
        log += chunk;
        const listening = /listening on (http:\S+)\s/.exec(log);
        if (listening) resolve(new URL(listening[1]));
      });
    }
    void exited.then(() => reject(new Error(`code-server ended:\n${log}`)));
  });
  async function stop() {
    process.off('exit', endGroup);
    endGroup();
    await exited;
  }
  return { url, stop };
}
