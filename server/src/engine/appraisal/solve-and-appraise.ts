// A solve, with a margin and with the fewest changes if they are asked for, and the appraisal of its answer.
import { limitsAllowed } from '../../diagnostics/limit-allowed.js';
import { marginUnmet } from '../../diagnostics/margin-unmet.js';
import type { Feeder } from '../../network/feeder.js';
import { Effort } from '../core/effort.js';
import type { Evaluator } from '../core/evaluator.js';
import type { EngineOptions } from '../core/job.js';
import type { Settings, SolveResult } from '../core/result.js';
import { DEFAULT_GAP } from '../core/tolerances.js';
import { verdictOn } from '../core/verdict.js';
import { evaluatorOf } from '../evaluator-of.js';
import { solveFeeder } from '../solve.js';
import { Appraiser, depthOf, scheduleOf } from './appraise.js';
import { withMargin } from './margin.js';
import type { Margin } from './types.js';
import { unlimitedBuses } from './unlimited.js';

/** The share of a time limit that is kept for the appraisal. A large feeder's search would otherwise use it all. */
const TIME_SHARE = 0.05;

/** `judge` holds the limits that the answer was sought within. */
interface Solved {
  result: SolveResult;
  judge: Evaluator;
}

export async function solveAndAppraise(feeder: Feeder, options: EngineOptions): Promise<SolveResult> {
  const effort = new Effort(options);
  const written = evaluatorOf(feeder);
  const solved = await solveWithMargin(written, effort, options);
  const { seconds } = effort;
  const result = hasAnswer(solved.result) ? appraised(solved, written, effort, options) : solved.result;
  const unlimited = unlimitedBuses(written.flow, result.nearest?.periods ?? result.periods);
  const { diagnostics, ...fields } = result;
  return { ...fields, seconds, ...(unlimited && { unlimited }), diagnostics };
}

function hasAnswer({ status }: SolveResult): boolean {
  return status === 'optimal' || status === 'feasible';
}

/** The solve without a margin comes first: it says what the margin costs, and stands in if that cannot be kept. */
async function solveWithMargin(written: Evaluator, effort: Effort, options: EngineOptions): Promise<Solved> {
  const { feeder } = written.devices;
  const { margin: pu = 0, onProgress } = options;
  const solves = pu > 0 ? 2 : 1;
  const optionsOf = (turn: number): EngineOptions => ({
    ...options,
    timeLimit:
      options.timeLimit &&
      Math.max(
        Number.MIN_VALUE,
        (effort.secondsLeft * (depthOf(options) === 'none' ? 1 : 1 - TIME_SHARE)) / (solves - turn),
      ),
    onProgress: onProgress && ((progress): void => onProgress({ ...progress, done: (turn + progress.done) / solves })),
  });
  const plain = await solveFeeder(feeder, optionsOf(0), { nearest: true, evaluator: written });
  if (solves === 1 || !hasAnswer(plain) || plain.objective === null) return { result: plain, judge: written };

  const judge = evaluatorOf(withMargin(feeder, pu));
  const inside = await solveFeeder(judge.devices.feeder, optionsOf(1), { evaluator: judge });
  if (!hasAnswer(inside) || inside.objective === null) {
    const margin: Margin = { pu, outcome: inside.status === 'infeasible' ? 'infeasible' : 'unknown' };
    const diagnostics = [...plain.diagnostics, marginUnmet(feeder, margin)];
    return { result: { ...plain, margin, diagnostics }, judge: written };
  }
  // A search that ends short of the optimum may do better with the margin, whose answer also meets the limits.
  const objectiveWithout = Math.min(plain.objective, inside.objective);
  const margin: Margin = { pu, outcome: 'kept', cost: inside.objective - objectiveWithout, objectiveWithout };
  const { method, iterations, bound, proof, periods } = inside;
  return {
    result: withAnswer({ ...plain, method, iterations, bound, proof, margin }, periods, written, options),
    judge,
  };
}

function appraised(
  { result: best, judge }: Solved,
  written: Evaluator,
  effort: Effort,
  options: EngineOptions,
): SolveResult {
  if (depthOf(options) === 'none') return best;
  const appraiser = new Appraiser(judge, options, effort.isInterrupted);
  const chosen = options.fewestChanges ? appraiser.fewest(best) : undefined;
  const isReplaced = chosen && chosen.changes.length < chosen.best.changes;
  const result = isReplaced ? withAnswer(best, chosen.periods, written, options) : best;
  // The parts that take the fewest power flows come first, in case the time runs out.
  const changes = appraiser.changes(result);
  const loadRange = appraiser.loadRange(result, written);
  const fewest = options.fewestChanges ? chosen : changes && appraiser.fewest(best);
  const appraisal = {
    ...(changes && { changes }),
    ...(fewest && { fewest: { ...fewest, isAnswer: Boolean(isReplaced) } }),
    ...(loadRange && { loadRange }),
  };
  return { ...result, appraisal };
}

/** The result with these settings as its answer, judged by its bound. */
function withAnswer(
  result: SolveResult,
  settings: readonly Settings[],
  written: Evaluator,
  { gap = DEFAULT_GAP }: EngineOptions,
): SolveResult {
  const plan = {
    schedule: [...scheduleOf(written, settings)],
    bound: result.bound ?? -Infinity,
    proof: result.proof ?? undefined,
  };
  const verdict = verdictOn(written, plan, gap);
  const diagnostics = [
    ...result.diagnostics.filter(({ code }) => code !== 'limit-allowed'),
    ...verdict.diagnostics,
    ...limitsAllowed(written.devices.feeder, verdict.periods),
  ];
  return { ...result, ...verdict, diagnostics };
}
