import { withFixesAsNotes } from '../../diagnostics/fix-notes.js';
import { checkLimits } from '../../engine/explain/check-limits.js';
import type { Run } from '../study-kind.js';
import type { CheckOptions, CheckResult } from './types.js';

export const check: Run<CheckOptions, CheckResult> = async (feeder, { timeLimit }, { secondsLeft, shouldStop }) => {
  const { findings } = await checkLimits(feeder, { timeLimit: secondsLeft(timeLimit), shouldStop });
  return { diagnostics: withFixesAsNotes(findings) };
};
