import { existsSync, statSync } from 'node:fs';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { FORMAT_IDS, type FormatId, type ImportOptions } from '../../../formats/import/importer.js';
import { faultOfOption, IMPORT_OPTIONS, withAnswer, type OptionName } from '../../../formats/import/options.js';
import type { ImportResult } from '../../../language/import.js';
import { loadImport, reasonOf } from '../../library/load.js';
import { tapChangerOf, type Feeder } from '../../../network/feeder.js';
import { ALL_OPTION, FORMAT_OPTION } from '../each-file.js';
import { EXIT, recordStatus, UsageError } from '../exit-status.js';
import { writeLines } from '../output.js';
import { diagnosticLines } from '../diagnostic-lines.js';
import { regulatorAdvice } from '../regulator-advice.js';
import { counted } from '../../../present/numbers.js';
import { harmless } from '../../../present/terminal/text.js';
import { writeFile } from '../write-file.js';

interface Flags extends ImportOptions {
  output?: string;
  force?: boolean;
  all?: boolean;
  format?: FormatId;
}

const EXAMPLES = `
Examples:
  feeder import case33bw.m -o case33bw.feeder
  feeder import net.json -o net.feeder
  feeder import branches.csv loads.csv --base-kv 12.66 -o town.feeder
  feeder import lines.dat loads.dat --columns no,from,to,r,x --columns bus,p,q`;

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .summary("turn another tool's network, or tables, into .feeder text")
    .description(
      'Writes a MATPOWER case, a pandapower net, an OpenDSS script or tables (text, xlsx, MATLAB matrices) as .feeder text, and lists what is left out. The options for units give what a table does not.',
    )
    .argument('<file...>', 'the file, or the tables of one feeder')
    .option('-o, --output <file>', 'the file to write; by default, standard output')
    .option('--force', 'overwrite the file if it exists')
    .addOption(new Option(FORMAT_OPTION.flags, FORMAT_OPTION.description).choices(FORMAT_IDS));
  for (const name of Object.keys(IMPORT_OPTIONS) as OptionName[]) {
    const { flag, placeholder, description, choices } = IMPORT_OPTIONS[name];
    command.option(
      `${flag} <${placeholder}>`,
      description + (choices ? `: ${choices.join(', ')}` : ''),
      (value, earlier?: string) => {
        const fault = faultOfOption(name, value);
        if (fault) throw new InvalidArgumentError(fault);
        return withAnswer(name, earlier, value);
      },
    );
  }
  command.addOption(ALL_OPTION).addHelpText('after', EXAMPLES).action(importFiles);
}

async function importFiles(
  files: string[],
  { output: given, force = false, all, format, ...options }: Flags,
): Promise<void> {
  const output = given === '-' ? undefined : given;
  const overwrite = output !== undefined && (await mayOverwrite(output, files, force));
  let loaded = await loadImport(files, options, format);
  while (loaded.missing.length > 0 && (await askFor(loaded, options)))
    loaded = await loadImport(files, options, format);
  const { feeder, write, diagnostics, textOf } = loaded;
  await writeLines(process.stderr, diagnosticLines(diagnostics, { stream: process.stderr, textOf, all }));
  if (!feeder || !write) return recordStatus(EXIT.input);
  if (output === undefined) return writeLines(process.stdout, [write().trimEnd()]);
  try {
    await writeFile(output, write(), overwrite);
  } catch (error) {
    throw new UsageError(`cannot write ${output}: ${reasonOf(error)}`);
  }
  await writeLines(process.stdout, summaryOf(feeder, output).map(harmless));
}

async function mayOverwrite(output: string, inputs: readonly string[], force: boolean): Promise<boolean> {
  const target = existsSync(output) ? statSync(output, { bigint: true }) : undefined;
  if (!target?.isFile()) return false;
  const sources = inputs.filter(existsSync).map((input) => statSync(input, { bigint: true }));
  if (sources.some(({ dev, ino }) => dev === target.dev && ino === target.ino)) {
    throw new UsageError(`${output} is the file to import. Give another name to write to.`);
  }
  if (force || /^y/i.test((await ask(`${output} exists. Overwrite it? [y/N]`)) ?? '')) return true;
  throw new UsageError(`${output} exists. Add --force to overwrite it.`);
}

/** Undefined where there is no terminal, or the user ends the input. */
async function ask(question: string, typed?: string): Promise<string | undefined> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return undefined;
  const { createInterface } = await import('node:readline');
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise((resolve) => {
    terminal.on('close', () => resolve(undefined));
    terminal.question(`${harmless(question)} `, (answer) => {
      resolve(answer.trim());
      terminal.close();
    });
    if (typed) terminal.write(typed);
  });
}

/** False if an answer was not given. */
async function askFor({ missing, hints }: ImportResult, options: ImportOptions): Promise<boolean> {
  for (const name of missing) {
    const { description, choices } = IMPORT_OPTIONS[name];
    const hint = hints?.[name];
    const question = `What is ${description}?${choices ? ` (${choices.join(', ')})` : ''}`;
    let answer = await ask(`${hint?.why ?? ''} ${question}`.trim(), hint?.suggestion);
    while (answer && faultOfOption(name, answer, hint))
      answer = await ask(`${faultOfOption(name, answer, hint)} ${question}`, answer);
    if (!answer) return false;
    options[name] = withAnswer(name, options[name], answer);
  }
  return true;
}

function summaryOf(feeder: Feeder, output: string): string[] {
  const { branches, loads, sources } = feeder;
  const changers = branches.filter(tapChangerOf).length;
  const parts = [
    counted(sources.length, 'source'),
    `${branches.length.toLocaleString('en')} ${branches.length === 1 ? 'branch' : 'branches'}`,
    counted(loads.length, 'load'),
    counted(changers, 'tap changer'),
  ];
  const advice = changers > 0 ? [] : regulatorAdvice(feeder);
  return [`Wrote ${output}: ${parts.join(', ')}.`, ...advice, `Next: feeder solve ${output}`];
}
