// The files that a feeder names: includes and tables.
import { dirname, isAbsolute, join, normalize } from 'node:path';
import { CAPACITY } from './capacity.js';
import { quote } from './problems.js';
import type { Entry } from './statements/entry.js';
import { readPath } from './syntax/text.js';

export type ReadFile = (path: string) => Uint8Array;

const REASONS = new Map([
  ['ENOENT', 'there is no such file'],
  ['ENOTDIR', 'there is no such file'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission is denied'],
]);

function reasonFor(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return REASONS.get((error as NodeJS.ErrnoException).code ?? '') ?? error.message.replace(/\.$/, '');
}

/** A path as it was typed, taken as relative to the file that holds it. */
export function pathNamedIn(file: string | undefined, typed: string): string {
  const path = readPath(typed);
  return isAbsolute(path) ? normalize(path) : join(dirname(file ?? '.'), path);
}

export class Files {
  private readonly contents = new Map<string, Uint8Array>();

  constructor(
    readonly readFile: ReadFile | undefined,
    private characters: number,
  ) {}

  pathOf(entry: Entry, typed: string): string {
    return pathNamedIn(entry.file, typed);
  }

  /** Undefined, with an error on the statement, where it cannot be read. */
  read(entry: Entry, path: string, place = entry.placeOfPart('path')): Uint8Array | undefined {
    const known = this.contents.get(path);
    if (known !== undefined) return known;
    let bytes: Uint8Array;
    try {
      if (!this.readFile) throw new Error('no files can be read here');
      bytes = this.readFile(path);
    } catch (error) {
      entry.problems.add('file-unreadable', place, `Cannot read '${path}': ${reasonFor(error)}.`);
      return undefined;
    }
    this.characters += bytes.length;
    if (this.characters > CAPACITY.characters) {
      const most = CAPACITY.characters.toLocaleString('en');
      entry.problems.add('too-large', place, `With ${quote(path)} the feeder's files pass ${most} characters.`);
      return undefined;
    }
    this.contents.set(path, bytes);
    return bytes;
  }
}
