// The files that a script names. Scripts mostly come from Windows, where letter case and the kind of slash do not matter.
import { readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, normalize } from 'node:path';
import type { Place } from '../../network/place.js';
import { IMPORT_CAPACITY, type SourceFile } from '../import/importer.js';
import { ImportError, shown, tooLarge } from '../import/log.js';

export type ListFolder = (path: string) => string[];

const MOST_READS = 50_000;

export class ScriptFiles {
  private bytes = 0;
  private reads = 0;

  constructor(
    private readonly readFile: (path: string) => Uint8Array,
    private readonly listFolder: ListFolder = (path) => readdirSync(path),
  ) {}

  find(folder: string, typed: string, place: Place): SourceFile | undefined {
    if (++this.reads > MOST_READS) throw tooLarge('files', MOST_READS, place);
    const path = pathOf(folder, typed);
    const file = this.tryToRead(path) ?? this.tryToRead(this.inAnyCase(path));
    this.bytes += file?.bytes.length ?? 0;
    if (this.bytes > IMPORT_CAPACITY.megabytes * 2 ** 20) throw tooLarge('megabytes', IMPORT_CAPACITY.megabytes, place);
    return file;
  }

  read(folder: string, typed: string, place: Place): SourceFile {
    const file = this.find(folder, typed, place);
    if (!file) throw unreadable(folder, typed, place);
    return file;
  }

  private tryToRead(path: string): SourceFile | undefined {
    try {
      return { path, bytes: this.readFile(path) };
    } catch {
      return undefined;
    }
  }

  private inAnyCase(path: string): string {
    const parts: string[] = [];
    let found = path;
    for (; dirname(found) !== found && basename(found) !== '..'; found = dirname(found)) parts.push(basename(found));
    for (const part of parts.reverse()) {
      const names = this.namesIn(found);
      const other = names.includes(part) ? part : names.find((name) => name.toLowerCase() === part.toLowerCase());
      found = join(found, other ?? part);
    }
    return found;
  }

  private namesIn(folder: string): string[] {
    try {
      return this.listFolder(folder);
    } catch {
      return [];
    }
  }
}

export function pathOf(folder: string, typed: string): string {
  const path = typed.trim().replaceAll('\\', '/');
  return isAbsolute(path) ? normalize(path) : join(folder, path);
}

export function unreadable(folder: string, typed: string, place: Place): ImportError {
  const where = /^([a-z]:|[\\/])/i.test(typed)
    ? 'Give its path relative to this script.'
    : `It was sought in ${folder}.`;
  return new ImportError(`The file ${shown(typed)} cannot be read. ${where}`, place);
}

export function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/);
}
