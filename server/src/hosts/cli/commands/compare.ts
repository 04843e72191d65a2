import type { Command } from 'commander';
import { contentsOf, inFile, type Study } from '../../library/study.js';
import type { SolveOptions } from '../../../engine/core/result.js';
import { crewOf } from '../../worker/crew.js';
import { ALL_OPTION, eachFile, JSON_OPTION, type Outcome, type OutputFlags } from '../each-file.js';
import { EXIT } from '../exit-status.js';
import { withProgressBar } from '../progress.js';
import { compareReport } from '../report/compare.js';
import { withSolveOptions } from '../solve-options.js';

const EXAMPLES = `
Examples:
  feeder compare 69-node.feeder
  feeder compare 4-node-rounds-down.feeder --rounding down
  feeder compare large.feeder --time-limit 30      so long for each method`;

export function addCompare(program: Command): void {
  const command = program
    .command('compare')
    .summary('set all methods side by side')
    .description("Solves by every method, the baselines included, and shows each answer's truth under AC power flow.")
    .argument('<file...>', 'the feeders to solve');
  withSolveOptions(command)
    .addOption(ALL_OPTION)
    .addOption(JSON_OPTION)
    .addHelpText('after', EXAMPLES)
    .action((files: string[], { json, all = false, ...options }: OutputFlags & SolveOptions) =>
      eachFile(files, { json, all, run: (study) => compareOne(study, options, all) }),
    );
}

async function compareOne(study: Study, options: SolveOptions, all: boolean): Promise<Outcome> {
  const { feeder } = contentsOf(study);
  const { file } = study;
  const comparison = { results: [], diagnostics: [...study.diagnostics] };
  if (!feeder) return { result: comparison, status: EXIT.input };
  const [{ compareMethods }, { check }] = await Promise.all([
    import('../../../studies/compare/compare.js'),
    import('../../library/operations.js'),
  ]);
  const compared = await withProgressBar(process.stderr, (onProgress) =>
    compareMethods(feeder, { ...options, onProgress, crew: crewOf(options.threads) }),
  );
  const results = compared.map((result) => ({ ...result, diagnostics: inFile(result.diagnostics, file) }));
  const anyIs = (...statuses: string[]): boolean => results.some(({ status }) => statuses.includes(status));
  const isInfeasible = anyIs('infeasible');
  const { diagnostics } = isInfeasible ? await check(study) : comparison;
  const result = { results, diagnostics };
  return {
    result,
    status: anyIs('optimal', 'feasible') ? EXIT.done : isInfeasible ? EXIT.infeasible : EXIT.noAnswer,
    report: () => compareReport({ file, feeder, all }, results),
  };
}
