// What an `include` asks of an import, and the import's notes in the words of that statement.
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { decodeText, isWorkbook } from '../../formats/decode.js';
import type { FormatId, ImportOptions, SourceFile } from '../../formats/import/importer.js';
import { formatOfFile, type Format } from '../../formats/import/importers.js';
import { faultOfOption, IMPORT_OPTIONS, type Hint, type OptionName } from '../../formats/import/options.js';
import { number } from '../../network/schema/words.js';
import { quote } from '../problems.js';
import type { Entry } from '../statements/entry.js';
import { parseInBulk } from '../syntax/bulk-reader.js';
import { OPTION_NAMES, OPTION_PROPERTIES, optionText } from '../vocabulary/include.js';
import type { Conversion } from './model.js';

const SAMPLE_BYTES = 1 << 16;

/** Undefined for feeder text, whatever its ending: a part of a feeder may well look like a table. */
export function formatOfIncluded(file: SourceFile, named?: string): Format | undefined {
  const format = formatOfFile(file, named as FormatId | 'feeder' | undefined);
  return format && (named !== undefined || !isFeederText(file.bytes)) ? format : undefined;
}

function isFeederText(bytes: Uint8Array): boolean {
  if (isWorkbook(bytes)) return false;
  const { statements } = parseInBulk(decodeText(bytes.subarray(0, SAMPLE_BYTES))).value;
  // The sample may end in the middle of a word.
  const isCut = bytes.length > SAMPLE_BYTES;
  if (isCut) statements.pop();
  return statements.length > 0 ? statements.every(({ $type }) => $type !== 'Unknown') : !isCut;
}

/** Undefined, and reported, where one is not allowed. */
export function optionsIn(include: Entry): ImportOptions | undefined {
  const options: ImportOptions = {};
  let isSound = true;
  for (const name of OPTION_NAMES) {
    const { key, unit } = OPTION_PROPERTIES[name];
    if (!include.has(key)) continue;
    const amount = include.number(key) / (unit?.[1] ?? 1);
    const text = include.text(key) ?? (Number.isNaN(amount) ? undefined : number(amount));
    const fault = text !== undefined && faultOfOption(name, text);
    if (fault) include.report('value-invalid', key, `${quote(key)} cannot be used. ${fault}`);
    if (fault || text === undefined) isSound = false;
    options[name] = text;
  }
  return isSound ? options : undefined;
}

/** What the importer would ask for with a flag is asked for on the statement. */
export function notesFor(include: Entry, { notes, missing }: Conversion): Diagnostic[] {
  const others = notes.filter(({ code }) => code !== 'import-option-missing');
  const asked = [...missing].map(([name, hint]): Diagnostic => ({
    severity: 'error',
    code: 'import-option-missing',
    message: `${hint.why} Add to this statement: ${exampleOf(name, hint)}`,
    ...include.placeOfPart('path'),
  }));
  return [...asked, ...others.map((note) => ({ ...note, message: withoutFlags(note.message) }))];
}

function exampleOf(name: OptionName, { suggestion }: Hint): string {
  return optionText(name, suggestion ?? IMPORT_OPTIONS[name].choices?.join('|') ?? '…');
}

function withoutFlags(message: string): string {
  return message.replace(/(?:feeder import )?(--[a-z-]+)(?: (?=\d))?/g, (whole, flag: string) => {
    const name = OPTION_NAMES.find((each) => IMPORT_OPTIONS[each].flag === flag);
    return name ? `${OPTION_PROPERTIES[name].key}=${whole.endsWith(' ') ? '' : '…'}` : whole;
  });
}
