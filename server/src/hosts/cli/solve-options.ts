import { Option, type Command } from 'commander';
import { SOLVE_RULES } from '../library/options.js';
import { ROUNDINGS } from '../../engine/core/result.js';
import { DEFAULT_EPSILON, DEFAULT_GAP, DEFAULT_ZETA, PUBLISHED_EPSILON } from '../../engine/core/tolerances.js';
import { numberBy } from './usage.js';

/** The flags that `solve` and `compare` share. Their defaults are the engine's, as some depend on the method. */
export function withSolveOptions(command: Command): Command {
  const epsilons = `${DEFAULT_EPSILON}, or ${PUBLISHED_EPSILON} as published`;
  return command
    .option(
      '--gap <fraction>',
      `call an answer optimal within this gap (default: ${DEFAULT_GAP})`,
      numberBy(SOLVE_RULES.gap),
    )
    .option('--time-limit <seconds>', 'stop then, with the best answer so far', numberBy(SOLVE_RULES.timeLimit))
    .option('--epsilon <pu²>', `SBTA stops at this error (default: ${epsilons})`, numberBy(SOLVE_RULES.epsilon))
    .option(
      '--zeta <pu²>',
      `half-width of SBTA's second voltage ranges (default: ${DEFAULT_ZETA})`,
      numberBy(SOLVE_RULES.zeta),
    )
    .addOption(new Option('--rounding <way>', 'how the rounding method rounds (default: nearest)').choices(ROUNDINGS))
    .option(
      '--threads <count>',
      'share the periods among so many threads (default: all cores)',
      numberBy(SOLVE_RULES.threads),
    );
}
