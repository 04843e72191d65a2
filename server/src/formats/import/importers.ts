// The formats that can be imported, by file ending. An importer is loaded only when it is needed.
import { extname } from 'node:path';
import type { Importer } from './importer.js';

export interface Format {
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
    name: 'MATPOWER',
    endings: ['m'],
    howToOpen: 'In MATPOWER, a status of 0 opens a branch.',
    load: async () => (await import('../matpower/read.js')).readMatpower,
  },
  {
    name: 'pandapower',
    endings: ['json'],
    howToOpen: 'In pandapower, open a switch or take a branch out of service.',
    load: async () => (await import('../pandapower/read.js')).readPandapower,
  },
  {
    name: 'OpenDSS',
    endings: ['dss'],
    howToOpen: 'In OpenDSS, Open or Disable a line.',
    load: async () => (await import('../opendss/read.js')).readOpenDss,
  },
  {
    name: 'Tables',
    endings: ['csv', 'tsv', 'xlsx', 'xls'],
    takesSeveral: true,
    howToOpen: "In a table, add a column 'status' with 0 for each open branch.",
    load: async () => (await import('../tables/read.js')).readTables,
  },
];

export function formatOf(path: string): Format | undefined {
  const ending = extname(path).slice(1).toLowerCase();
  return FORMATS.find(({ endings }) => endings.includes(ending));
}
