import { expect, it } from 'vitest';
import type { DocumentHighlight, DocumentLink, Location, LocationLink, WorkspaceEdit } from 'vscode-languageserver';
import type { Editor } from './client.js';
import { editorWith, LIMIT, NETWORK } from './support.js';

const SHARED = `${NETWORK}load D2 at mill p=1 kW pf=1 profile=day // mill\n`;
const STUDY = 'include "nets/town.feeder"\nprofile day = [1]\nprofile own = [1]\n';
const files = {
  'nets/town.feeder': SHARED,
  'summer.feeder': `${STUDY}limit voltage 0.5..1.5 pu at mill\nlimit moves 40 on T1\n`,
  'winter.feeder': `${STUDY}${LIMIT}line L7 mill -> dam r=1 ohm x=1 ohm\n`,
  'unrelated.feeder': NETWORK,
};

/** Opens the file with the cursor on the last place where the word stands outside a comment. */
async function cursorOn(editor: Editor, name: string, word: string) {
  const text = editor.textOf(name);
  const at = text.replace(/\/\/.*/, (comment) => ' '.repeat(comment.length)).lastIndexOf(word);
  return { position: await editor.openAt(name, `${text.slice(0, at)}|${text.slice(at)}`) };
}

async function rename(editor: Editor, name: string, word: string, newName: string) {
  const edit = await editor.request<WorkspaceEdit>('rename', name, {
    ...(await cursorOn(editor, name, word)),
    newName,
  });
  await editor.apply(edit);
  return Object.keys(files).filter((file) => edit.changes?.[editor.uriOf(file)]);
}

it('goes to definitions across includes, in both directions', async () => {
  const editor = await editorWith({ files });
  const definitions = async (name: string, word: string) => {
    const links = await editor.request<LocationLink[]>('definition', name, await cursorOn(editor, name, word));
    return links.map(({ targetUri, targetRange }) => [targetUri.split('/').at(-1), targetRange.start.line]);
  };
  expect(await definitions('summer.feeder', 'mill')).toEqual([['town.feeder', 1]]);
  expect(await definitions('summer.feeder', 'T1')).toEqual([['town.feeder', 2]]);
  expect(await definitions('summer.feeder', 'nets')).toEqual([['town.feeder', 0]]);
  expect(await definitions('nets/town.feeder', 'day')).toEqual([
    ['summer.feeder', 1],
    ['winter.feeder', 1],
  ]);
});

it('takes the branch that feeds a bus as its definition, however that was typed', async () => {
  const editor = await editorWith();
  const position = await editor.openAt(
    'a.feeder',
    `line A 3 -> |2 r=1 ohm x=1 ohm\nline B 2 -> 1 r=1 ohm x=1 ohm\nsource 1 base=1 kV`,
  );
  expect(await editor.request('definition', 'a.feeder', { position })).toMatchObject([
    { targetRange: { start: { line: 1 } } },
  ]);
});

it('finds references, highlights and links', async () => {
  const editor = await editorWith({ files });
  const at = await cursorOn(editor, 'nets/town.feeder', 'mill');
  const references = (includeDeclaration: boolean) =>
    editor.request<Location[]>('references', 'nets/town.feeder', { ...at, context: { includeDeclaration } });
  expect((await references(true)).map(({ uri, range }) => editor.textOf(uri, range))).toEqual(Array(5).fill('mill'));
  expect(await references(false)).toHaveLength(4);
  const highlights = await editor.request<DocumentHighlight[]>('documentHighlight', 'nets/town.feeder', at);
  expect(highlights.map(({ range }) => range.start.line)).toEqual([1, 2, 4]);
  await editor.open('summer.feeder');
  const links = await editor.request<DocumentLink[]>('documentLink', 'summer.feeder');
  expect(links.map(({ target }) => target)).toEqual([editor.uriOf('nets/town.feeder')]);
});

it.each([
  ['nets/town.feeder', 'mill', ['nets/town.feeder', 'summer.feeder', 'winter.feeder']],
  ['summer.feeder', 'mill', ['nets/town.feeder', 'summer.feeder', 'winter.feeder']],
  ['summer.feeder', 'day', ['nets/town.feeder', 'summer.feeder', 'winter.feeder']],
  ['summer.feeder', 'own', ['summer.feeder']],
  ['nets/town.feeder', 'T1', ['nets/town.feeder', 'summer.feeder']],
])('renames from %s the name %s wherever it means the same', async (name, word, changed) => {
  const editor = await editorWith({ files });
  expect(await rename(editor, name, word, 'old "one"')).toEqual(changed);
  expect(editor.textOf(name)).toContain('"old \\"one\\""');
  expect(editor.textOf('nets/town.feeder')).toContain('// mill');
  for (const study of ['summer.feeder', 'winter.feeder']) {
    await editor.open(study);
    await editor.expectCodes(study).toEqual([]);
  }
});

it('renames in a study of which the editor has not told', async () => {
  const editor = await editorWith({ files });
  await editor.open('summer.feeder');
  await editor.diagnostics('summer.feeder');
  editor.write('deep/new.feeder', 'include "../summer.feeder"\nbus mill');
  await rename(editor, 'nets/town.feeder', 'mill', 'loads');
  expect(editor.textOf('deep/new.feeder')).toContain('bus "loads"');
});

it('renames a conductor, and not a bus of the same name', async () => {
  const editor = await editorWith({ files: { 'a.feeder': 'conductor c\nline L"a"->c conductor=c' } });
  await rename(editor, 'a.feeder', 'c', '"4/0"');
  await rename(editor, 'a.feeder', '"a"', 'b');
  expect(editor.textOf('a.feeder')).toBe('conductor "4/0"\nline L"b"->c conductor="4/0"');
});

it.each([
  ['mill', 'farm', "'farm' already names a bus, on line 3 of town.feeder"],
  ['mill', 'dam', 'line 5 of winter.feeder'],
  ['T1', 'D1', 'already names an element'],
  ['mill', ' ', 'empty'],
  ['limit', 'x', 'Only a bus'],
])('refuses to rename %s to "%s"', async (word, newName, reason) => {
  await expect(rename(await editorWith({ files }), 'summer.feeder', word, newName)).rejects.toThrow(reason);
});

it('ends on files that include each other', async () => {
  const editor = await editorWith({
    files: { 'a.feeder': 'include "b.feeder"\nbus x1', 'b.feeder': 'include "a.feeder"\nbus x1' },
  });
  await rename(editor, 'a.feeder', 'x1', 'y');
  expect(editor.textOf('b.feeder')).toContain('bus y');
});

it('follows a cross-reference after its declaration has moved in an included file', async () => {
  const editor = await editorWith({ files });
  const at = await cursorOn(editor, 'summer.feeder', 'T1');
  const line = async () =>
    (await editor.request<LocationLink[]>('definition', 'summer.feeder', at))[0].targetRange.start.line;
  expect(await line()).toBe(2);
  await editor.open('nets/town.feeder', `\n${SHARED}`);
  expect(await line()).toBe(3);
  await editor.open('nets/town.feeder', `\n\n${SHARED}`);
  expect(await line()).toBe(4);
});

it("renames a control's device, and the bus that it senses", async () => {
  const editor = await editorWith({
    files: { 'a.feeder': `${NETWORK}regcontrol T1 setpoint=120 V band=2 V bus=mill\n` },
  });
  await rename(editor, 'a.feeder', 'mill', 'dam');
  await rename(editor, 'a.feeder', 'T1', 'R');
  expect(editor.textOf('a.feeder')).toContain('regcontrol R setpoint=120 V band=2 V bus=dam');
  expect(editor.textOf('a.feeder')).not.toMatch(/mill|T1/);
});
