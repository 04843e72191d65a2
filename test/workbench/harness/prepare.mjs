import { execSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { installWorkbench, root } from './install.mjs';

export const vsix = join(root, '.cache/feeder.vsix');

/** Installs the workbench if need be, and packages the extension as it stands. */
export function prepare() {
  installWorkbench();
  mkdirSync(join(root, '.cache'), { recursive: true });
  execSync('npm run --silent package -- --out .cache/feeder.vsix', { cwd: root, stdio: ['ignore', 'ignore', 2] });
}
