// The time from a keystroke to fresh diagnostics, through the protocol to the built server in a process of its own.
// Usage: npm run bench:keystroke [-- BUSES...]
import { fork } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createMessageConnection, IPCMessageReader, IPCMessageWriter } from 'vscode-languageserver/node.js';
import { generateFeeder } from './feeders.mjs';

const AIMS = new Map([
  [137, 0.1],
  [1000, 0.5],
  [10_000, 2.5],
]);
const KEYSTROKES = 7;
const PAUSE_MS = 200;
const URI = 'untitled:bench';
const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Each edit rewrites the band, a little differently every time, and is done when `isFresh` holds of a diagnostic. */
const EDITS = {
  'a wrong unit': { band: (n) => `0.95..1.05${n} kW`, isFresh: ({ code }) => code === 'unit-wrong' },
  'limits that can be met': { band: (n) => `0.95..1.05${n} pu`, isFresh: ({ code }) => code === 'limit-reachable' },
  'limits that cannot': { band: (n) => `0.995..1.00${n + 2} pu`, isFresh: ({ code }) => code === 'limit-infeasible' },
  'their quick fix': { band: (n) => `0.995..1.00${n + 2} pu`, isFresh: ({ data }) => data?.fixes !== undefined },
};

async function startServer(text) {
  const server = fork(inRepository('dist/server.cjs'), ['--node-ipc']);
  const connection = createMessageConnection(new IPCMessageReader(server), new IPCMessageWriter(server));
  connection.onRequest(() => null);
  connection.listen();
  await connection.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
  await connection.sendNotification('initialized', {});
  const textDocument = { uri: URI, languageId: 'feeder', version: 0, text };
  await connection.sendNotification('textDocument/didOpen', { textDocument });
  return { connection, stop: () => server.kill() };
}

async function measure(buses) {
  const text =
    buses === 137 ? readFileSync(inRepository('examples/137-node.feeder'), 'utf8') : generateFeeder(buses, 1);
  const line = text.split('\n').findIndex((statement) => statement.startsWith('limit voltage'));
  const range = { start: { line, character: 0 }, end: { line: line + 1, character: 0 } };
  const { connection, stop } = await startServer(text);
  let version = 0;
  const type = async (band, isFresh) => {
    const fresh = new Promise((resolve) =>
      connection.onNotification('textDocument/publishDiagnostics', ({ diagnostics }) => {
        if (diagnostics.some(isFresh)) resolve();
      }),
    );
    const started = performance.now();
    await connection.sendNotification('textDocument/didChange', {
      textDocument: { uri: URI, version: ++version },
      contentChanges: [{ range, text: `limit voltage ${band}\n` }],
    });
    await fresh;
    return (performance.now() - started) / 1000;
  };
  const medians = {};
  for (const [name, { band, isFresh }] of Object.entries(EDITS)) {
    const seconds = [];
    for (let n = 0; n < KEYSTROKES; n++) {
      // A broken line in between, so that a late word about the last edit cannot be taken for this one's.
      await type('', ({ code }) => code === 'statement-malformed');
      await delay(PAUSE_MS);
      seconds.push(await type(band(n), isFresh));
    }
    medians[name] = Number(seconds.sort((a, b) => a - b)[KEYSTROKES >> 1].toPrecision(2));
  }
  stop();
  return { ...medians, aim: AIMS.get(buses) };
}

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [...AIMS.keys()];
const rows = {};
for (const buses of sizes) rows[`${buses} buses`] = await measure(buses);
console.log(`Seconds from a keystroke to the diagnostic: the median of ${KEYSTROKES}.`);
console.table(rows);
