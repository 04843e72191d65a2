// Where an export goes: standard output, or a file that appears whole or not at all.
import { randomUUID } from 'node:crypto';
import { createWriteStream, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';

const CHUNK_LENGTH = 1 << 16;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

function* chunksOf(lines: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

export async function printLines(lines: Iterable<string>): Promise<void> {
  for (const chunk of chunksOf(lines)) await new Promise((resolve) => process.stdout.write(chunk, resolve));
}

export async function saveLines(path: string, lines: Iterable<string>): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe must be written to, not replaced.
  if (existing && !existing.isFile()) return pipeline(chunksOf(lines), createWriteStream(path));

  const target = existing ? realpathSync(path) : path;
  const draft = join(dirname(target), `.feeder-${randomUUID()}.tmp`);
  const discard = (): void => rmSync(draft, { force: true });
  const interrupt = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    await pipeline(chunksOf(lines), createWriteStream(draft, { flags: 'wx', mode: existing?.mode }));
    renameSync(draft, target);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    discard();
  }
}
