import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isInside, isSamePath } from '../../language/paths.js';

/** Where the files that a feeder includes come from. */
export interface FileAccess {
  /** The text of open editors, which goes before what is on disk. */
  open?: { path: string; text: string }[];
  /** If given, nothing outside these folders is read. */
  within?: string[];
}

const MOST_BYTES = 256 * 2 ** 20;

/** Where a document lies. An untitled one counts as lying in the workspace's first folder, so that it can include files. */
export function documentPath(
  uri: { scheme: string; path: string; fsPath: string },
  folders: readonly string[],
): string | undefined {
  if (uri.scheme !== 'untitled' || uri.path.startsWith('/')) return uri.fsPath;
  return folders.length > 0 ? join(folders[0], uri.path) : undefined;
}

function refuseOutside(folders: string[], path: string): void {
  if (!folders.some((folder) => isInside(folder, path))) {
    throw new Error('it lies outside the workspace, which is not trusted');
  }
}

/** Also follows links: one inside the workspace may lead out of it. It throws where the path does not exist. */
export function refuseLinkOutside(folders: string[], path: string): void {
  refuseOutside(folders, path);
  const realFolders = folders.filter((folder) => existsSync(folder)).map((folder) => realpathSync(folder));
  refuseOutside(realFolders, realpathSync(path));
}

export function fileReader({ open = [], within }: FileAccess): (path: string) => Uint8Array {
  return (given) => {
    const path = resolve(given);
    if (within) refuseOutside(within, path);
    const editor = open.find((file) => isSamePath(file.path, path));
    if (editor) return new TextEncoder().encode(editor.text);
    if (within) refuseLinkOutside(within, path);
    const stats = statSync(path);
    // Reading a pipe or a device may never end, and would hold the worker even against `terminate`.
    if (!stats.isFile()) throw new Error('it is not a file');
    if (stats.size > MOST_BYTES) throw new Error('it is too large');
    return readFileSync(path);
  };
}
