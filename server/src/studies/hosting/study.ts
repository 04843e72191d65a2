import { longitudesAndLatitudes } from '../../network/geography.js';
import { HTML_FILE, type Ending, type StudyKind } from '../study-kind.js';
import { HOSTING_OPTIONS } from './options.js';
import type { HostingOptions, HostingResult } from './types.js';

const ENDINGS: Record<HostingResult['status'], Ending> = {
  complete: 'done',
  partial: 'noAnswer',
  unsolved: 'noAnswer',
  invalid: 'input',
};

/** `names` are what the host calls the options. */
export function misuseOf(
  { powerFactor = 1, voltVar }: HostingOptions,
  names: Record<'powerFactor' | 'voltVar', string>,
): string | undefined {
  const isTwice = voltVar !== undefined && Math.abs(powerFactor) < 1;
  return isTwice
    ? `${names.powerFactor} and ${names.voltVar} both set the newcomer's vars. Give one of them.`
    : undefined;
}

export const HOSTING: StudyKind<HostingOptions, HostingResult> = {
  command: {
    summary: 'find how much solar or load each bus can take',
    description:
      'Finds, for each bus, the largest new plant or load up to which every size keeps the limits, under AC power flow. ' +
      'Ctrl-C prints the buses that are done.',
    files: 'the feeders',
    examples: [
      'Master.dss',
      'Master.dss --at 60,65.a --taps all',
      'Master.dss --kind load --power-factor 0.98 --csv chargers.csv',
      'day.feeder --profile sun --volt-var ieee1547b --voltage-step 3 --html report.html',
      'feeders/*.dss --primary --json > capacity.jsonl',
    ],
    misuse: (options) => misuseOf(options, { powerFactor: '--power-factor', voltVar: '--volt-var' }),
  },
  editor: {
    command: 'feeder.hosting',
    doing: 'Finding the hosting capacity of',
    purpose: 'find its hosting capacity',
    busNotes: async () => (await import('../../present/hosting/words.js')).busNotes,
  },
  options: HOSTING_OPTIONS,
  run: async () => (await import('./run.js')).hosting,
  pieces: async () => (await import('./pieces.js')).pieces,
  unread: ({ kind = 'generation', taps = 'fixed', upTo = 0 }) => ({
    ...{ status: 'invalid', kind, taps: taps === 'all' ? 'fixed' : taps, upToKw: upTo },
    ...{ asked: 0, buses: {}, seconds: 0, diagnostics: [] },
  }),
  ending: ({ status }) => ENDINGS[status],
  text: async () => (await import('./text.js')).hostingReport,
  files: {
    html: HTML_FILE,
    csv: {
      help: 'write the capacities as a table',
      writer: async () => (await import('../../present/hosting/files.js')).hostingCsv,
    },
    geojson: {
      help: 'write the capacities as a map',
      lack: (feeder) => (longitudesAndLatitudes(feeder) ? undefined : 'its buses have no longitudes and latitudes'),
      writer: async () => (await import('../../present/hosting/files.js')).hostingGeoJson,
    },
  },
};
