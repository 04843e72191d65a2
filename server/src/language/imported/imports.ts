// The imports that a reader asks for. One that is kept runs no importer again until one of its files changes.
import { FORMATS } from '../../formats/import/importers.js';
import type { ReadFile } from '../files.js';
import type { Steps } from '../steps.js';
import type * as Converter from './convert.js';
import { ImportedModel } from './model.js';

/** Bounds the memory of an editor in which many studies were opened. */
const MOST_KEPT = 8;

/** A file's bytes, or why it could not be read. */
type Contents = Uint8Array | string;

let converter: typeof Converter | undefined;

async function loadConverter(): Promise<typeof Converter> {
  return (converter ??= await import('./convert.js'));
}

/** After this no reading has to wait. */
export async function loadImporters(): Promise<void> {
  await Promise.all(FORMATS.map((await loadConverter()).loadImporter));
}

export class Imports {
  private readonly kept = new Map<string, { model: ImportedModel; read: Map<string, Contents> }>();

  /** Told of each model that is given out. */
  constructor(private readonly onModel?: (model: ImportedModel) => void) {}

  *modelOf(request: Converter.ImportRequest): Steps<ImportedModel> {
    const { files, options, format, readFile } = request;
    const key = JSON.stringify([files.map(({ path }) => path), options, format]);
    let known = this.kept.get(key);
    // Reading is quick beside importing, and tells the caller on which files the model depends.
    if (!known || [...known.read].some(([path, contents]) => !isSame(contents, contentsOf(path, readFile)))) {
      const read = new Map<string, Contents>(files.map(({ path, bytes }) => [path, bytes]));
      const noting: ReadFile = (path) => {
        const contents = contentsOf(path, readFile);
        read.set(path, contents);
        if (typeof contents === 'string') throw new Error(contents);
        return contents;
      };
      if (!converter) yield loadConverter();
      const conversion = yield* (converter as typeof Converter).convert({ ...request, readFile: noting });
      known = { model: new ImportedModel(conversion), read };
    }
    this.kept.delete(key);
    this.kept.set(key, known);
    for (const oldest of [...this.kept.keys()].slice(0, -MOST_KEPT)) this.kept.delete(oldest);
    this.onModel?.(known.model);
    return known.model;
  }
}

function contentsOf(path: string, readFile: ReadFile): Contents {
  try {
    return readFile(path);
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

function isSame(a: Contents, b: Contents): boolean {
  return typeof a === 'string' || typeof b === 'string' ? a === b : Buffer.compare(a, b) === 0;
}
