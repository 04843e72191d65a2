import type { ImportOptions } from '../../formats/import/importer.js';
import { importFeeder, type ImportResult } from '../../language/import.js';
import { Imports } from '../../language/imported/imports.js';
import { readWithImports, type ReadResult } from '../../language/read.js';
import { fileReader, type FileAccess } from './file-access.js';

export interface ReadInput {
  text: string;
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

/** A preview reads its study again after each keystroke. */
const imports = new Imports();

/** The jobs that turn files into a feeder. */
export const READ_JOBS = {
  read: ({ text, path, access }: ReadInput): Promise<ReadResult> =>
    readWithImports(text, { path, readFile: fileReader(access), imports }),
  import: importFiles,
};
