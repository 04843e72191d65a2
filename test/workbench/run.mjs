// Usage: npm run test:workbench [-- FILTER...]. The arguments go to vitest.
import { spawnSync } from 'node:child_process';
import { root } from './harness/install.mjs';
import { prepare } from './harness/prepare.mjs';

prepare();
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/workbench/vitest.config.ts'];
const { status } = spawnSync(process.execPath, [...vitest, ...process.argv.slice(2)], { cwd: root, stdio: 'inherit' });
process.exitCode = status ?? 1;
