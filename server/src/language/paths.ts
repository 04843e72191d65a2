// Tells whether two paths name one file. The tests pass `path.win32` as the system.
import { statSync } from 'node:fs';
import path, { type PlatformPath } from 'node:path';

/** The same for every spelling of a path. Windows takes either slash, and ignores letter case. */
export function pathKey(file: string, system: PlatformPath = path): string {
  const whole = system.resolve(file);
  return system.sep === '\\' ? whole.toLowerCase() : whole;
}

/** Outside Windows, letter case counts on some disks and not on others, so the disk is asked. */
export function isSamePath(one: string, other: string, system: PlatformPath = path): boolean {
  const [first, second] = [one, other].map((file) => pathKey(file, system));
  if (first === second) return true;
  if (first.toLowerCase() !== second.toLowerCase()) return false;
  try {
    const [a, b] = [first, second].map((file) => statSync(file, { bigint: true }));
    return a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

export function isInside(folder: string, file: string, system: PlatformPath = path): boolean {
  const way = system.relative(folder, file);
  return way.split(system.sep)[0] !== '..' && !system.isAbsolute(way);
}
