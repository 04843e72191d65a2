import type { Command } from 'commander';
import { START_OF_FILE, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { writeJson } from './output.js';

/** Keeps the promise of --json on a command line that did not parse: an object for each file, or one if none. */
export async function writeUsageJson(program: Command, args: readonly string[], message: string): Promise<void> {
  const { json, files } = skim(program, args);
  if (!json) return;
  for (const file of files.length > 0 ? files : [undefined]) {
    const diagnostics: Diagnostic[] = [{ severity: 'error', code: 'usage', message, ...START_OF_FILE, file }];
    await writeJson({ file, diagnostics });
  }
}

/** The parser stops at the first mistake, so what it would have found has to be picked out here. */
function skim(program: Command, args: readonly string[]): { json: boolean; files: string[] } {
  const valued = program.commands.flatMap((command) => command.options).filter((option) => option.required);
  const takesValue = (arg: string): boolean => valued.some(({ long, short }) => arg === long || arg === short);
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const before = args.slice(0, end);
  const words = before.filter((arg, index) => !arg.startsWith('-') && !(index > 0 && takesValue(before[index - 1])));
  return { json: before.includes('--json'), files: [...words, ...args.slice(end + 1)].slice(1) };
}
