// The files that a study writes on request, as with `feeder solve --html`.
import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { formatOf } from '../../formats/import/importers.js';
import { exportName, type Diagnosed } from '../../present/report.js';
import { harmless } from '../../present/terminal/text.js';
import { studyNamed, type StudyName } from '../../studies/registry.js';
import { digestOf, type Finished } from '../../studies/run-study.js';
import type { ReportFile } from '../../studies/study-kind.js';
import { contentsOf } from '../library/contents.js';
import { reasonOf } from '../library/load.js';
import type { Study } from '../library/study.js';
import { readAsFlagged, type InputFlags } from './each-file.js';
import { UsageError } from './exit-status.js';
import { isInput } from './is-input.js';
import { writeFile } from './write-file.js';

interface Target {
  file: string;
  format: string;
  path: string;
  writer: ReportFile<Diagnosed>['writer'];
}

function kindOf(path: string): 'folder' | 'file' | 'other' {
  const stats = existsSync(path) ? statSync(path) : undefined;
  return stats?.isDirectory() ? 'folder' : stats?.isFile() ? 'file' : 'other';
}

function targetsOf(files: readonly string[], format: string, out: string): Omit<Target, 'writer'>[] {
  if (kindOf(out) === 'folder') {
    return files.map((file) => ({ file, format, path: join(out, exportName({ name: basename(file) }, format)) }));
  }
  if (files.length > 1) throw new UsageError(`with several files, --${format} needs a folder that exists, not ${out}.`);
  if (/(^|[\\/])$/.test(out)) throw new UsageError(`--${format} needs a file or a folder that exists, not '${out}'.`);
  // As in `feeder solve --html a.feeder b.feeder`, where the report's name was forgotten.
  if (/\.feeder$/i.test(out) || (formatOf(out) && extname(out).toLowerCase() !== `.${format}` && existsSync(out))) {
    throw new UsageError(`--${format} takes the file to write, and ${out} is a feeder.`);
  }
  return [{ file: files[0], format, path: out }];
}

export class ReportFiles {
  private constructor(
    private readonly name: StudyName,
    private readonly targets: Target[],
    private readonly statements?: string[],
  ) {}

  /** Refuses what cannot be written before any time goes into a solve. */
  static async plan(
    name: StudyName,
    files: readonly string[],
    flags: InputFlags & Record<string, unknown>,
  ): Promise<ReportFiles> {
    const targets = Object.entries(studyNamed(name).files ?? {}).flatMap(([format, { writer }]) => {
      const out = flags[format];
      return typeof out === 'string' ? targetsOf(files, format, out).map((target) => ({ ...target, writer })) : [];
    });
    const taken = new Set<string>();
    for (const { format, path } of targets) {
      // Some file systems ignore letter case.
      const key = resolve(path).toLowerCase();
      if (taken.has(key)) throw new UsageError(`two reports would both be written to ${path}.`);
      taken.add(key);
      let old = '';
      try {
        accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
        if (format === 'dss' && kindOf(path) === 'file') old = readFileSync(path, 'latin1');
      } catch (error) {
        throw new UsageError(`cannot write ${path}: ${reasonOf(error)}`);
      }
      // It may well be the model that the feeder was imported from.
      if (old && !(await import('../../formats/opendss/write/settings.js')).isSettingsScript(old)) {
        throw new UsageError(`${path} holds something else, and was not overwritten.`);
      }
    }
    const reports = new ReportFiles(name, targets, flags.with);
    // One file's report must not replace what a later file reads.
    if (targets.some(({ path }) => existsSync(path))) {
      for (const path of files.slice(1)) if (kindOf(path) === 'file') reports.protect(await readAsFlagged(path, flags));
    }
    return reports;
  }

  protect(study: Study): void {
    const input = this.targets.find(({ path }) => isInput(path, study));
    if (input) throw new UsageError(`${input.path} is an input, and was not overwritten.`);
  }

  /** Refuses a file that this feeder cannot have. */
  require(study: Study): void {
    const { feeder } = contentsOf(study);
    for (const { file, format } of this.targets) {
      const lack = feeder && file === study.file && studyNamed(this.name).files?.[format].lack?.(feeder);
      if (lack) throw new UsageError(`--${format} cannot be written for ${file}: ${lack}.`);
    }
  }

  /** Gives the lines that say what was written. A file with errors gets no report. */
  async write(study: Study, finished: Finished<Diagnosed>): Promise<string[]> {
    const { feeder, files } = contentsOf(study);
    const targets = this.targets.filter(({ file }) => file === study.file);
    if (!feeder || targets.length === 0) return [];
    const result = await digestOf(studyNamed(this.name), finished.result, feeder);
    const { provenanceOf } = await import('../library/provenance.js');
    const provenance = { ...provenanceOf(files), statements: this.statements };
    const report = { ...finished, study: this.name, name: basename(targets[0].file), feeder, result, provenance };
    for (const { writer, path } of targets) {
      const pieces = (await writer())(report, __dirname);
      await writeFile(path, pieces).catch((error: NodeJS.ErrnoException) => {
        throw error.syscall ? new UsageError(`cannot write ${path}: ${reasonOf(error)}`) : error;
      });
    }
    return ['', ...targets.map(({ path }) => `Wrote ${harmless(resolve(path))}`)];
  }
}
