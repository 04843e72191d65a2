import { randomUUID } from 'node:crypto';
import { chmod, link, lstat, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/**
 * Writes a file whole or not at all: a failure leaves what was there before.
 * With `overwrite` false, a file that exists is an error with the code EEXIST.
 * `guard` is told the path of the hidden draft, and what it returns is called once the draft is gone.
 */
export async function writeWhole(
  path: string,
  content: string | Uint8Array | Iterable<string>,
  overwrite = true,
  guard?: (draft: string) => () => void,
): Promise<void> {
  const old = await stat(path).catch(() => undefined);
  // A pipe or a device, such as /dev/stdout, cannot be replaced.
  if (old && !old.isFile()) return writeFile(path, content);
  const target = old ? await realpath(path) : path;
  const draft = join(dirname(target), `.feeder-${randomUUID()}.tmp`);
  const release = guard?.(draft);
  try {
    await writeFile(draft, content, { flag: 'wx' });
    if (old) await chmod(draft, old.mode);
    await (overwrite ? rename(draft, target) : moveUnlessTaken(draft, target));
  } finally {
    await rm(draft, { force: true }).finally(release);
  }
}

async function moveUnlessTaken(draft: string, target: string): Promise<void> {
  try {
    await link(draft, target);
  } catch (error) {
    // Some file systems have no links.
    const isTaken = await lstat(target).catch(() => undefined);
    if (isTaken) throw error;
    await rename(draft, target);
  }
}
