import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { contentsOf } from '../library/contents.js';
import type { Study } from '../library/study.js';

/** The feeder's own file under any name, or one that it reads. */
export function isInput(output: string, study: Study): boolean {
  if (study.file === undefined || !existsSync(study.file) || !existsSync(output)) return false;
  const [source, target] = [study.file, output].map((path) => statSync(path, { bigint: true }));
  if (source.isFile() && source.dev === target.dev && source.ino === target.ino) return true;
  if (!target.isFile()) return false;
  const folder = dirname(study.file);
  const spellings = [output, realpathSync(output)].flatMap((path) => [path, join(folder, relative(folder, path))]);
  return spellings.some((path) => contentsOf(study).textOf(path) !== undefined);
}
