// `feeder format` and `feeder lsp`, as built.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node.js';

const CLI = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'feeder-format-'));
afterAll(() => rmSync(folder, { recursive: true }));

const format = (args: string[], input?: string) =>
  spawnSync(process.execPath, [CLI, 'format', ...args], { cwd: folder, input, encoding: 'utf8' });

it('formats in place, and with --check only tells', () => {
  const path = join(folder, 'a.feeder');
  writeFileSync(path, '\ufeffBUS  Süd\r\n', 'utf16le');
  expect(format(['--check', 'a.feeder'])).toMatchObject({ status: 1, stdout: 'a.feeder: not formatted\n' });
  expect(format(['a.feeder'])).toMatchObject({ status: 0, stdout: 'a.feeder: formatted\n' });
  expect(readFileSync(path, 'utf16le')).toBe('\ufeffbus Süd\r\n');
  expect(format(['--check', 'a.feeder'])).toMatchObject({ status: 0, stdout: '' });
});

it('goes on after files that it cannot or may not format', () => {
  writeFileSync(join(folder, 'case.m'), '  \n');
  const { status, stdout, stderr } = format(['gone.feeder', 'case.m', '-'], 'BUS  a');
  expect([status, stdout]).toEqual([1, 'bus a\n']);
  expect(stderr).toMatch(/gone.feeder: no such file[^]*case.m: its name does not end in .feeder/);
  expect(readFileSync(join(folder, 'case.m'), 'utf8')).toBe('  \n');
});

it('serves an editor over standard input and output, and ends when asked', async () => {
  const server = spawn(process.execPath, [CLI, 'lsp', '--stdio']);
  const editor = createMessageConnection(new StreamMessageReader(server.stdout), new StreamMessageWriter(server.stdin));
  const published = new Promise((resolve) => editor.onNotification('textDocument/publishDiagnostics', resolve));
  editor.listen();
  try {
    await editor.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
    await editor.sendNotification('initialized', {});
    const textDocument = { uri: 'untitled:a', languageId: 'feeder', version: 1, text: 'sorce 1 base=1 kV' };
    await editor.sendNotification('textDocument/didOpen', { textDocument });
    expect(await published).toMatchObject({ diagnostics: [{ code: 'statement-unknown' }] });
    await editor.sendRequest('shutdown');
    await editor.sendNotification('exit');
    expect(await once(server, 'exit')).toEqual([0, null]);
  } finally {
    server.kill();
  }
});
