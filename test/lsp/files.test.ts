import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { CompletionList } from 'vscode-languageserver';
import { TRUST_GRANTED, UNSAVED_FILE } from '../../server/src/hosts/lsp/protocol.js';
import { editorWith, LIMIT, NETWORK } from './support.js';

const STUDY = `include "network.feeder"\n${LIMIT}`;

it('marks a mistake in an untitled text, whose includes start at the workspace', async () => {
  const editor = await editorWith({ files: { 'network.feeder': NETWORK } });
  const name = 'untitled:Untitled-1';
  await editor.open(name, `${STUDY}load D at mill p=1 kWt pf=1`);
  const range = { start: { line: 2, character: 19 }, end: { line: 2, character: 22 } };
  expect(await editor.diagnostics(name)).toMatchObject([{ range, severity: 1, code: 'unit-unknown' }]);
  await editor.open(name, STUDY);
  await editor.expectCodes(name).toEqual([]);
});

it('follows an included file on disk and in the editor', async () => {
  const editor = await editorWith();
  await editor.open('study.feeder', STUDY);
  await editor.expectCodes('study.feeder').toEqual(['file-unreadable']);
  await editor.save('network.feeder', NETWORK);
  await editor.expectCodes('study.feeder').toEqual([]);
  await editor.open('network.feeder', `${NETWORK}lod`);
  await editor.expectCodes('study.feeder').toEqual(['include-errors']);
  await editor.expectCodes('network.feeder').toEqual(['statement-unknown']);
  await editor.close('network.feeder');
  await editor.expectCodes('study.feeder').toEqual([]);
  await editor.expectCodes('network.feeder').toEqual([]);
});

it('notices a change to a table that the editor does not watch', async () => {
  const editor = await editorWith({ files: { 'day.csv': 'load\n1\n2\n' } });
  await editor.open('a.feeder', `${NETWORK}${LIMIT}profile day from "day.csv"\nhorizon periods=3 loads=day`);
  await editor.expectCodes('a.feeder').toEqual(['profile-length']);
  editor.write('day.csv', 'load\n1\n2\n1\n');
  await editor.expectCodes('a.feeder').toEqual([]);
});

it('follows a table as it is typed in another editor', async () => {
  const editor = await editorWith({ files: { 'day.csv': 'load\n1\n2\n' } });
  await editor.open('a.feeder', `${NETWORK}${LIMIT}profile day from "day.csv"\nhorizon periods=3 loads=day`);
  await editor.expectCodes('a.feeder').toEqual(['profile-length']);
  const tell = (text?: string) =>
    editor.connection.sendNotification(UNSAVED_FILE, { uri: editor.uriOf('day.csv'), text });
  await tell('load\n1\n2\n1\n');
  await editor.expectCodes('a.feeder').toEqual([]);
  await tell();
  await editor.expectCodes('a.feeder').toEqual(['profile-length']);
});

describe('a file that studies include', () => {
  const PART = 'line L1 sub -> mill conductor=c length=1 km\nload D at mill p=1 kW pf=1 profile=day\n';
  const WHOLE = `${STUDY}source sub base=10 kV\nconductor c r=1 ohm/km x=1 ohm/km\nprofile day = [1]\n`;

  it('is checked as a part of them', async () => {
    const editor = await editorWith({ files: { 'study.feeder': WHOLE } });
    const position = await editor.openAt('network.feeder', PART.replace('L1', '|L1'));
    await editor.expectCodes('network.feeder').toEqual(['file-partial']);
    expect(JSON.stringify(await editor.request('hover', 'network.feeder', { position }))).toContain(
      'Flow from bus sub',
    );
    await editor.open('network.feeder', PART.replace('day', 'dya'));
    await editor.expectCodes('network.feeder').toEqual(['file-partial', 'profile-unknown']);
  });

  it('has its errors for as long as none does', async () => {
    const editor = await editorWith();
    await editor.open('network.feeder', PART);
    const alone = ['source-missing', 'conductor-unknown', 'profile-unknown'];
    await editor.expectCodes('network.feeder').toEqual(alone);
    await editor.open('study.feeder', WHOLE);
    await editor.expectCodes('network.feeder').toEqual(['file-partial']);
    await editor.open('study.feeder', '');
    await editor.expectCodes('network.feeder').toEqual(alone);
  });

  it('is not held to the default limit', async () => {
    const editor = await editorWith({ files: { 'study.feeder': STUDY } });
    await editor.open('network.feeder', NETWORK);
    await editor.expectCodes('network.feeder').toEqual([]);
  });
});

it('reads nothing outside an untrusted workspace, until it is trusted', async () => {
  const outside = (await editorWith({ files: { 'network.feeder': NETWORK } })).folder;
  const editor = await editorWith({ trusted: false, files: { 'network.feeder': NETWORK } });
  symlinkSync(outside, join(editor.folder, 'link'), 'junction');
  await editor.open('a.feeder', STUDY);
  await editor.expectCodes('a.feeder').toEqual([]);
  const suggestions = async (marked: string) => {
    const position = await editor.openAt('a.feeder', marked);
    return (await editor.request<CompletionList>('completion', 'a.feeder', { position })).items;
  };
  for (const folder of [outside, 'link']) {
    expect(await suggestions(`include "${folder}/|"`)).toEqual([]);
    expect(await suggestions(`include "${folder}/network.feeder"\nbus |`)).toEqual([]);
    await editor.open('a.feeder', `include "${folder}/network.feeder"\n${LIMIT}`);
    expect(await editor.diagnostics('a.feeder')).toMatchObject([
      { message: expect.stringContaining('outside the workspace') },
    ]);
  }
  await editor.connection.sendNotification(TRUST_GRANTED);
  await editor.expectCodes('a.feeder').toEqual([]);
});
