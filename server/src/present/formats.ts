import { csvReport } from './csv.js';
import type { Report } from './digest.js';
import { htmlReport } from './html.js';
import { jsonReport } from './json.js';

/** Each format by its file extension. `dist` is the folder that holds the page's bundle. */
export const REPORT_FORMATS = {
  html: htmlReport,
  csv: csvReport,
  json: jsonReport,
} satisfies Record<string, (report: Report, dist: string) => Iterable<string>>;

export type ReportFormat = keyof typeof REPORT_FORMATS;
