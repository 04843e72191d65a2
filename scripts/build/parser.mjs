// Generates all that follows from the grammar: Langium's parser, the lexer's table, highlighting and snippets.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const GENERATED = 'server/src/language/generated';
const STAMP = `${GENERATED}/stamp`;
const INPUTS = ['langium-config.json', 'package-lock.json', 'grammar/feeder.langium', 'scripts/generate/positions.ts'];

export async function generateParser() {
  await generateFromGrammar();
  const { textMateGrammar, snippets } = await load('editor');
  writeFileSync('grammar/feeder.tmLanguage.json', `${JSON.stringify(textMateGrammar(), null, 2)}\n`);
  writeFileSync('grammar/snippets.json', `${JSON.stringify(snippets(), null, 2)}\n`);
}

/** Langium's generator takes seconds, so it runs only when something that it reads has changed. */
async function generateFromGrammar() {
  const stamp = INPUTS.reduce((hash, path) => hash.update(readFileSync(path)), createHash('sha256')).digest('hex');
  const generated = existsSync(`${GENERATED}/grammar.ts`) && existsSync(`${GENERATED}/positions.ts`);
  if (generated && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp) return;
  // It would stop to ask about the files in its folder that it did not make.
  rmSync(GENERATED, { recursive: true, force: true });
  try {
    execFileSync(process.execPath, ['node_modules/langium-cli/bin/langium.js', 'generate'], { encoding: 'utf8' });
  } catch (error) {
    console.error(error.stdout);
    process.exit(1);
  }
  writeFileSync(`${GENERATED}/positions.ts`, (await load('positions')).positionsModule());
  writeFileSync(STAMP, stamp);
}

/** The generators are TypeScript, since they import the language's own modules. */
async function load(name) {
  const outfile = resolve(`.cache/generate/${name}.mjs`);
  const entryPoints = [`scripts/generate/${name}.ts`];
  await build({ entryPoints, outfile, bundle: true, platform: 'node', format: 'esm', packages: 'external' });
  return import(pathToFileURL(outfile).href);
}
