import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const forNode = (entry, name) => ({
  entryPoints: [entry],
  outfile: `dist/${name}.cjs`,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  external: ['vscode'],
  // The ES module build of HiGHS cannot run inside a CommonJS bundle.
  alias: { highs: './node_modules/highs/build/highs.js' },
});

/** Leaves out the lazy parts of every study that a host never loads, such as `run` where a worker does the running. */
function withoutStudyParts(...parts) {
  const filter = new RegExp(`^[.]/(${parts.join('|')})[.]js$`);
  const isStudy = (file) => /[\\/]studies[\\/][^\\/]+[\\/]study\.ts$/.test(file);
  const setup = (build) =>
    build.onResolve({ filter }, ({ importer }) => (isStudy(importer) ? { external: true } : null));
  return { plugins: [{ name: 'without-study-parts', setup }] };
}

/** A thread that shares a study's work loads no other lazy part of any study. */
function onlyStudyPieces() {
  const isStudy = (file) => /[\\/]studies[\\/]([^\\/]+[\\/]study|study-kind)\.ts$/.test(file);
  const setup = (build) =>
    build.onResolve({ filter: /^[.]/ }, ({ importer, kind, path }) =>
      kind === 'dynamic-import' && isStudy(importer) && path !== './pieces.js' ? { external: true } : null,
    );
  return { plugins: [{ name: 'only-study-pieces', setup }] };
}

export const BUNDLES = {
  cli: forNode('server/src/hosts/cli/main.ts', 'cli'),
  index: { ...forNode('server/src/index.ts', 'index'), ...withoutStudyParts('text') },
  server: forNode('server/src/hosts/lsp/main.ts', 'server'),
  worker: { ...forNode('server/src/hosts/worker/main.ts', 'worker'), ...withoutStudyParts('text') },
  periods: { ...forNode('server/src/hosts/worker/periods-main.ts', 'periods'), ...onlyStudyPieces() },
  extension: { ...forNode('client/src/extension.ts', 'extension'), ...withoutStudyParts('run', 'text', 'pieces') },
  webview: { entryPoints: ['client/webview/main.ts'], outfile: 'dist/webview.js', format: 'iife', target: 'es2022' },
};

/** Makes one bundle, and returns the paths of the files that went into it. */
export async function bundle(name, debug = false) {
  const { metafile } = await build({
    ...BUNDLES[name],
    bundle: true,
    minifyWhitespace: !debug,
    minifySyntax: !debug,
    sourcemap: debug,
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  });
  // One copy of the library serves `import` and `require`, so its classes are the same in both.
  if (name === 'index') writeFileSync('dist/index.mjs', "export * from './index.cjs';\n");
  return Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
}
