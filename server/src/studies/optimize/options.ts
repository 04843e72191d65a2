import { APPRAISALS, DEFAULT_WITHIN } from '../../engine/appraisal/types.js';
import { METHODS, ROUNDINGS } from '../../engine/core/result.js';
import { DEFAULT_EPSILON, DEFAULT_GAP, DEFAULT_ZETA, PUBLISHED_EPSILON } from '../../engine/core/tolerances.js';
import {
  choiceOption,
  numberOption,
  positiveOption,
  switchOption,
  threadsOption,
  timeLimitOption,
  type OptionTable,
} from '../options.js';
import type { OptimizeOptions } from './types.js';

const EPSILONS = `${DEFAULT_EPSILON}, or ${PUBLISHED_EPSILON} as published`;

/** The defaults are left to the engine, since some depend on the method or on the feeder. */
export const OPTIMIZE_OPTIONS: OptionTable<OptimizeOptions> = {
  method: { ...choiceOption('name', 'how to solve (default: sbta, or search if large)', METHODS), isSetting: true },
  gap: {
    ...numberOption(
      'fraction',
      `call an answer optimal within this gap (default: ${DEFAULT_GAP})`,
      'a fraction from 0 to 1, such as 0.001 for 0.1 %',
      (gap) => gap >= 0 && gap <= 1,
    ),
    isSetting: true,
  },
  margin: {
    ...numberOption(
      'pu',
      'keep so far inside each voltage limit, and say what that costs',
      'a voltage from 0 to 0.2 pu, such as 0.005',
      (margin) => margin >= 0 && margin <= 0.2,
    ),
    isSetting: true,
  },
  within: {
    ...numberOption(
      'fraction',
      `seek the fewest changes that come this near the best (default: ${DEFAULT_WITHIN})`,
      'a fraction from 0 to 1, such as 0.02 for 2 %',
      (share) => share >= 0 && share <= 1,
    ),
    isSetting: true,
  },
  fewestChanges: { ...switchOption('answer with those fewest changes, in place of the best'), isSetting: true },
  appraise: {
    ...choiceOption('effort', 'the work spent on what the answer costs (default: quick)', APPRAISALS),
    isSetting: true,
  },
  timeLimit: { ...timeLimitOption('stop then, with the best answer so far'), isSetting: true },
  epsilon: positiveOption('pu²', `SBTA stops at this error (default: ${EPSILONS})`),
  zeta: positiveOption('pu²', `half-width of SBTA's second voltage ranges (default: ${DEFAULT_ZETA})`),
  rounding: choiceOption('way', 'how the rounding method rounds (default: nearest)', ROUNDINGS),
  threads: threadsOption('periods'),
};
