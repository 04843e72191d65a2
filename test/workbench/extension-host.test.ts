// Runs the Mocha suite of test/extension inside VS Code's extension host.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { runTests } from '@vscode/test-electron';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { findDesktop } from './harness/desktop.mjs';
import { root } from './harness/install.mjs';
import { Workbench } from './harness/workbench.mjs';

const suiteFolder = join(root, '.cache/extension-tests');
const paths = { extensionDevelopmentPath: resolve(root), extensionTestsPath: join(suiteFolder, 'index.cjs') };

function runOnDesktop(vscodeExecutablePath: string): Promise<number> {
  const home = mkdtempSync(join(tmpdir(), 'feeder-desktop-'));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  cpSync(join(root, 'examples'), join(home, 'feeders'), { recursive: true });
  const launchArgs = [join(home, 'feeders'), '--disable-extensions', `--user-data-dir=${join(home, 'user')}`];
  return runTests({ ...paths, vscodeExecutablePath, launchArgs });
}

async function runInWorkbench(): Promise<number> {
  const workbench = await Workbench.start({ installed: false });
  onTestFinished(() => workbench.stop());
  let finish: (status: number) => void;
  const status = new Promise<number>((resolve) => (finish = resolve));
  await workbench.page.exposeFunction('codeAutomationLog', (_type: string, parts: unknown[]) => {
    const line = parts.join(' ');
    // Mocha indents its report, which tells it from the workbench's own log.
    if (/^\s|^Error/.test(line)) process.stdout.write(`${line}\n`);
  });
  await workbench.page.exposeFunction('codeAutomationExit', (code: number) => finish(code));
  await workbench.visit(paths);
  return status;
}

test('the extension-host suite passes', async () => {
  rmSync(suiteFolder, { recursive: true, force: true });
  await build({
    entryPoints: ['test/extension/index.ts', 'test/extension/*.test.ts'],
    outdir: suiteFolder,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    packages: 'external',
  });
  const desktop = await findDesktop();
  expect(await (desktop ? runOnDesktop(desktop) : runInWorkbench())).toBe(0);
});
