import type { Digest } from '../../present/digest.js';
import { HTML_FILE, type Ending, type StudyKind } from '../study-kind.js';
import { OPTIMIZE_OPTIONS } from './options.js';
import type { OptimizeOptions, SolveResult, Status } from './types.js';

const ENDINGS: Record<Status, Ending> = {
  optimal: 'done',
  feasible: 'done',
  invalid: 'input',
  infeasible: 'infeasible',
  unknown: 'noAnswer',
  violated: 'noAnswer',
};

export const OPTIMIZE: StudyKind<OptimizeOptions, SolveResult, Digest> = {
  command: {
    summary: 'find the best settings',
    description:
      'Finds the settings that minimize the objective within the limits, under AC power flow. ' +
      'Where none meets the limits, it gives the nearest. Ctrl-C prints the best answer so far.',
    files: 'the feeders to solve',
    examples: [
      '69-node.feeder',
      '137-node.feeder --method search',
      '69-node.feeder --margin 0.005 --fewest-changes',
      '69-node.feeder --html report.html --csv results.csv',
      'Master.dss --dss settings.dss',
      'Master.dss --with "allow existing violations" --with "hold all capacitors"',
      'large.feeder --gap 0.001 --time-limit 60',
      'studies/*.feeder --json > results.jsonl',
    ],
    misuse: ({ rounding, method }) =>
      rounding && method !== 'rounding' ? '--rounding needs --method rounding.' : undefined,
  },
  editor: { command: 'feeder.optimize', doing: 'Optimizing', purpose: 'optimize it' },
  options: OPTIMIZE_OPTIONS,
  run: async () => (await import('./run.js')).optimize,
  unread: ({ method = 'sbta' }) => ({
    ...{ status: 'invalid', proof: null, method, objective: null, bound: null, gap: null },
    ...{ seconds: 0, iterations: [], periods: [], present: null, diagnostics: [] },
  }),
  ending: ({ status }) => ENDINGS[status],
  text: async () => (await import('./text.js')).solveReport,
  digest: async () => (await import('./digest.js')).digestSolved,
  files: {
    html: HTML_FILE,
    csv: { help: 'write the results as a table', writer: async () => (await import('../../present/csv.js')).csvReport },
    dss: { help: 'write the settings as an OpenDSS script', writer: async () => (await import('./script.js')).script },
    json: { writer: async () => (await import('../../present/json.js')).jsonReport },
  },
};
