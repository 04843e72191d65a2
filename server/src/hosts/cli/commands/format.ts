import { readFile, stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { CAPACITY } from '../../../language/capacity.js';
import { reasonOf } from '../../library/load.js';
import { EXIT, recordStatus } from '../exit-status.js';
import { writeLines } from '../output.js';
import { harmless } from '../../../present/terminal/text.js';
import { writeFile } from '../write-file.js';

const STANDARD_INPUT = '-';
const EXAMPLES = `
Examples:
  feeder format *.feeder
  feeder format --check studies/*.feeder
  feeder format - < draft.feeder`;

export function addFormat(program: Command): void {
  program
    .command('format')
    .summary('align the columns of .feeder files')
    .description('Lays out each file in place. Comments, broken lines, line endings and the encoding stay as they are.')
    .argument('<file...>', `the files to format; ${STANDARD_INPUT} formats standard input to standard output`)
    .option('--check', 'change nothing: list the files that would change, and exit with 1 if there are any')
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], { check = false }: { check?: boolean }) => {
      for (const file of files) {
        await formatFile(file, check).catch((error: unknown) => {
          recordStatus(EXIT.input);
          return writeLines(process.stderr, [harmless(`error: cannot format ${file}: ${reasonOf(error)}`)]);
        });
      }
    });
}

async function formatFile(file: string, check: boolean): Promise<void> {
  const { formatFeederBytes } = await import('../../../language/format-bytes.js');
  const before = await bytesOf(file);
  const after = formatFeederBytes(before);
  if (!after) throw new Error('its encoding is not clear, and might be damaged. Save it as UTF-8');
  if (file === STANDARD_INPUT && !check) return new Promise((resolve) => process.stdout.write(after, () => resolve()));
  if (after.equals(before)) return;
  if (check) recordStatus(EXIT.input);
  else await writeFile(file, after);
  await writeLines(process.stdout, [harmless(`${file}: ${check ? 'not formatted' : 'formatted'}`)]);
}

async function bytesOf(file: string): Promise<Buffer> {
  if (file === STANDARD_INPUT) return buffer(process.stdin);
  const stats = await stat(file);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (!/\.feeder$/i.test(file)) throw new Error('its name does not end in .feeder');
  if (stats.size > CAPACITY.characters) throw new Error('it is too large');
  return readFile(file);
}
