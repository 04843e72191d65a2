import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Feeder } from '../network/feeder.js';
import type { Digest, MethodDigest } from './digest.js';
import type { Summary } from './summary.js';

/** What the result of every study has. */
export interface Diagnosed {
  diagnostics: Diagnostic[];
}

/** A file as it was when a study read it. */
export interface SourceStamp {
  /** Without its folder. */
  name: string;
  bytes: number;
  sha256: string;
  /** It was read from an editor whose text differs from the disk's. */
  isUnsaved?: boolean;
  /** For feeder text that an import wrote: the files that it came from, and what the import noted then. */
  imported?: { from: string; notes: string[] };
}

export interface Provenance {
  date: string;
  version: string;
  /** The feeder's own comes first. */
  files: SourceStamp[];
  /** Those that were given beside the file. */
  statements?: readonly string[];
}

/** What a result does not say about the run that made it. */
export interface Circumstances {
  /** The user stopped it, and the result is what it had found. */
  cancelled?: boolean;
  outOfTime?: boolean;
  /** Those that the user gave. */
  options?: object;
  provenance?: Provenance;
}

/** All that a report is made from. It survives JSON. */
export interface Report<Result extends Diagnosed = Digest> extends Circumstances {
  /** The study's name in the registry. */
  study: string;
  /** The file's name, without its folder. */
  name: string;
  feeder: Feeder;
  result: Result;
  comparison?: MethodDigest[];
  /** An earlier result, to show beside this one. */
  pinned?: Summary;
}

/** The last part of a path of any system. */
export function fileName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** Not NAME.csv or NAME.json, which may well be what the feeder was made from. */
export function exportName({ name }: Pick<Report, 'name'>, extension: string): string {
  return `${name.replace(/(?<=.)\.[^.]*$/, '')}-results.${extension}`;
}
