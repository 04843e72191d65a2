// Usage: node scripts/build.mjs [--debug] [TARGET...]. Without targets it builds all that is shipped.
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { BUNDLES, bundle } from './build/bundles.mjs';
import { generateParser } from './build/parser.mjs';
import { writeNotices } from './build/notices.mjs';
import { writeTypes } from './build/types.mjs';

const TARGETS = [...Object.keys(BUNDLES), 'types', 'parser'];

const { values, positionals } = parseArgs({ options: { debug: { type: 'boolean' } }, allowPositionals: true });
const unknown = positionals.find((name) => !TARGETS.includes(name));
if (unknown) {
  console.error(`There is no target "${unknown}". The targets are ${TARGETS.join(', ')}.`);
  process.exit(2);
}
const everything = positionals.length === 0;
const targets = everything ? TARGETS : positionals;

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
if (everything) rmSync('dist', { recursive: true, force: true });
mkdirSync('dist', { recursive: true });
copyFileSync('node_modules/highs/build/highs.wasm', 'dist/highs.wasm');
await generateParser();

const bundling = Promise.all(targets.filter((name) => name in BUNDLES).map((name) => bundle(name, values.debug)));
try {
  const [inputs] = await Promise.all([bundling, targets.includes('types') && writeTypes()]);
  if (everything) writeNotices(inputs.flat());
} catch (error) {
  // esbuild has printed its own errors.
  if (!error.errors) console.error(error.stdout || error);
  process.exitCode = 1;
}
