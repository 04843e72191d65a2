import { Option, type Command } from 'commander';
import { flow, solve, type Status } from '../../library/operations.js';
import { SOLVE_RULES } from '../../library/options.js';
import type { Study } from '../../library/study.js';
import { METHODS, type SolveOptions } from '../../network/result.js';
import { DEFAULT_EPSILON, DEFAULT_GAP, DEFAULT_ZETA } from '../../network/tolerances.js';
import { ALL_OPTION, eachFile, JSON_OPTION, type Outcome, type OutputFlags } from '../each-file.js';
import { EXIT, type ExitStatus } from '../exit-status.js';
import { withProgressBar } from '../progress.js';
import { solveReport } from '../report/solve.js';
import { numberBy } from '../usage.js';

const EXAMPLES = `
Examples:
  feeder solve 69-node.feeder
  feeder solve 137-node.feeder --method search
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
  program
    .command('solve')
    .summary('find the best settings')
    .description('Finds the settings that minimize the objective within the limits, under AC power flow.')
    .argument('<file...>', 'the feeders to solve')
    .addOption(new Option('--method <name>', 'how to solve').choices(METHODS).default('sbta'))
    .option('--gap <fraction>', 'call an answer optimal within this gap', numberBy(SOLVE_RULES.gap), DEFAULT_GAP)
    .option('--time-limit <seconds>', 'stop then, with the best answer so far', numberBy(SOLVE_RULES.timeLimit))
    .option('--epsilon <pu²>', 'SBTA stops at this error', numberBy(SOLVE_RULES.epsilon), DEFAULT_EPSILON)
    .option('--zeta <pu²>', "half-width of SBTA's second voltage ranges", numberBy(SOLVE_RULES.zeta), DEFAULT_ZETA)
    .addOption(ALL_OPTION)
    .addOption(JSON_OPTION)
    .addHelpText('after', EXAMPLES)
    .action((files: string[], { json, all, ...options }: OutputFlags & SolveOptions) =>
      eachFile(files, { json, all, run: (study) => solveOne(study, options, all) }),
    );
}

async function solveOne(study: Study, options: SolveOptions, all = false): Promise<Outcome> {
  const result = await withProgressBar(process.stderr, (onProgress) => solve(study, { ...options, onProgress }));
  return {
    result,
    status: EXIT_FOR[result.status],
    report: async (feeder) => {
      const present = result.periods.length === 1 ? (await flow(study)).periods.at(0) : undefined;
      return solveReport({ file: study.file, feeder, all }, result, present);
    },
  };
}
