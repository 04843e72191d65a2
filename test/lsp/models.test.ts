// A study that includes another tool's model.
import { expect, test } from 'vitest';
import type { CompletionList, LocationLink } from 'vscode-languageserver';
import { DSS } from '../language/models.js';
import { editorWith, LIMIT, NETWORK } from './support.js';

const STUDY = `include "Master.dss"\n${LIMIT}`;

test("a model's notes show on the include, and its names are completed and gone to, but not renamed", async () => {
  const editor = await editorWith({ files: DSS });
  let position = await editor.openAt('study.feeder', `${STUDY}hold ba|nk`);
  expect(await editor.diagnostics('study.feeder')).toContainEqual(
    expect.objectContaining({ code: 'import-left-out', message: expect.stringMatching(/^In Master.dss: Left out/) }),
  );
  const targets = async () =>
    (await editor.request<LocationLink[]>('definition', 'study.feeder', { position })).map(
      ({ targetUri, targetRange }) => [targetUri, targetRange.start.line + 1],
    );
  expect(await targets()).toEqual([[editor.uriOf('Master.dss'), 8]]);
  await expect(editor.request('rename', 'study.feeder', { position, newName: 'c' })).rejects.toThrow(/never edited/);

  position = await editor.openAt('study.feeder', `${STUDY}limit voltage 0.8..1.1 pu at fa|rm`);
  expect(await targets()).toEqual([[editor.uriOf('lines.dss'), 2]]);

  position = await editor.openAt('study.feeder', `${STUDY}hold |`);
  const { items } = await editor.request<CompletionList>('completion', 'study.feeder', { position });
  expect(items.map(({ label }) => label).sort()).toEqual(['all', 'bank', 'reg']);
});

test('a change on disk to a file that the model redirects to is followed', async () => {
  const editor = await editorWith({ files: DSS });
  await editor.open('study.feeder', STUDY);
  await editor.expectCodes('study.feeder').toContain('import-left-out');
  editor.write('lines.dss', DSS['lines.dss'].replace('r1=10', 'r1=ten'));
  await editor.expectCodes('study.feeder').toEqual(['include-errors']);
  const [{ relatedInformation }] = await editor.diagnostics('study.feeder');
  expect(relatedInformation).toMatchObject([{ location: { uri: editor.uriOf('lines.dss') } }]);
});

test('in an untrusted workspace a model does not lead outside it', async () => {
  const other = await editorWith({ files: DSS });
  const files = { 'Master.dss': DSS['Master.dss'].replace('lines.dss', `"${other.folder}/lines.dss"`) };
  for (const trusted of [true, false]) {
    const editor = await editorWith({ files, trusted });
    await editor.open('study.feeder', STUDY);
    await editor.expectCodes('study.feeder').toContain(trusted ? 'import-left-out' : 'include-errors');
  }
});

test.each([
  ['minimize 2 * losses // a remark\n', 6, 0, 'minimize 2 * losses + curtailment // a remark\n'],
  ['', 5, 1, 'minimize losses + 0 * curtailment\n'],
])('the warning of free curtailment has two fixes (%#)', async (objective, line, choice, fixed) => {
  const editor = await editorWith();
  const network = `${NETWORK}${LIMIT}pv P at farm size=50 kVA p=40 kW\n`;
  await editor.open('a.feeder', network + objective);
  await editor.apply((await editor.actionsOn('a.feeder', line))[choice].edit);
  expect(editor.textOf('a.feeder')).toBe(network + fixed);
  await editor.expectCodes('a.feeder').toEqual([]);
});
