import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, normalize, sep } from 'node:path';
import { ImportError, ImportLog } from '../../server/src/formats/import/log.js';
import { readOpenDss } from '../../server/src/formats/opendss/read.js';

const FOLDER = join(import.meta.dirname, 'circuits');

/** The text of each file in circuits/, by name. */
export const CIRCUITS = Object.fromEntries(
  readdirSync(FOLDER).map((name) => [name, readFileSync(join(FOLDER, name), 'utf8')]),
);
export const SCRIPTS = Object.keys(CIRCUITS).filter((name) => name.endsWith('.dss'));

/** Reads the first of some files, which exist only here. The feeder is absent if there is an error. */
export function readFiles(files, path = Object.keys(files)[0]) {
  const contents = new Map(Object.entries(files).map(([name, content]) => [normalize(name), content]));
  const readFile = (name) => {
    if (!contents.has(name)) throw new Error('ENOENT');
    return Buffer.from(contents.get(name));
  };
  const listFolder = (folder) =>
    [...contents.keys()]
      .flatMap((name) => name.split(sep).map((part, i, parts) => [dirname(join(...parts.slice(0, i + 1))), part]))
      .flatMap(([parent, part]) => (parent === folder ? [part] : []));
  const log = new ImportLog(path);
  let feeder;
  try {
    const job = { files: [{ path, bytes: readFile(normalize(path)) }], options: {}, readFile, log };
    ({ feeder } = readOpenDss(job, listFolder));
  } catch (error) {
    if (!(error instanceof ImportError)) throw error;
    log.add(error.code, error.message, error.place);
  }
  const { diagnostics } = log;
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return { feeder: errors.length > 0 ? undefined : feeder, diagnostics, errors };
}
