import { BYTE_ORDER_MARK, csvLines } from '../csv.js';
import type { Report } from '../report.js';
import type { TuneDigest } from './digest.js';
import { labelOf, sheetOf } from './sheet.js';

const COLUMNS = ['kind', 'name', 'where', 'setting', 'today', 'tuned', 'unit', 'status', 'presumes'];

/** A figure stays a number, and its unit has a column of its own. A time of day or a power factor stays text. */
function split(text: string | undefined): [value: string | number | undefined, unit?: string] {
  const [, figure, unit] = /^(-?[\d.]+) (V|A|kvar|s)$/.exec(text ?? '') ?? [];
  return unit ? [Number(figure), unit] : [text];
}

/** The settings sheet, with a row for each setting. */
export function sheetCsv({ feeder, result }: Report<TuneDigest>): string[] {
  const status = result.nearest ? 'nearest: breaks limits' : result.status;
  const rows = sheetOf(feeder, result).flatMap(({ kind, name, where, settings, presumes }) =>
    settings.map(({ today, tuned, ...setting }) => [
      ...[kind, name, where, labelOf(setting), split(today)[0], split(tuned)[0], split(tuned)[1]],
      ...[status, presumes.join('; ')],
    ]),
  );
  return [BYTE_ORDER_MARK + csvLines([COLUMNS, ...rows])];
}
