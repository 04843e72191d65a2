// The one place where the command and the library turn a file into a feeder.
import { readFileSync, statSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { START_OF_FILE, type Diagnostic } from '../network/diagnostic.js';
import type { Feeder } from '../network/feeder.js';

export interface Loaded {
  /** Only when there is no error. */
  feeder?: Feeder;
  diagnostics: Diagnostic[];
  /** The text of a file as it was when read, to show beside a diagnostic. */
  textOf: (file: string) => string | undefined;
}

const MAX_FILE_MB = 256;

/** Without `text`, the file at `path` is read. Without `path`, no file is read at all. */
export async function load({ path, text }: { path?: string; text?: string }): Promise<Loaded> {
  const [{ decodeText }, { readFeeder }] = await Promise.all([
    import('../formats/decode.js'),
    import('../language/read.js'),
  ]);
  if (path === undefined) return { ...readFeeder(text ?? ''), textOf: () => undefined };

  const files = new Map<string, Uint8Array>();
  const readFile = (file: string): Uint8Array => {
    // A pipe that the user names is welcome, but one that a file names may never end.
    if (statSync(file).isFIFO()) throw new Error('it is a pipe');
    const bytes = readBytes(file);
    files.set(file, bytes);
    return bytes;
  };
  const textOf = (file: string): string | undefined => {
    const bytes = files.get(file);
    return file === path ? text : bytes && decodeText(bytes);
  };
  try {
    text ??= decodeText(readBytes(path));
  } catch (error) {
    const message = `Cannot read the file: ${reasonOf(error)}.`;
    return { diagnostics: [{ severity: 'error', code: 'file-unreadable', message, ...START_OF_FILE }], textOf };
  }
  return { ...readFeeder(text, { path, readFile }), textOf };
}

function readBytes(path: string): Uint8Array {
  const stats = statSync(path);
  if (stats.isDirectory()) throw new Error('it is a folder');
  if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error('it is a device');
  if (stats.size > MAX_FILE_MB * 2 ** 20) throw new Error(`it is larger than ${MAX_FILE_MB} MB`);
  return readFileSync(path);
}

/** An error's cause in words, without the system call and the path that Node adds. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? error.message;
}
