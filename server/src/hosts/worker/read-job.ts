import type { ImportOptions } from '../../formats/import/importer.js';
import { importFeeder, type ImportResult } from '../../language/import.js';
import { readFeeder, type ReadResult } from '../../language/read.js';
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

/** The jobs that turn files into a feeder. */
export const READ_JOBS = {
  read: ({ text, path, access }: ReadInput): ReadResult => readFeeder(text, { path, readFile: fileReader(access) }),
  import: importFiles,
};
