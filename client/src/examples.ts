// The examples that come with the extension. The user works on copies, so the installed ones never change.
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

export interface Example {
  name: string;
  title: string;
  /** The first sentence of its comment. */
  summary: string;
  /** It includes a network, or reads a table. */
  readsFiles: boolean;
}

/** The smallest network first, and each plain study before its variants. Subfolders hold only what these include. */
export async function listExamples(folder: string): Promise<Example[]> {
  const stems = (await readdir(folder)).flatMap((name) => /^(.+)\.feeder$/.exec(name)?.[1] ?? []);
  const names = stems.sort(new Intl.Collator('en', { numeric: true }).compare).map((stem) => `${stem}.feeder`);
  return Promise.all(names.map(async (name) => describe(name, await readFile(join(folder, name), 'utf8'))));
}

function describe(name: string, text: string): Example {
  const comment = /(^\/\/.*\r?\n)+/m.exec(text)?.[0].replace(/\s*^\/\/\s*/gm, ' ') ?? '';
  return {
    name,
    title: /^feeder\s+"(.*?)"/m.exec(text)?.[1] ?? name,
    summary: comment.trim().split(/(?<=\.)\s+(?=[A-Z])/)[0],
    readsFiles: /^(include|profile\s+\S+\s+from)\s/m.test(text),
  };
}

/** Gives a folder within `parent` that holds the examples as installed. A copy that was edited is left as it is. */
export async function copyExamples(installed: string, parent: string): Promise<string> {
  const files = await filesIn(installed);
  for (let count = 1; ; count++) {
    const folder = join(parent, count === 1 ? 'feeder-examples' : `feeder-examples-${count}`);
    const present = await Promise.all(files.map(({ name }) => readFile(join(folder, name)).catch(() => undefined)));
    if (present.some((bytes, index) => bytes && !bytes.equals(files[index].bytes))) continue;
    for (const { name, bytes } of files.filter((_, index) => !present[index])) {
      await mkdir(dirname(join(folder, name)), { recursive: true });
      // Not `copyFile`, which would keep the read-only mode of an installation.
      await writeFile(join(folder, name), bytes, { flag: 'wx' });
    }
    return folder;
  }
}

async function filesIn(root: string, folder = ''): Promise<{ name: string; bytes: Buffer }[]> {
  const entries = await readdir(join(root, folder), { withFileTypes: true });
  const files = entries.map(async (entry) => {
    const name = join(folder, entry.name);
    return entry.isDirectory() ? filesIn(root, name) : [{ name, bytes: await readFile(join(root, name)) }];
  });
  return (await Promise.all(files)).flat();
}
