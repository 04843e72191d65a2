import type { MethodDigest } from '../../present/digest.js';
import { OPTIMIZE_OPTIONS } from '../optimize/options.js';
import { timeLimitOption } from '../options.js';
import type { Ending, StudyKind } from '../study-kind.js';
import type { CompareOptions, CompareResult } from './types.js';

const { method: _, ...SHARED_OPTIONS } = OPTIMIZE_OPTIONS;

function ending({ results }: CompareResult): Ending {
  if (results.some(({ status }) => status === 'optimal' || status === 'feasible')) return 'done';
  return results.some(({ status }) => status === 'infeasible') ? 'infeasible' : 'noAnswer';
}

export const COMPARE: StudyKind<CompareOptions, CompareResult, CompareResult<MethodDigest>> = {
  command: {
    summary: 'set all methods side by side',
    description: "Solves by every method, the baselines included, and shows each answer's truth under AC power flow.",
    files: 'the feeders to solve',
    examples: ['69-node.feeder', '4-node-rounds-down.feeder --rounding down', 'large.feeder --time-limit 30'],
  },
  options: { ...SHARED_OPTIONS, timeLimit: timeLimitOption('stop each method then, with its best answer so far') },
  run: async () => (await import('./run.js')).compare,
  unread: () => ({ results: [], diagnostics: [] }),
  ending,
  text: async () => (await import('./text.js')).compareReport,
  digest: async () => {
    const { digestMethod } = await import('../../present/digest.js');
    return ({ results, diagnostics }) => ({ results: results.map(digestMethod), diagnostics });
  },
};
