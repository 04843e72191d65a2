import { expect, it } from 'vitest';
import type { DocumentSymbol, FoldingRange, SemanticTokens, TextEdit } from 'vscode-languageserver';
import { editorWith, NETWORK } from './support.js';

it('outlines the statements', async () => {
  const editor = await editorWith();
  await editor.open('a.feeder', `feeder "A town"\n${NETWORK}lod\nline\nbus ""\nlimit voltage 0.9..1.1 pu`);
  const symbols = await editor.request<DocumentSymbol[]>('documentSymbol', 'a.feeder');
  expect(symbols.map(({ name, detail }) => `${name}: ${detail}`)).toEqual([
    'A town: feeder',
    'sub: source',
    'L1: line sub -> mill',
    'T1: ltc mill -> farm',
    'D1: load at farm',
    'line: ',
    'bus: ""',
    'limit: voltage 0.9..1.1 pu',
  ]);
});

it('folds paragraphs, lists, comments and regions', async () => {
  const editor = await editorWith();
  await editor.open(
    'a.feeder',
    `/* a\nb */\n\n// #region all\n// The network\n${NETWORK}profile p = [\n1,\n2]\n\n// #endregion`,
  );
  const ranges = await editor.request<FoldingRange[]>('foldingRange', 'a.feeder');
  expect(ranges).toEqual([
    { startLine: 0, endLine: 1, kind: 'comment' },
    { startLine: 3, endLine: 13, kind: 'region' },
    { startLine: 4, endLine: 11 },
    { startLine: 9, endLine: 11 },
  ]);
});

it('colours a word by where it stands', async () => {
  const editor = await editorWith();
  await editor.open('a.feeder', 'load line at 007 p=1kW model=power profile=load zz=');
  const { data } = await editor.request<SemanticTokens>('semanticTokens/full', 'a.feeder');
  const types = data.filter((_, index) => index % 5 === 3);
  expect(types.map((type) => editor.capabilities.semanticTokensProvider?.legend.tokenTypes[type]).join(' ')).toBe(
    'keyword function keyword variable property number type property enumMember property class',
  );
});

it('formats a document, or some of its lines', async () => {
  const editor = await editorWith();
  const format = async (method: string, params: object) => {
    await editor.open('a.feeder', 'BUS  a x=1 y=2\r\nbus long  x=1 y=2');
    const options = { tabSize: 2, insertSpaces: true };
    const edits = await editor.request<TextEdit[]>(method, 'a.feeder', { options, ...params });
    await editor.apply({ changes: { [editor.uriOf('a.feeder')]: edits } });
    return editor.textOf('a.feeder');
  };
  expect(await format('formatting', {})).toBe('bus a    x=1 y=2\r\nbus long x=1 y=2\r\n');
  const range = { start: { line: 0, character: 0 }, end: { line: 1, character: 0 } };
  expect(await format('rangeFormatting', { range })).toBe('bus a    x=1 y=2\r\nbus long  x=1 y=2');
});

it('answers every request at every place of a half-typed text', async () => {
  const editor = await editorWith();
  const lines = [
    'line L1 ->',
    'ltc "T',
    'load at p= =1 zip=[',
    'limit moves on ,',
    'minimize * 2',
    'include',
    'conductor c',
    'profile p from',
    '] = ..',
  ];
  await editor.open('a.feeder', lines.join('\n'));
  for (const [line, text] of lines.entries()) {
    for (let character = 0; character <= text.length; character++) {
      const position = { line, character };
      const params = { position, range: { start: position, end: position }, context: { diagnostics: [] } };
      const answers = ['completion', 'hover', 'definition', 'references', 'codeAction'].map((method) =>
        editor.request(method, 'a.feeder', params),
      );
      await expect(Promise.all(answers)).resolves.toHaveLength(5);
    }
  }
});
