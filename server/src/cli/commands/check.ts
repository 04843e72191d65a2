import type { Command } from 'commander';
import { check } from '../../library/operations.js';
import type { Study } from '../../library/study.js';
import { hasErrors } from '../../network/diagnostic.js';
import { ALL_OPTION, eachFile, JSON_OPTION, type Outcome, type OutputFlags } from '../each-file.js';
import { EXIT } from '../exit-status.js';
import { harmless } from '../report/text.js';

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
    .addOption(ALL_OPTION)
    .addOption(JSON_OPTION)
    .addHelpText('after', EXAMPLES)
    .action((files: string[], flags: OutputFlags) =>
      eachFile(files, { ...flags, diagnosticsTo: process.stdout, run: checkOne }),
    );
}

async function checkOne(study: Study): Promise<Outcome> {
  const result = await check(study);
  if (hasErrors(result.diagnostics)) return { result, status: EXIT.infeasible };
  return { result, status: EXIT.done, report: () => [harmless(`${study.file}: no errors found`)] };
}
