import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const STAMP = 'server/src/language/generated/stamp';

/** Runs Langium's generator, unless nothing that it reads has changed. */
export function generateParser() {
  if (!existsSync('langium-config.json')) return;
  const grammars = readdirSync('grammar').filter((name) => name.endsWith('.langium'));
  const hash = createHash('sha256');
  for (const path of ['langium-config.json', 'package-lock.json', ...grammars.map((name) => `grammar/${name}`)]) {
    hash.update(readFileSync(path));
  }
  const stamp = hash.digest('hex');
  const generated = existsSync('server/src/language/generated/grammar.ts');
  if (generated && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp) return;
  try {
    execFileSync(process.execPath, ['node_modules/langium-cli/bin/langium.js', 'generate'], { encoding: 'utf8' });
  } catch (error) {
    console.error(error.stdout);
    process.exit(1);
  }
  writeFileSync(STAMP, stamp);
}
