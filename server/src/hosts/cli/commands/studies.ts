// A command for each study in the registry.
import type { Command } from 'commander';
import type { Feeder } from '../../../network/feeder.js';
import type { Diagnosed } from '../../../present/report.js';
import { STUDY_NAMES, studyNamed, type StudyName } from '../../../studies/registry.js';
import { runStudy, type Finished, type Host } from '../../../studies/run-study.js';
import type { AnyStudy } from '../../../studies/study-kind.js';
import { contentsOf } from '../../library/contents.js';
import type { Study } from '../../library/study.js';
import { startThreads } from '../../worker/study-threads.js';
import { workerPoolOf } from '../../worker/worker-pool.js';
import {
  ALL_OPTION,
  eachFile,
  FORMAT_OPTION,
  JSON_OPTION,
  WITH_OPTION,
  type InputFlags,
  type Outcome,
  type OutputFlags,
} from '../each-file.js';
import { EXIT, UsageError } from '../exit-status.js';
import { StudyFlags } from '../flags.js';
import { untilInterrupted } from '../interrupt.js';
import { withProgressBar } from '../progress.js';
import { ReportFiles } from '../report-files.js';

type Parsed = InputFlags & OutputFlags & { volts?: boolean } & Record<string, unknown>;

/** About what it takes to write one bus's voltage in one period as JSON. A year of them is a good part of a second. */
const SECONDS_TO_PRINT_A_VOLTAGE = 3e-7;

export function addStudies(program: Command): void {
  for (const name of STUDY_NAMES) addStudy(program, name);
}

function addStudy(program: Command, name: StudyName): void {
  const kind = studyNamed(name);
  const { summary, description, files, takesOneFile, examples } = kind.command;
  const flags = new StudyFlags(kind);
  const command = program
    .command(name)
    .summary(summary)
    .description(description)
    .argument(takesOneFile ? '<file>' : '<file...>', files);
  for (const option of flags.options) command.addOption(option);
  for (const [format, { help }] of Object.entries(kind.files ?? {})) {
    if (help) command.option(`--${format} <out>`, `${help} to this file, or into this folder`);
  }
  command
    .addOption(WITH_OPTION)
    .addOption(FORMAT_OPTION)
    .option('--volts', 'show voltages on a 120 V base')
    .addOption(ALL_OPTION)
    .addOption(JSON_OPTION)
    .addHelpText('after', ['\nExamples:', ...examples.map((example) => `  feeder ${name} ${example}`)].join('\n'))
    .action((given: string | string[], parsed: Parsed) => runOnFiles(name, flags, [given].flat(), parsed));
}

async function runOnFiles(name: StudyName, flags: StudyFlags, files: string[], parsed: Parsed): Promise<void> {
  const kind = studyNamed(name);
  const { json, all = false, format } = parsed;
  const misuse = kind.command.misuse?.(flags.valuesIn(parsed));
  if (misuse) throw new UsageError(misuse);
  const reports = await ReportFiles.plan(name, files, parsed);

  async function run(study: Study, spentMs: number): Promise<Outcome> {
    reports.protect(study);
    reports.require(study);
    const { feeder } = contentsOf(study);
    if (feeder && parsed.volts) feeder.showsVolts = true;
    const overheadSeconds = spentMs / 1000 + (json && feeder ? secondsToPrint(feeder) : 0);
    const { finished, wasInterrupted } = await runInTerminal(kind, study, flags.valuesIn(parsed, feeder), spentMs, {
      workerPoolOf,
      startThreads,
      file: study.file,
      overheadSeconds,
    });
    const written = await reports.write(study, finished);
    const { result, ...circumstances } = finished;
    return {
      result,
      status: EXIT[kind.ending(result)],
      wasInterrupted,
      report: async (valid) => [
        ...(await kind.text())({ file: study.file, with: parsed.with, feeder: valid, all, ...circumstances }, result),
        ...written,
      ],
    };
  }

  await eachFile(files, {
    ...{
      json,
      all,
      format,
      with: parsed.with,
      diagnosticsTo: kind.command.printsDiagnostics ? process.stdout : undefined,
    },
    run: (study, spentMs) => run(study, spentMs).catch((error: unknown) => Promise.reject(flags.blame(error))),
  });
}

/** With a progress bar and Ctrl-C, unless the study is brief. */
async function runInTerminal(
  kind: AnyStudy,
  study: Study,
  options: object,
  spentMs: number,
  host: Host,
): Promise<{ finished: Finished<Diagnosed>; wasInterrupted?: boolean }> {
  const loaded = contentsOf(study);
  if (kind.isBrief || !loaded.feeder) return { finished: await runStudy(kind, loaded, options, host) };
  const { result, wasInterrupted } = await untilInterrupted(spentMs, (shouldStop) =>
    withProgressBar(process.stderr, (onProgress) =>
      runStudy(kind, loaded, options, { ...host, onProgress, shouldStop }),
    ),
  );
  return { finished: result, wasInterrupted };
}

function secondsToPrint({ branches, horizon, system }: Feeder): number {
  return SECONDS_TO_PRINT_A_VOLTAGE * branches.length * horizon.periods * (system === 'unbalanced' ? 3 : 1);
}
