import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { FILE_FORMATS, type FileFormat } from '../../formats/import/importer.js';
import { inFile } from '../../studies/run-study.js';
import { CONTENTS } from './contents.js';
import { load, type Source } from './load.js';

/** A feeder that has been read, to check, flow or solve any number of times. Only `read` makes one. */
export interface Study {
  /** The path that it was read from, as given. */
  readonly file?: string;
  /** Whether it was read without errors. Its limits have not been checked. */
  readonly valid: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * A file's path, a feeder's text, or what `read` gave.
 * Text can name other files only if it has a `path` for them to be relative to.
 * `format` names what a file holds, whatever its ending and its content suggest.
 * `with` gives further statements, as though a file included this one and then had them.
 */
export type Input =
  | string
  | { text: string; path?: string; with?: readonly string[] }
  | { path: string; text?: string; format: FileFormat; with?: readonly string[] }
  | { path: string; with: readonly string[] }
  | Study;

/** Reads a feeder. Whatever is wrong with it, a missing file included, is in `diagnostics` and is not thrown. */
export async function read(input: Input): Promise<Study> {
  if (typeof input === 'object' && CONTENTS.has(input)) return input as Study;
  const source = sourceOf(input);
  const loaded = await load(source);
  const study: Study = Object.freeze({
    ...(source.path === undefined ? {} : { file: source.path }),
    valid: loaded.feeder !== undefined,
    diagnostics: Object.freeze(inFile(loaded.diagnostics, source.path)),
  });
  CONTENTS.set(study, loaded);
  return study;
}

function sourceOf(input: unknown): Source {
  if (typeof input === 'string') return { path: input };
  const { text, path, format: named, with: given } = (input ?? {}) as Partial<Record<keyof Source, unknown>>;
  const statements = statementsOf(given);
  if (named !== undefined && typeof path === 'string' && (text === undefined || typeof text === 'string')) {
    const format = FILE_FORMATS.find((known) => known === named);
    if (!format) throw new TypeError(`The format must be one of ${FILE_FORMATS.join(', ')}.`);
    return { text, path, format, with: statements };
  }
  if (typeof text === 'string' && (path === undefined || typeof path === 'string'))
    return { text, path, with: statements };
  if (statements && typeof path === 'string' && text === undefined) return { path, with: statements };
  throw new TypeError('The input must be a path, { text }, { text, path }, { path, with } or what read() gave.');
}

function statementsOf(given: unknown): string[] | undefined {
  if (given === undefined) return undefined;
  if (Array.isArray(given) && given.every((each) => typeof each === 'string')) return [...given];
  throw new TypeError("'with' must be an array of statements.");
}
