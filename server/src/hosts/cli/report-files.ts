// The files that `feeder solve --html`, `--csv` and `--dss` write.
import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { formatOf } from '../../formats/import/importers.js';
import { isSettingsScript, settingsScript } from '../../formats/opendss/write/settings.js';
import { reasonOf } from '../library/load.js';
import type { SolveResult } from '../library/operations.js';
import { contentsOf, read, type Study } from '../library/study.js';
import { digestResult, exportName } from '../../present/digest.js';
import { UsageError } from './exit-status.js';
import { isInput } from './is-input.js';
import { harmless } from './report/text.js';
import { writeFile } from './write-file.js';

const FORMATS = ['html', 'csv', 'dss'] as const;

export type ReportFlags = Partial<Record<(typeof FORMATS)[number], string>>;

interface Target {
  file: string;
  format: keyof ReportFlags;
  path: string;
}

function kindOf(path: string): 'folder' | 'file' | 'other' {
  const stats = existsSync(path) ? statSync(path) : undefined;
  return stats?.isDirectory() ? 'folder' : stats?.isFile() ? 'file' : 'other';
}

function targetsOf(files: readonly string[], format: Target['format'], out: string): Target[] {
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
  private constructor(private readonly targets: Target[]) {}

  /** Refuses what cannot be written before any time goes into a solve. */
  static async plan(files: readonly string[], flags: ReportFlags): Promise<ReportFiles> {
    const targets = FORMATS.flatMap((format) =>
      flags[format] === undefined ? [] : targetsOf(files, format, flags[format]),
    );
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
      if (old && !isSettingsScript(old)) throw new UsageError(`${path} holds something else, and was not overwritten.`);
    }
    const reports = new ReportFiles(targets);
    // One file's report must not replace what a later file reads.
    if (targets.some(({ path }) => existsSync(path))) {
      for (const file of files.slice(1)) if (kindOf(file) === 'file') reports.protect(await read(file));
    }
    return reports;
  }

  protect(study: Study): void {
    const input = this.targets.find(({ path }) => isInput(path, study));
    if (input) throw new UsageError(`${input.path} is an input, and was not overwritten.`);
  }

  /** Gives the lines that say what was written. A file with errors gets no report. */
  async write(study: Study, { status, ...result }: SolveResult): Promise<string[]> {
    const { feeder } = contentsOf(study);
    const targets = this.targets.filter(({ file }) => file === study.file);
    if (!feeder || status === 'invalid' || targets.length === 0) return [];
    const { REPORT_FORMATS } = await import('../../present/formats.js');
    const report = { name: basename(targets[0].file), feeder, result: digestResult({ status, ...result }) };
    for (const { format, path } of targets) {
      const pieces = format === 'dss' ? settingsScript(report) : REPORT_FORMATS[format](report, __dirname);
      await writeFile(path, pieces).catch((error: NodeJS.ErrnoException) => {
        throw error.syscall ? new UsageError(`cannot write ${path}: ${reasonOf(error)}`) : error;
      });
    }
    return ['', ...targets.map(({ path }) => `Wrote ${harmless(resolve(path))}`)];
  }
}
