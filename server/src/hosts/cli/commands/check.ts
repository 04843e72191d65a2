import type { Command } from 'commander';
import { check, type CheckOptions } from '../../library/operations.js';
import { CHECK_RULES } from '../../library/options.js';
import type { Study } from '../../library/study.js';
import { hasErrors } from '../../../diagnostics/diagnostic.js';
import { ALL_OPTION, eachFile, JSON_OPTION, type Outcome, type OutputFlags } from '../each-file.js';
import { EXIT } from '../exit-status.js';
import { harmless } from '../report/text.js';
import { numberBy } from '../usage.js';

const EXAMPLES = `
Examples:
  feeder check 69-node.feeder
  feeder check studies/*.feeder --json`;

export function addCheck(program: Command): void {
  program
    .command('check')
    .summary('look for errors, and for limits that cannot be met')
    .description('Lists what is wrong with each file, including limits that no setting can meet.')
    .argument('<file...>', 'the feeders to check')
    .option('--time-limit <seconds>', 'stop then, with what is proven so far', numberBy(CHECK_RULES.timeLimit))
    .addOption(ALL_OPTION)
    .addOption(JSON_OPTION)
    .addHelpText('after', EXAMPLES)
    .action((files: string[], { json, all, ...options }: OutputFlags & CheckOptions) =>
      eachFile(files, { json, all, diagnosticsTo: process.stdout, run: (study) => checkOne(study, options) }),
    );
}

async function checkOne(study: Study, options: CheckOptions): Promise<Outcome> {
  const result = await check(study, options);
  if (result.diagnostics.some(({ code }) => code === 'limit-infeasible')) return { result, status: EXIT.infeasible };
  // A power flow that finds no solution proves nothing.
  if (hasErrors(result.diagnostics)) return { result, status: EXIT.noAnswer };
  const isOpen = result.diagnostics.some(({ code }) => code === 'limit-undecided' || code === 'limit-unmet');
  const verdict = `no errors found${isOpen ? ', but it is not decided whether the limits can be met' : ''}`;
  return { result, status: EXIT.done, report: () => [harmless(`${study.file}: ${verdict}`)] };
}
