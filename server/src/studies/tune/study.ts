import type { TuneDigest } from '../../present/tuning/digest.js';
import { HTML_FILE, type Ending, type StudyKind } from '../study-kind.js';
import { TUNE_OPTIONS } from './options.js';
import type { TuneOptions, TuneResult } from './types.js';

const ENDINGS: Record<TuneResult['status'], Ending> = {
  optimal: 'done',
  feasible: 'done',
  invalid: 'input',
  infeasible: 'infeasible',
  unknown: 'noAnswer',
};

export const TUNE: StudyKind<TuneOptions, TuneResult, TuneDigest> = {
  command: {
    summary: "choose the controls' settings",
    description:
      "Finds each regulator's set-point, R and X and each capacitor's thresholds that keep the limits wherever the " +
      'controls can rest, at the least objective. Ctrl-C prints the best settings so far.',
    files: 'the feeders to tune',
    examples: [
      '137-node-day.feeder --html sheet.html',
      '69-node.feeder --load 40..110',
      'Master.dss --dss settings.dss',
      'Master.dss --free bands,devices',
    ],
  },
  editor: { command: 'feeder.tune', doing: 'Tuning', purpose: 'tune its controls' },
  options: TUNE_OPTIONS,
  run: async () => (await import('./run.js')).tune,
  unread: () => ({
    ...{ status: 'invalid', objective: null, controls: {}, periods: [] },
    ...{ resting: null, today: null, tuned: null, ideal: null, seconds: 0, diagnostics: [] },
  }),
  ending: ({ status }) => ENDINGS[status],
  text: async () => (await import('./text.js')).tuneReport,
  digest: async () => (await import('../../present/tuning/digest.js')).digestTuning,
  files: {
    html: HTML_FILE,
    csv: {
      help: 'write the settings sheet as a table',
      writer: async () => (await import('../../present/tuning/csv.js')).sheetCsv,
    },
    dss: { help: 'write the settings as an OpenDSS script', writer: async () => (await import('./script.js')).script },
  },
};
