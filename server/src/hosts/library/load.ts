// The one place where the command and the library turn a file into a feeder.
import { readFileSync, statSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { START_OF_FILE, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { decodeText, isWorkbook } from '../../formats/decode.js';
import {
  IMPORT_CAPACITY,
  type FileFormat,
  type FormatId,
  type ImportOptions,
  type SourceFile,
} from '../../formats/import/importer.js';
import { formatOfFile } from '../../formats/import/importers.js';
import type { ImportRequest, ImportResult } from '../../language/import.js';
import type { Feeder } from '../../network/feeder.js';

export interface Loaded {
  /** Only when there is no error. */
  feeder?: Feeder;
  diagnostics: Diagnostic[];
  /** The text of a file as it was when read, to show beside a diagnostic. */
  textOf: (file: string) => string | undefined;
  /** Every file that was read, by its path. */
  files: ReadonlyMap<string, Uint8Array>;
}

export interface Source {
  path?: string;
  text?: string;
  format?: FileFormat;
  with?: readonly string[];
}

/** Without `text`, the file at `path` is read. Without `path`, no file is read at all. */
export async function load({ path, text, format: named, with: statements }: Source): Promise<Loaded> {
  const disk = new Disk();
  const file = path === undefined ? undefined : disk.open(path, text);
  if (file && 'severity' in file) return { diagnostics: [file], textOf: disk.textOf, files: disk.files };
  const { readWithImports, WITH_FILE } = await import('../../language/read.js');
  const textOf = (name: string): string | undefined =>
    name === WITH_FILE ? statements?.join('\n') : disk.textOf(name);
  const format = file && formatOfFile(file, named)?.id;
  if (format) return { ...(await importFrom(disk, { files: [file], options: {}, format, with: statements })), textOf };
  const options = { path, readFile: file && disk.readFile, with: statements };
  return {
    ...(await readWithImports(text ?? (file ? decodeText(file.bytes) : ''), options)),
    textOf,
    files: disk.files,
  };
}

/** Another tool's file, or the tables of one feeder. */
export async function loadImport(
  paths: readonly string[],
  options: ImportOptions,
  format?: FormatId,
): Promise<Loaded & ImportResult> {
  const disk = new Disk();
  const opened = paths.map((path) => disk.open(path));
  const diagnostics = opened.filter((file) => 'severity' in file);
  if (diagnostics.length > 0) return { diagnostics, missing: [], textOf: disk.textOf, files: disk.files };
  return importFrom(disk, { files: opened.filter((file) => 'bytes' in file), options, format });
}

async function importFrom(
  { readFile, textOf, files }: Disk,
  request: Omit<ImportRequest, 'readFile'> & Pick<Source, 'with'>,
): Promise<Loaded & ImportResult> {
  const { importFeeder } = await import('../../language/import.js');
  return { ...(await importFeeder({ ...request, readFile })), textOf, files };
}

/** Reads files, and keeps them as they were read. */
class Disk {
  readonly files = new Map<string, Uint8Array>();

  /** A file that the user names, or why it cannot be read. */
  readonly open = (path: string, text?: string): SourceFile | Diagnostic => {
    try {
      return { path, bytes: this.keep(path, text === undefined ? readBytes(path) : Buffer.from(text)) };
    } catch (error) {
      const message = `Cannot read the file: ${reasonOf(error)}.`;
      return { severity: 'error', code: 'file-unreadable', message, ...START_OF_FILE, file: path };
    }
  };

  /** A pipe that the user names is welcome, but one that a file names may never end. */
  readonly readFile = (path: string): Uint8Array => {
    if (statSync(path).isFIFO()) throw new Error('it is a pipe');
    return this.keep(path, readBytes(path));
  };

  readonly textOf = (path: string): string | undefined => {
    const bytes = this.files.get(path);
    return bytes && !isWorkbook(bytes) ? decodeText(bytes) : undefined;
  };

  private keep(path: string, bytes: Uint8Array): Uint8Array {
    this.files.set(path, bytes);
    return bytes;
  }
}

function readBytes(path: string): Uint8Array {
  const stats = statSync(path);
  if (stats.isDirectory()) throw new Error('it is a folder');
  if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error('it is a device');
  const { megabytes } = IMPORT_CAPACITY;
  if (stats.size > megabytes * 2 ** 20) throw new Error(`it is larger than ${megabytes} MB`);
  return readFileSync(path);
}

/** An error's cause in words, without the system call and the path that Node adds. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? error.message;
}
