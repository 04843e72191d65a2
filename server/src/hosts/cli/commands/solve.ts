import { Option, type Command } from 'commander';
import { flow, solve, type Status } from '../../library/operations.js';
import type { Study } from '../../library/study.js';
import { METHODS, type SolveOptions } from '../../../engine/core/result.js';
import { ALL_OPTION, eachFile, JSON_OPTION, type Outcome, type OutputFlags } from '../each-file.js';
import { EXIT, UsageError, type ExitStatus } from '../exit-status.js';
import { withProgressBar } from '../progress.js';
import { ReportFiles, type ReportFlags } from '../report-files.js';
import { solveReport } from '../report/solve.js';
import { withSolveOptions } from '../solve-options.js';

type SolveFlags = OutputFlags & ReportFlags & SolveOptions;

const EXAMPLES = `
Examples:
  feeder solve 69-node.feeder
  feeder solve 137-node.feeder --method search
  feeder solve 69-node.feeder --html report.html --csv results.csv
  feeder solve Master.dss --dss settings.dss
  feeder solve large.feeder --gap 0.001 --time-limit 60
  feeder solve studies/*.feeder --json > results.jsonl`;

const EXIT_FOR: Record<Status, ExitStatus> = {
  optimal: EXIT.done,
  feasible: EXIT.done,
  invalid: EXIT.input,
  infeasible: EXIT.infeasible,
  unknown: EXIT.noAnswer,
  violated: EXIT.noAnswer,
};

export function addSolve(program: Command): void {
  const command = program
    .command('solve')
    .summary('find the best settings')
    .description('Finds the settings that minimize the objective within the limits, under AC power flow.')
    .argument('<file...>', 'the feeders to solve')
    .addOption(new Option('--method <name>', 'how to solve (default: sbta, or search if large)').choices(METHODS));
  withSolveOptions(command)
    .option('--html <out>', 'write a self-contained report to this file, or into this folder')
    .option('--csv <out>', 'write the results as a table to this file, or into this folder')
    .option('--dss <out>', 'write the settings as an OpenDSS script to this file, or into this folder')
    .addOption(ALL_OPTION)
    .addOption(JSON_OPTION)
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], { json, all, html, csv, dss, ...options }: SolveFlags) => {
      if (options.rounding && options.method !== 'rounding')
        throw new UsageError('--rounding needs --method rounding.');
      const reports = await ReportFiles.plan(files, { html, csv, dss });
      await eachFile(files, { json, all, run: (study) => solveOne(study, options, reports, all) });
    });
}

async function solveOne(study: Study, options: SolveOptions, reports: ReportFiles, all = false): Promise<Outcome> {
  reports.protect(study);
  const result = await withProgressBar(process.stderr, (onProgress) => solve(study, { ...options, onProgress }));
  const written = await reports.write(study, result);
  return {
    result,
    status: EXIT_FOR[result.status],
    report: async (feeder) => {
      if (result.diagnostics.some(({ code }) => code === 'method-unavailable')) return written;
      const present = result.periods.length === 1 ? (await flow(study)).periods.at(0) : undefined;
      return solveReport({ file: study.file, feeder, all }, result, present, options).concat(written);
    },
  };
}
