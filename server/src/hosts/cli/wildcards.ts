// cmd and PowerShell hand `*.feeder` to a command as it was typed, so the command expands it.
import { existsSync, readdirSync, statSync } from 'node:fs';
import path, { type PlatformPath } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from './exit-status.js';

/** The tests stand in for Windows with one of their own. */
export interface FileSystem {
  path: PlatformPath;
  /** Undefined where there is nothing. */
  kindOf: (path: string) => 'file' | 'folder' | undefined;
  /** Empty for what is no folder, or cannot be read. */
  namesIn: (folder: string) => string[];
}

const DISK: FileSystem = {
  path,
  kindOf: (file) => (existsSync(file) ? (statSync(file).isDirectory() ? 'folder' : 'file') : undefined),
  namesIn(folder) {
    try {
      return readdirSync(folder);
    } catch {
      return [];
    }
  },
};

const WILDCARD = /[*?]/;

/** It goes back only to the last star, so that no pattern takes long. */
function matches(pattern: string[], name: string[]): boolean {
  let [inPattern, inName, star, afterStar] = [0, 0, -1, 0];
  while (inName < name.length) {
    const wanted = pattern.at(inPattern);
    if (wanted === '*') [star, afterStar] = [inPattern++, inName];
    else if (wanted === '?' || wanted === name[inName]) [inPattern, inName] = [inPattern + 1, inName + 1];
    else if (star >= 0) [inPattern, inName] = [star + 1, ++afterStar];
    else return false;
  }
  return pattern.slice(inPattern).every((letter) => letter === '*');
}

/** The files that `*` and `?` stand for, in order. A name that exists, or that matches nothing, stays as it is. */
export function expandWildcards(given: string, { path, kindOf, namesIn }: FileSystem = DISK): string[] {
  const { root } = path.parse(given);
  const rest = given.slice(root.length);
  if (!WILDCARD.test(rest) || kindOf(given)) return [given];
  const isWindows = path.sep === '\\';
  const letters = (text: string): string[] => Array.from(isWindows ? text.toLowerCase() : text);
  const within = (folder: string, part: string): string[] => {
    // As in a shell, a wildcard does not stand for the dot of a hidden file.
    const fits = (name: string): boolean =>
      (part.startsWith('.') || !name.startsWith('.')) && matches(letters(part), letters(name));
    const names = WILDCARD.test(part) ? namesIn(folder || '.').filter(fits) : [part];
    return names.sort().map((name) => (folder === root ? root + name : folder + path.sep + name));
  };
  const found = rest
    .split(isWindows ? /[\\/]+/ : /\/+/)
    .reduce((folders, part) => folders.flatMap((folder) => within(folder, part)), [root])
    .filter((file) => kindOf(file) === 'file');
  return found.length > 0 ? found : [given];
}

/** Expands the arguments of a command that is about to run. Every command's arguments are files. */
export function expandArguments(command: Command): void {
  for (const [index, given] of (command.processedArgs as (string | string[])[]).entries()) {
    const files = [given].flat().flatMap((file) => expandWildcards(file));
    if (!Array.isArray(given) && files.length > 1) {
      throw new UsageError(`${command.name()} takes one file, and ${given} stands for ${files.length}.`);
    }
    command.processedArgs[index] = Array.isArray(given) ? files : files[0];
  }
}
