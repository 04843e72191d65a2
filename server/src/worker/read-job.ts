import { readFeeder, type ReadResult } from '../language/read.js';
import { fileReader, type FileAccess } from './file-access.js';

export interface ReadInput {
  text: string;
  path?: string;
  access: FileAccess;
}

/** The jobs that turn files into a feeder. */
export const READ_JOBS = {
  read: ({ text, path, access }: ReadInput): ReadResult => readFeeder(text, { path, readFile: fileReader(access) }),
};
