import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

/** Each folder of server/src, with the folders that it may import. These know nothing of Node, Langium or the editor. */
const PURE = {
  network: [],
  diagnostics: ['network', 'engine'],
  engine: ['network', 'diagnostics'],
};
const pure = Object.keys(PURE);
const EDGES = {
  codegen: pure,
  formats: [...pure, 'codegen'],
  language: [...pure, 'formats'],
  present: pure,
  studies: [...pure, 'codegen', 'formats', 'present'],
  hosts: [...pure, 'codegen', 'formats', 'language', 'present', 'studies'],
};
const LAYERS = { ...PURE, ...EDGES };

const VSCODE = { regex: '^vscode$', message: 'Only client/src imports vscode.' };
const HIGHS = { regex: '^highs(/|$)', message: 'Only server/src/engine/lp knows HiGHS.' };
const NODE = { regex: `^(node:.*|${builtinModules.join('|')})$`, message: 'This layer knows nothing of Node.' };
const EDITOR = { regex: '^(langium|vscode-)', message: 'This layer knows nothing of Langium or the editor.' };
const ONE_FLOW = { regex: '/(un)?balanced/', message: 'This folder serves both power flows.' };

function againstTheFlow(layer) {
  const barred = [...Object.keys(LAYERS), 'client'].filter((name) => name !== layer && !LAYERS[layer].includes(name));
  return {
    regex: `^([.][.]/)+(${barred.join('|')})/`,
    message: `${layer} may import ${LAYERS[layer].join(', ') || 'no other folder'}.`,
  };
}

/** Bars the patterns in `import … from` and in `import(…)`, which no-restricted-imports does not see. */
function bar(files, patterns) {
  const lazy = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\x2f')}/]`,
    message,
  }));
  return {
    files,
    rules: { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-syntax': ['error', ...lazy] },
  };
}

export default defineConfig(
  globalIgnores(['dist', 'out', '.cache', '.vscode-test', 'server/src/language/generated']),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-explicit-any': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['client/webview/**', 'test/workbench/**', 'test/panel/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['server/**/*.ts', 'client/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  bar(['server/src/**'], [VSCODE, HIGHS]),
  bar(['client/src/**'], [HIGHS]),
  bar(['client/webview/**'], [VSCODE, HIGHS, NODE, EDITOR]),
  Object.keys(EDGES).map((layer) => bar([`server/src/${layer}/**`], [VSCODE, HIGHS, againstTheFlow(layer)])),
  pure.map((layer) => bar([`server/src/${layer}/**`], [VSCODE, HIGHS, NODE, EDITOR, againstTheFlow(layer)])),
  // The core and the searches serve both power flows, so they may know neither.
  bar(
    ['server/src/engine/{core,search,controls}/**'],
    [VSCODE, HIGHS, NODE, EDITOR, againstTheFlow('engine'), ONE_FLOW],
  ),
  bar(['server/src/engine/lp/**'], [VSCODE, NODE, EDITOR, againstTheFlow('engine'), ONE_FLOW]),
  {
    files: pure.map((layer) => `server/src/${layer}/**`),
    rules: { 'no-console': 'error', 'no-restricted-globals': ['error', 'process', 'window', 'document'] },
  },
);
