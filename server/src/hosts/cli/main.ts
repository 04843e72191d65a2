#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { version } from '../../../../package.json';
import { reasonOf } from '../library/load.js';
import { addExport } from './commands/export.js';
import { addImport } from './commands/import.js';
import { addFormat } from './commands/format.js';
import { addLsp } from './commands/lsp.js';
import { addStudies } from './commands/studies.js';
import { EXIT, EXIT_HELP, recordStatus, UsageError } from './exit-status.js';
import { handleOutputErrors } from './output.js';
import { harmless } from '../../present/terminal/text.js';
import { writeUsageJson } from './usage.js';
import { expandArguments } from './wildcards.js';

const EXAMPLES = `
Examples:
  feeder solve 69-node.feeder             the best settings, with a proof
  feeder flow 69-node.feeder --set T1=8   what one tap would do
  feeder check *.feeder                   errors, and limits out of reach
  feeder solve --help                     a command's options`;

function createProgram(): Command {
  const program = new Command('feeder')
    .description('Finds the best settings for an electric distribution feeder, and proves them.')
    .version(version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', "print a command's help")
    .configureOutput({ outputError: (text, write) => write(text.split('\n').map(harmless).join('\n')) })
    .showHelpAfterError('Add --help for usage.')
    .addHelpText('after', EXAMPLES)
    .addHelpText('afterAll', EXIT_HELP)
    .hook('preAction', (_, command) => expandArguments(command))
    .exitOverride();
  for (const add of [addStudies, addImport, addExport, addFormat, addLsp]) add(program);
  return program;
}

async function main(args: string[]): Promise<void> {
  handleOutputErrors();
  const program = createProgram();
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return;
    if (error instanceof UsageError) process.stderr.write(`error: ${harmless(error.message)}\n`);
    else if (!(error instanceof CommanderError)) throw error;
    recordStatus(EXIT.usage);
    await writeUsageJson(program, args, error.message.replace(/^error: /, ''));
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  process.stderr.write(`error: Feeder itself failed: ${harmless(reasonOf(error))}\n`);
  recordStatus(EXIT.noAnswer);
});
