import { Option } from 'commander';
import { START_OF_FILE, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { FILE_FORMATS, type FileFormat } from '../../formats/import/importer.js';
import type { Feeder } from '../../network/feeder.js';
import { contentsOf } from '../library/contents.js';
import { reasonOf } from '../library/load.js';
import { read, type Study } from '../library/study.js';
import { diagnosticLines } from './diagnostic-lines.js';
import { EXIT, recordStatus, UsageError, type ExitStatus } from './exit-status.js';
import { writeJson, writeLines } from './output.js';

export interface OutputFlags {
  json?: boolean;
  all?: boolean;
}

export const JSON_OPTION = new Option('--json', 'print one line of JSON for each file, and nothing else');
export const ALL_OPTION = new Option('--all', 'list everything, however long');

export const FORMAT_OPTION = new Option(
  '--format <format>',
  'what the file holds, if its ending and content do not tell',
).choices(FILE_FORMATS);

export const WITH_OPTION = new Option(
  '--with <statement>',
  'a further statement, such as "limit voltage 0.9..1.1 pu"; may be given again',
).argParser((statement, earlier: string[] = []) => [...earlier, statement]);

export interface InputFlags {
  format?: FileFormat;
  with?: string[];
}

export function readAsFlagged(path: string, { format, with: statements = [] }: InputFlags): Promise<Study> {
  return read({ path, with: statements, ...(format && { format }) });
}

export interface Outcome {
  /** What --json prints. */
  result: { diagnostics: Diagnostic[] };
  /** The exit status, provided that the file has no errors. */
  status: ExitStatus;
  /** The user pressed Ctrl-C, so the files after this one are left. */
  wasInterrupted?: boolean;
  /** The readable report on a file that has no errors. */
  report?: (feeder: Feeder) => string[] | Promise<string[]>;
}

interface Job extends InputFlags, OutputFlags {
  /** `spentMs` have gone into reading the file and, for the first, into starting the command. */
  run: (study: Study, spentMs: number) => Promise<Outcome>;
  /** By default, standard error. */
  diagnosticsTo?: NodeJS.WriteStream;
}

/** Reads each file, runs the job on it and prints the outcome. A bad file does not stop the others. */
export async function eachFile(files: readonly string[], job: Job): Promise<void> {
  let wasInterrupted = false;
  for (const [index, file] of files.entries()) {
    if (wasInterrupted) {
      await printFailure(file, 'interrupted', 'Ctrl-C was pressed before this file was begun.', job);
      continue;
    }
    const began = index === 0 ? 0 : performance.now();
    try {
      const study = await readAsFlagged(file, job);
      const outcome = await job.run(study, performance.now() - began);
      wasInterrupted = outcome.wasInterrupted ?? false;
      recordStatus(study.valid ? outcome.status : EXIT.input);
      if (job.json) await writeJson({ file, ...outcome.result });
      else await printReadably(study, outcome, job, index < files.length - 1);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      await printFailure(file, 'internal-error', `Feeder itself failed on this file: ${reasonOf(error)}`, job);
    }
  }
}

async function printReadably(study: Study, outcome: Outcome, job: Job, moreFollow: boolean): Promise<void> {
  const { feeder, textOf } = contentsOf(study);
  const stream = job.diagnosticsTo ?? process.stderr;
  await writeLines(stream, diagnosticLines(outcome.result.diagnostics, { stream, textOf, all: job.all }));
  if (!feeder || !outcome.report) return;
  const report = await outcome.report(feeder);
  await writeLines(process.stdout, moreFollow && report.length > 1 ? [...report, ''] : report);
}

async function printFailure(
  file: string,
  code: 'internal-error' | 'interrupted',
  message: string,
  { json }: OutputFlags,
): Promise<void> {
  recordStatus(EXIT.noAnswer);
  const diagnostics: Diagnostic[] = [{ severity: 'error', code, message, ...START_OF_FILE, file }];
  if (json) await writeJson({ file, diagnostics });
  else await writeLines(process.stderr, diagnosticLines(diagnostics, { stream: process.stderr }));
}
