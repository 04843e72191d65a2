import { jsonPieces } from '../../present/json-pieces.js';
import { reasonOf } from '../library/load.js';
import { EXIT, recordStatus } from './exit-status.js';
import { harmless } from '../../present/terminal/text.js';

const CHUNK_LENGTH = 1 << 16;

/** Resolves once the text is handed on, so that a slow reader holds us back and nothing piles up or is cut off. */
function write(stream: NodeJS.WriteStream, text: string): Promise<void> {
  return new Promise((resolve) => stream.write(text, () => resolve()));
}

async function writePieces(stream: NodeJS.WriteStream, pieces: Iterable<string>): Promise<void> {
  let chunk = '';
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    await write(stream, chunk);
    chunk = '';
  }
  if (chunk) await write(stream, chunk);
}

export function writeLines(stream: NodeJS.WriteStream, lines: readonly string[]): Promise<void> {
  return writePieces(
    stream,
    lines.map((line) => `${line}\n`),
  );
}

/** One line of JSON on standard output. */
export function writeJson(result: object): Promise<void> {
  function* line(): Generator<string> {
    for (const piece of jsonPieces(result)) yield harmless(piece);
    yield '\n';
  }
  return writePieces(process.stdout, line());
}

/** Ends quietly when the reader of a pipe has gone, as with `| head`, and with a message on any other failure. */
export function handleOutputErrors(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') {
      process.stderr.write(`error: cannot write the output: ${reasonOf(error)}\n`);
      recordStatus(EXIT.noAnswer);
    }
    process.exit();
  });
}
