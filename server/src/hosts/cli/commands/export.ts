import { parse } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { Option, type Command } from 'commander';
import { MODEL_KINDS, modelSize } from '../../../codegen/choices.js';
import type { ModelKind } from '../../../engine/lp/horizon-model.js';
import { EXPORT_FORMATS } from '../../../formats/export.js';
import type { Feeder } from '../../../network/feeder.js';
import { harmless } from '../../../present/terminal/text.js';
import { reasonOf } from '../../library/load.js';
import type { Study } from '../../library/study.js';
import { eachFile, FORMAT_OPTION, WITH_OPTION, type InputFlags } from '../each-file.js';
import { EXIT, UsageError } from '../exit-status.js';
import { isInput } from '../is-input.js';
import { writeLines } from '../output.js';
import { writeFile } from '../write-file.js';

interface ExportFlags extends InputFlags {
  to: keyof typeof EXPORT_FORMATS;
  output?: string;
  model?: ModelKind;
}

/** The memory that a model needs for each bus and period, with room to spare. */
const BYTES_PER_BUS_PERIOD = 8000;

const HELP = `
Formats:
${Object.entries(EXPORT_FORMATS)
  .map(([name, { summary }]) => `  ${name.padEnd(10)}${summary}`)
  .join('\n')}

Examples:
  feeder export 4-node.feeder --to text
  feeder export 69-node.feeder --to lp -o 69-node.lp
  feeder export 69-node.feeder --to opendss -o 69-node.dss
  feeder export 69-node.feeder --to cvxpy --model relaxed -o relaxed.py`;

export function addExport(program: Command): void {
  const formats = Object.keys(EXPORT_FORMATS);
  program
    .command('export')
    .summary('write the model or the network for another tool')
    .description('Writes the optimisation model for another solver, or the network for another tool.')
    .argument('<file>', 'the feeder to export')
    .addOption(new Option('--to <format>', 'what to write').choices(formats).makeOptionMandatory())
    .option('-o, --output <file>', 'where to write it (default: standard output)')
    .addOption(new Option('--model <kind>', 'how taps are modelled (default: exact)').choices(MODEL_KINDS))
    .addOption(WITH_OPTION)
    .addOption(FORMAT_OPTION)
    .addHelpText('after', HELP)
    .action((file: string, flags: ExportFlags) => {
      if (flags.model && !EXPORT_FORMATS[flags.to].isModel) {
        throw new UsageError(`--model does not apply to ${flags.to}, which holds the network and no model.`);
      }
      return eachFile([file], {
        format: flags.format,
        with: flags.with,
        run: async (study) => ({
          result: { diagnostics: [...study.diagnostics] },
          status: EXIT.done,
          report: (feeder) => exportFeeder(study, feeder, flags).then(() => []),
        }),
      });
    });
}

async function exportFeeder(study: Study, feeder: Feeder, { to, output = '-', model }: ExportFlags): Promise<void> {
  if (output !== '-' && isInput(output, study)) throw new UsageError(`${output} is an input, and was not overwritten.`);
  if (/\.feeder$/i.test(output)) throw new UsageError(`-o takes the ${to} file to write, and ${output} is a feeder.`);
  const { isModel, hasPhases, write } = EXPORT_FORMATS[to];
  if (!hasPhases && feeder.system === 'unbalanced')
    throw new UsageError(`${to} is for balanced feeders only, and this one is unbalanced. Use --to opendss.`);
  if (isModel) checkMemory(feeder);
  const name = output === '-' ? undefined : parse(output).name;
  const { pieces, warnings, refusal } = await write(feeder, { kind: model ?? 'exact', name });
  if (refusal) throw new UsageError(harmless(refusal));
  await writeLines(
    process.stderr,
    warnings.map((warning) => `warning: ${harmless(warning)}`),
  );
  if (output === '-') {
    for (const piece of pieces) await new Promise((resolve) => process.stdout.write(piece, resolve));
    return;
  }
  await writeFile(output, pieces).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    throw error.syscall ? new UsageError(`cannot write ${output}: ${reasonOf(error)}`) : error;
  });
}

/** Node would otherwise work for a minute and then crash. */
function checkMemory(feeder: Feeder): void {
  const size = modelSize(feeder);
  if (size * BYTES_PER_BUS_PERIOD <= getHeapStatistics().heap_size_limit) return;
  const megabytes = Math.ceil((size * BYTES_PER_BUS_PERIOD) / 2 ** 20);
  throw new UsageError(
    `this model needs more memory than Node allows. ` +
      `Export fewer periods, or set NODE_OPTIONS=--max-old-space-size=${megabytes}.`,
  );
}
