// Runs an importer, and writes what it gives as feeder text.
import { basename } from 'node:path';
import { START_OF_FILE } from '../../diagnostics/diagnostic.js';
import { seemsOtherCodePage } from '../../formats/decode.js';
import { kindOfContent } from '../../formats/import/content.js';
import { FORMAT_IDS, IMPORT_CAPACITY, type Importer, type ImportJob } from '../../formats/import/importer.js';
import { formatOfFile, type Format } from '../../formats/import/importers.js';
import { ImportError, ImportLog, tooLarge } from '../../formats/import/log.js';
import { countCurtailment } from '../../formats/import/objective.js';
import { DEFAULT_LIMIT } from '../../network/study/limit.js';
import { listOf } from '../problems.js';
import type { Steps } from '../steps.js';
import { writeLines } from '../write-feeder.js';
import type { Conversion } from './model.js';

export type ImportRequest = Omit<ImportJob, 'log'>;

const importers = new Map<Format, Importer>();

export async function loadImporter(format: Format): Promise<void> {
  importers.set(format, await format.load());
}

export function* convert(request: ImportRequest): Steps<Conversion> {
  const { path } = request.files[0];
  const log = new ImportLog(path);
  try {
    const format = commonFormat(request);
    if (!importers.has(format)) yield loadImporter(format);
    const { feeder, busLabels: buses, lineUnits } = (importers.get(format) as Importer)({ ...request, log });
    for (const file of request.files.filter(({ bytes }) => seemsOtherCodePage(bytes))) {
      const message = 'The text is not Unicode, and is read as Windows-1252. If names look wrong, save it as UTF-8.';
      log.add('import-assumed', message, { ...START_OF_FILE, file: file.path });
    }
    countCurtailment(feeder, log);
    feeder.droppedLimits = log.droppedLimits;
    const { diagnostics: notes, missing } = log;
    if (missing.size > 0) return { path, notes, missing };

    const origin = `Imported from ${listOf(request.files.map((file) => basename(file.path)))}.`;
    const heading = [origin, ...notes.map(({ message }) => message)];
    // The default limit is written out, where it can be seen and changed.
    if (feeder.voltageLimits.length === 0) feeder.voltageLimits.push({ ...DEFAULT_LIMIT, isDefault: true });
    return { path, notes, missing, written: { format, lines: writeLines(feeder, { heading, buses, lineUnits }) } };
  } catch (error) {
    if (!(error instanceof ImportError)) throw error;
    log.add(error.code, error.message, error.place);
    return { path, notes: log.diagnostics, missing: new Map() };
  }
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
