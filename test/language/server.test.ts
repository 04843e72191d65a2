import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { afterAll, beforeAll, expect, it } from 'vitest';
import {
  createConnection,
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
  type Diagnostic,
} from 'vscode-languageserver/node.js';
import { URI } from 'vscode-uri';
import { startFeederServer } from '../../server/src/lsp/server.js';
import { BASE } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'feeder-server-'));
const uriOf = (name: string) => URI.file(join(folder, name)).toString();
const [up, down] = [new PassThrough(), new PassThrough()];
const client = createMessageConnection(new StreamMessageReader(down), new StreamMessageWriter(up));
const published = new Map<string, Diagnostic[]>();

const open = (uri: string, text: string) =>
  client.sendNotification('textDocument/didOpen', { textDocument: { uri, languageId: 'feeder', version: 1, text } });
const codesAt = (uri: string) => expect.poll(() => published.get(uri)?.map(({ code }) => code), { timeout: 60_000 });

beforeAll(async () => {
  startFeederServer(createConnection(new StreamMessageReader(up), new StreamMessageWriter(down)));
  client.onNotification(
    'textDocument/publishDiagnostics',
    ({ uri, diagnostics }) => void published.set(uri, diagnostics),
  );
  client.listen();
  await client.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
  await client.sendNotification('initialized', {});
});

afterAll(() => rmSync(folder, { recursive: true }));

it('marks a mistake in an unsaved file, and clears it once mended', async () => {
  const uri = 'untitled:Untitled-1';
  await open(uri, `${BASE}load D at 2 p=1 kWt pf=1`);
  await codesAt(uri).toEqual(['unit-unknown']);
  const range = { start: { line: 3, character: 16 }, end: { line: 3, character: 19 } };
  expect(published.get(uri)).toMatchObject([{ range, severity: 1, data: { replacement: 'kW' } }]);
  await client.sendNotification('textDocument/didChange', {
    textDocument: { uri, version: 2 },
    contentChanges: [{ range, text: 'kW' }],
  });
  await codesAt(uri).toEqual([]);
});

it('follows an included file on disk and in the editor', async () => {
  const [study, network] = [uriOf('study.feeder'), uriOf('network.feeder')];
  await open(study, 'include "network.feeder"');
  await codesAt(study).toEqual(['file-unreadable']);
  writeFileSync(join(folder, 'network.feeder'), BASE);
  await client.sendNotification('workspace/didChangeWatchedFiles', { changes: [{ uri: network, type: 1 }] });
  await codesAt(study).toEqual([]);
  await open(network, `${BASE}lod`);
  await codesAt(study).toEqual(['include-errors']);
  await codesAt(network).toEqual(['statement-unknown']);
  await client.sendNotification('textDocument/didClose', { textDocument: { uri: network } });
  await codesAt(study).toEqual([]);
  await codesAt(network).toEqual([]);
});

it("answers the editor's other requests", async () => {
  const textDocument = { uri: uriOf('outline.feeder') };
  await open(textDocument.uri, BASE);
  const symbols = await client.sendRequest('textDocument/documentSymbol', { textDocument });
  expect(symbols).toMatchObject([{ name: '1' }, { name: 'L1' }]);
  expect(await client.sendRequest('textDocument/foldingRange', { textDocument })).toEqual([]);
  expect(
    await client.sendRequest('textDocument/hover', { textDocument, position: { line: 1, character: 6 } }),
  ).toBeNull();
});
