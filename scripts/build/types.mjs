import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { promisify } from 'node:util';

/** Writes the declarations that the library's entry reaches, for `import` and for `require`. */
export async function writeTypes() {
  const all = mkdtempSync(join(tmpdir(), 'feeder-types-'));
  try {
    const tsc = ['node_modules/typescript/bin/tsc', '--project', 'scripts/build/tsconfig.types.json', '--outDir', all];
    await promisify(execFile)(process.execPath, tsc);
    const reached = new Set(['index.d.ts']);
    for (const file of reached) {
      cpSync(join(all, file), join('dist/types', file));
      for (const [, path] of readFileSync(join(all, file), 'utf8').matchAll(/(?:from |import\()['"](.*?)['"]/g)) {
        if (!path.startsWith('.')) throw new Error(`The library's ${file} needs ${path}, which its users do not have.`);
        reached.add(posix.join(posix.dirname(file), path.replace(/\.js$/, '.d.ts')));
      }
    }
  } finally {
    rmSync(all, { recursive: true });
  }
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
  for (const ending of ['mts', 'cts']) writeFileSync(`dist/index.d.${ending}`, "export * from './types/index.js';\n");
}
