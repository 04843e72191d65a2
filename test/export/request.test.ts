// The model through the language server's protocol.
import { fork } from 'node:child_process';
import { resolve } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { createMessageConnection, IPCMessageReader, IPCMessageWriter } from 'vscode-languageserver/node.js';
import { NETWORK, SMALL, STUDY } from '../extension/feeders.js';
import { startEditor, type Editor } from '../lsp/client.js';
import { feederOf, written } from './support.js';

let editor: Editor;
const changed: string[] = [];
beforeAll(async () => {
  editor = await startEditor({ files: { 'network.feeder': NETWORK } });
  editor.connection.onNotification('feeder/modelChanged', ({ textDocument }) => void changed.push(textDocument.uri));
});
afterAll(() => editor.stop());

const ask = (name: string, params = {}) =>
  editor.connection.sendRequest('feeder/model', { textDocument: { uri: editor.uriOf(name) }, ...params });

test('gives the model of the text as it stands, in each format', async () => {
  await editor.open('a.feeder', SMALL);
  expect(await ask('a.feeder')).toEqual({ text: written(feederOf(SMALL), 'text') });
  const edited = SMALL.replace('1000 kW', '900 kW');
  await editor.open('a.feeder', edited);
  for (const format of ['lp', 'mps', 'cvxpy']) {
    const text = written(feederOf(edited), format, 'relaxed');
    expect(await ask('a.feeder', { format, model: 'relaxed' })).toEqual({ text });
  }
});

test('tells when an included file changes', async () => {
  await editor.open('study.feeder', `include "network.feeder"\n${STUDY}`);
  expect(await ask('study.feeder')).toEqual({ text: written(feederOf(SMALL), 'text') });
  expect(changed).not.toContain(editor.uriOf('study.feeder'));
  await editor.save('network.feeder', NETWORK.replace('r=1 ohm', 'r=1'));
  await expect.poll(() => changed, { timeout: 30_000 }).toContain(editor.uriOf('study.feeder'));
  expect(await ask('study.feeder')).toEqual({
    reason: expect.stringMatching(/^Line 1 has an error.*network\.feeder, line 3/),
  });
});

test('says why there is no model', async () => {
  expect(await ask('closed.feeder')).toEqual({ reason: 'The feeder is not open.' });
  await editor.open('year.feeder', `${SMALL}horizon periods=8760 step=1 h`);
  expect(await ask('year.feeder', { format: 'lp' })).toEqual({ reason: expect.stringContaining('export --to lp') });
  await editor.close('year.feeder');
  await expect(ask('a.feeder', { format: 'gams' })).rejects.toThrow('one of text, lp, mps, cvxpy');
  await expect(ask('a.feeder', { model: 7 })).rejects.toThrow('one of exact, relaxed');
});

test('the built server answers other requests while it writes a large model', async () => {
  const server = fork(resolve('dist/server.cjs'), ['--node-ipc'], { execArgv: [] });
  onTestFinished(() => void server.kill());
  const connection = createMessageConnection(new IPCMessageReader(server), new IPCMessageWriter(server));
  connection.listen();
  await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
  await connection.sendNotification('initialized', {});
  const texts = { 'untitled:large': `${SMALL}horizon periods=40 step=1 h`, 'untitled:small': SMALL };
  for (const [uri, text] of Object.entries(texts)) {
    const textDocument = { uri, text, version: 1, languageId: 'feeder' };
    await connection.sendNotification('textDocument/didOpen', { textDocument });
  }
  const order: string[] = [];
  await Promise.all(
    Object.entries(texts).map(async ([uri, text]) => {
      const reply = await connection.sendRequest('feeder/model', { textDocument: { uri } });
      order.push(uri);
      expect(reply).toEqual({ text: written(feederOf(text), 'text') });
    }),
  );
  expect(order).toEqual(['untitled:small', 'untitled:large']);
});
