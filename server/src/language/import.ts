// From another tool's files to a feeder. What an importer gives is written as text and read again, so that it passes
// every check, and so that a command gives the same results on the file as on its import.
import { basename } from 'node:path';
import { seemsOtherCodePage } from '../formats/decode.js';
import { kindOfContent } from '../formats/import/content.js';
import { FORMAT_IDS, IMPORT_CAPACITY, type Imported, type ImportJob } from '../formats/import/importer.js';
import { formatOfFile, type Format } from '../formats/import/importers.js';
import { ImportError, ImportLog, tooLarge } from '../formats/import/log.js';
import { countCurtailment } from '../formats/import/objective.js';
import type { Hint, OptionName } from '../formats/import/options.js';
import { hasErrors, START_OF_FILE, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Place } from '../network/place.js';
import type { Feeder, Located } from '../network/feeder.js';
import { formatFeederText } from './format.js';
import { listOf, type Problem } from './problems.js';
import { readFeeder } from './read.js';
import { textOf, writeLines, type WrittenLine } from './write-feeder.js';

export type ImportRequest = Omit<ImportJob, 'log'>;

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

const DEFAULT_LIMIT = { lowPu: 0.95, highPu: 1.05, at: 'loads', place: { ...START_OF_FILE } } as const;

export async function importFeeder(request: ImportRequest): Promise<ImportResult> {
  const { path } = request.files[0];
  const log = new ImportLog(path);
  let format: Format;
  let imported: Imported;
  try {
    format = commonFormat(request);
    imported = (await format.load())({ ...request, log });
  } catch (error) {
    if (!(error instanceof ImportError)) throw error;
    log.add(error.code, error.message, error.place);
    return failure(log.diagnostics);
  }
  for (const file of request.files.filter(({ bytes }) => seemsOtherCodePage(bytes))) {
    const message = 'The text is not Unicode, and is read as Windows-1252. If names look wrong, save it as UTF-8.';
    log.add('import-assumed', message, { ...START_OF_FILE, file: file.path });
  }
  countCurtailment(imported.feeder, log);
  const notes = log.diagnostics;
  if (log.missing.size > 0)
    return { ...failure(notes, [...log.missing.keys()]), hints: Object.fromEntries(log.missing) };

  const origin = `Imported from ${listOf(request.files.map((file) => basename(file.path)))}.`;
  const remarks = {
    heading: [origin, ...notes.map(({ message }) => message)],
    buses: imported.busLabels,
    lineUnits: imported.lineUnits,
  };
  // The default limit is written out, where it can be seen and changed. The reader is left to add it, and to say so.
  const { voltageLimits: stated } = imported.feeder;
  const lines = writeLines(
    { ...imported.feeder, voltageLimits: stated.length > 0 ? stated : [DEFAULT_LIMIT] },
    remarks,
  );
  const toRead = lines.map((line) => (line.place === DEFAULT_LIMIT.place ? { text: '' } : line));
  const { feeder, diagnostics: problems } = readFeeder(textOf(toRead));
  const placeOf = ({ line }: Place): Place => ({ file: path, ...(lines.at(line - 1)?.place ?? START_OF_FILE) });
  // What lies behind a refused branch is cut off only because of that refusal.
  const own = hasErrors(notes) ? problems.filter(({ code }) => code !== 'island' && code !== 'bus-unknown') : problems;
  const diagnostics = [...own.map((problem) => relocated(problem, lines, placeOf, format)), ...notes];
  if (!feeder || hasErrors(diagnostics)) return failure(diagnostics);
  for (const element of elementsOf(feeder)) if (element.place) element.place = placeOf(element.place);
  return { feeder, diagnostics, missing: [], write: () => formatFeederText(textOf(lines)) };
}

/** Notes on a feeder that was not made would only bury the errors. */
function failure(diagnostics: readonly Diagnostic[], missing: OptionName[] = []): ImportResult {
  return { diagnostics: diagnostics.filter(({ severity }) => severity !== 'info'), missing };
}

function commonFormat({ files, format: named }: ImportRequest): Format {
  const [format] = files.map((file) => {
    const start = { ...START_OF_FILE, file: file.path };
    if (file.bytes.length > IMPORT_CAPACITY.megabytes * 2 ** 20)
      throw tooLarge('MB in a file', IMPORT_CAPACITY.megabytes, start);
    const own = formatOfFile(file, named);
    if (!own) {
      if (kindOfContent(file.bytes) === 'feeder')
        throw new ImportError('This is feeder text, which needs no import.', start);
      const how = `Name it with: --format ${FORMAT_IDS.join('|')}`;
      throw new ImportError(`Neither the file's ending nor its content tells its format. ${how}`, start);
    }
    if (files.length > 1 && !own.takesSeveral) {
      throw new ImportError(`Only tables can be imported together. Import this ${own.name} file by itself.`, start);
    }
    return own;
  });
  return format;
}

function elementsOf(feeder: Feeder): Located[] {
  return Object.values(feeder)
    .flat()
    .filter((part): part is Located => typeof part === 'object');
}

/** The reader's problem, in the user's file. A bad value is shown in its statement, which the user has not seen. */
function relocated(
  { replacement: _, ...problem }: Problem,
  lines: readonly WrittenLine[],
  placeOf: (place: Place) => Place,
  { howToOpen }: Format,
): Diagnostic {
  const isAboutValue = /^(value|unit|property|statement|range|tap|ratio|zip|setting|winding)-/.test(problem.code);
  const statement = isAboutValue ? lines.at(problem.line - 1)?.text.slice(0, 200) : undefined;
  const more = statement ? ` It imports as: ${statement}` : problem.code.startsWith('loop') ? ` ${howToOpen}` : '';
  const place = placeOf(problem);
  const related = problem.related
    ?.map((other) => ({ ...other, ...placeOf(other) }))
    .filter(({ line, file }) => line !== place.line || file !== place.file);
  return { ...problem, ...place, message: problem.message + more, ...(related && { related }) };
}
