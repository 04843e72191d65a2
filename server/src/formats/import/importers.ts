// The formats that can be imported, and how each is told. An importer is loaded only when it is needed.
import { extname } from 'node:path';
import { isMatpowerCase, kindOfContent } from './content.js';
import type { FormatId, Importer, SourceFile } from './importer.js';

export interface Format {
  id: FormatId;
  name: string;
  /** In lower case, without the dot. */
  endings: readonly string[];
  /** Whether one feeder may be given as several files. */
  takesSeveral?: boolean;
  /** Follows the message about a loop. */
  howToOpen: string;
  load: () => Promise<Importer>;
}

export const FORMATS: readonly Format[] = [
  {
    id: 'matpower',
    name: 'MATPOWER',
    endings: ['m'],
    howToOpen: 'In MATPOWER, a status of 0 opens a branch.',
    load: async () => (await import('../matpower/read.js')).readMatpower,
  },
  {
    id: 'pandapower',
    name: 'pandapower',
    endings: ['json'],
    howToOpen: 'In pandapower, open a switch or take a branch out of service.',
    load: async () => (await import('../pandapower/read.js')).readPandapower,
  },
  {
    id: 'opendss',
    name: 'OpenDSS',
    endings: ['dss'],
    howToOpen: 'In OpenDSS, Open or Disable a line.',
    load: async () => (await import('../opendss/read.js')).readOpenDss,
  },
  {
    id: 'tables',
    name: 'Tables',
    endings: ['csv', 'tsv', 'xlsx', 'xls'],
    takesSeveral: true,
    howToOpen: "In a table, add a column 'status' with 0 for each open branch.",
    load: async () => (await import('../tables/read.js')).readTables,
  },
];

/** They do not tell a format, but files to import often have them. */
export const NEUTRAL_ENDINGS = ['txt', 'dat'];

/** By the ending alone. */
export function formatOf(path: string): Format | undefined {
  const ending = extname(path).slice(1).toLowerCase();
  return FORMATS.find(({ endings }) => endings.includes(ending));
}

/** As the user names it, or else by the ending, or else by the content. Undefined for feeder text, and for the unknown. */
export function formatOfFile({ path, bytes }: SourceFile, named?: FormatId | 'feeder'): Format | undefined {
  const withId = (wanted?: string): Format | undefined => FORMATS.find(({ id }) => id === wanted);
  if (named) return withId(named);
  if (extname(path).toLowerCase() === '.feeder') return undefined;
  const byEnding = formatOf(path);
  if (byEnding?.id === 'matpower' && !isMatpowerCase(bytes)) return withId('tables');
  return byEnding ?? withId(kindOfContent(bytes));
}
