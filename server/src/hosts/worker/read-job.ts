import type { ImportOptions } from '../../formats/import/importer.js';
import { formatOfFile } from '../../formats/import/importers.js';
import { decodeText } from '../../formats/decode.js';
import type { ReadFile } from '../../language/files.js';
import { importFeeder, type ImportResult } from '../../language/import.js';
import { Imports } from '../../language/imported/imports.js';
import { isSamePath } from '../../language/paths.js';
import { readWithImports, type ReadResult } from '../../language/read.js';
import { provenanceOf } from '../library/provenance.js';
import type { Provenance } from '../../present/report.js';
import { fileReader, type FileAccess } from './file-access.js';

export interface ReadInput {
  /** Without it, the file at `path` is read. It may then be another tool's. */
  text?: string;
  path?: string;
  access: FileAccess;
}

export interface ImportInput {
  paths: string[];
  options: ImportOptions;
  access: FileAccess;
}

/** `text` is there only when there is no error. */
export type ImportOutput = Pick<ImportResult, 'diagnostics' | 'missing' | 'hints'> & { text?: string };

async function importFiles({ paths, options, access }: ImportInput): Promise<ImportOutput> {
  const readFile = fileReader(access);
  const files = paths.map((path) => ({ path, bytes: readFile(path) }));
  const { write, diagnostics, missing, hints } = await importFeeder({ files, options, readFile });
  return { text: write?.(), diagnostics, missing, hints };
}

const UNTITLED = 'Untitled';

/** A preview reads its study again after each keystroke. */
const imports = new Imports();

async function read({ text, path }: ReadInput, readFile: ReadFile): Promise<ReadResult> {
  if (text !== undefined || path === undefined) return readWithImports(text ?? '', { path, readFile, imports });
  const file = { path, bytes: readFile(path) };
  if (!formatOfFile(file)) return readWithImports(decodeText(file.bytes), { path, readFile, imports });
  const { feeder, diagnostics } = await importFeeder({ files: [file], options: {}, readFile });
  return { feeder, diagnostics };
}

/** Also notes each file that it reads. An editor's text is noted as the disk has it, unless the two differ. */
async function readForStudy(input: ReadInput): Promise<ReadResult & { provenance: Provenance }> {
  const { text, path = UNTITLED, access } = input;
  const [readFile, readDisk] = [fileReader(access), fileReader({ within: access.within })];
  const files = new Map<string, Uint8Array>(text === undefined ? [] : [[path, Buffer.from(text)]]);
  const result = await read(input, (file) => {
    const bytes = readFile(file);
    files.set(file, bytes);
    return bytes;
  });
  const unsaved = new Set<string>();
  for (const [file, bytes] of files) {
    if (file !== path && !access.open?.some((editor) => isSamePath(editor.path, file))) continue;
    const saved = savedAs(file, bytes, readDisk);
    if (saved) files.set(file, saved);
    else unsaved.add(file);
  }
  return { ...result, provenance: provenanceOf(files, (file) => unsaved.has(file)) };
}

/** The disk's bytes, if they hold this text in some encoding. */
function savedAs(path: string, text: Uint8Array, readDisk: ReadFile): Uint8Array | undefined {
  try {
    const saved = readDisk(path);
    return Buffer.compare(saved, text) === 0 || decodeText(saved) === decodeText(text) ? saved : undefined;
  } catch {
    return undefined;
  }
}

/** The jobs that turn files into a feeder. */
export const READ_JOBS = {
  read: (input: ReadInput): Promise<ReadResult> => read(input, fileReader(input.access)),
  readForStudy,
  import: importFiles,
};
