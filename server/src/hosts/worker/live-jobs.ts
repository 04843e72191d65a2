import { checkLimits, type LimitCheck } from '../../engine/explain/check-limits.js';
import { optimumOf, presentVoltages, type Optimum, type Spans } from '../../engine/explain/spans.js';
import type { Feeder } from '../../network/feeder.js';
import { Effort } from '../../engine/core/effort.js';
import type { JobContext } from './protocol.js';

interface LiveInput {
  feeder: Feeder;
  timeLimit: number;
  quick?: boolean;
}

/** The jobs that follow the text as it is typed. */
export const LIVE_JOBS = {
  limits: ({ feeder, ...options }: LiveInput, { shouldStop }: JobContext): Promise<LimitCheck> =>
    checkLimits(feeder, { ...options, shouldStop }),
  voltages: ({ feeder, timeLimit }: LiveInput, { shouldStop }: JobContext): Spans => {
    const effort = new Effort({ timeLimit, shouldStop });
    return presentVoltages(feeder, effort.isInterrupted);
  },
  optimum: ({ feeder, timeLimit }: LiveInput, { shouldStop }: JobContext): Promise<Optimum | undefined> =>
    optimumOf(feeder, { timeLimit, shouldStop }),
};
