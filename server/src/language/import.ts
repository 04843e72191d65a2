// From another tool's files to a feeder. What an importer gives is written as text and read again, so that it passes
// every check, and so that a command gives the same results on the file as on its import.
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Hint, OptionName } from '../formats/import/options.js';
import type { Feeder } from '../network/feeder.js';
import { formatFeederText } from './format.js';
import { convert, type ImportRequest } from './imported/convert.js';
import { ImportedModel } from './imported/model.js';
import { readWithImports, type ReadOptions } from './read.js';
import { withWaits } from './steps.js';
import { textOf } from './write-feeder.js';

export type { ImportRequest };

export interface ImportResult {
  /** Only when there is no error. Its places, like those of the diagnostics, are in the user's files. */
  feeder?: Feeder;
  /** The `.feeder` text, when there is no error. It is not laid out until it is asked for. */
  write?: () => string;
  diagnostics: Diagnostic[];
  /** The options to ask for, before trying again. */
  missing: OptionName[];
  /** What to show when asking for each. */
  hints?: Partial<Record<OptionName, Hint>>;
}

export async function importFeeder(request: ImportRequest & Pick<ReadOptions, 'with'>): Promise<ImportResult> {
  const conversion = await withWaits(convert(request));
  const { path, missing, written } = conversion;
  const options = { path, readFile: request.readFile, with: request.with };
  const { feeder, diagnostics } = await readWithImports(new ImportedModel(conversion), options);
  if (feeder && written)
    return { feeder, diagnostics, missing: [], write: () => formatFeederText(textOf(written.lines)) };
  return { diagnostics, missing: [...missing.keys()], ...(missing.size > 0 && { hints: Object.fromEntries(missing) }) };
}
