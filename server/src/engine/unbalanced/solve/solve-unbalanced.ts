// From the schedule found for an unbalanced feeder to the result. Every number is worked out again by AC power flow.
import { flowUnsolved } from '../../../diagnostics/flow-unsolved.js';
import { limitsViolated } from '../../../diagnostics/limit-violated.js';
import { methodUnavailable } from '../../../diagnostics/method-unavailable.js';
import { presentKeepsStores } from '../../../diagnostics/schedule-violated.js';
import type { Feeder } from '../../../network/feeder.js';
import type { Iteration, Period, Present, SolveOptions, SolveResult } from '../../core/result.js';
import { buildCircuit } from '../flow/build-circuit.js';
import type { Circuit, Setpoint } from '../flow/circuit.js';
import { Evaluator } from '../flow/evaluator.js';
import { periodReporter } from '../flow/report.js';
import { presentSetpoint } from '../flow/settings.js';
import { Effort } from '../../core/effort.js';
import { iterationsOf, tapsByName } from './iterations.js';
import { findSchedule, type Found, type Request } from './schedule.js';

export interface UnbalancedSolve {
  result: SolveResult;
  /** Where there is no answer: the periods at the settings that came nearest, if they all have a power flow. */
  nearest?: Period[];
}

export async function solveUnbalanced(
  feeder: Feeder,
  options: SolveOptions & Pick<Request, 'anyWillDo' | 'enumerationWork'> = {},
): Promise<UnbalancedSolve> {
  const { method = 'sbta' } = options;
  const effort = new Effort(options);
  const evaluator = new Evaluator(buildCircuit(feeder));
  const iterations: Iteration[] = [];
  const finish = (fields: Partial<SolveResult>): SolveResult => ({
    ...{ status: 'unknown', method, objective: null, bound: null, gap: null, iterations, periods: [], diagnostics: [] },
    proof: fields.status === 'optimal' || fields.status === 'infeasible' ? 'enumeration' : null,
    ...fields,
    present: atPresentSettings(evaluator),
    seconds: effort.seconds,
  });
  if (method === 'published') return { result: finish({ diagnostics: [methodUnavailable(method)] }) };

  let progress = { stage: 'Solving', done: 0 };
  const found = await findSchedule(evaluator, effort, {
    ...options,
    method,
    onProgress: (latest) => options.onProgress?.((progress = latest)),
    onStep: (...step) => {
      if (method === 'rounding' || options.anyWillDo) return;
      for (const iteration of iterationsOf(...step)) {
        iterations.push(iteration);
        options.onProgress?.({ ...progress, iteration });
      }
    },
  });
  iterations.sort((a, b) => a.period - b.period);
  const periods = replay(evaluator, found.schedule);
  if (typeof periods === 'number') return { result: finish({ diagnostics: [flowUnsolved(feeder, periods)] }) };
  if (method === 'rounding') return { result: finish(roundedAnswer(evaluator.circuit, found, periods)) };
  if (found.excess > 0) {
    return { result: finish({ status: found.proven === 'none' ? 'infeasible' : 'unknown' }), nearest: periods };
  }
  const proof = found.proven === 'best' && { status: 'optimal' as const, bound: found.cost, gap: 0 };
  return { result: finish({ status: 'feasible', objective: found.cost, periods, ...proof }) };
}

function roundedAnswer(
  circuit: Circuit,
  { excess, cost, unrounded = [] }: Found,
  periods: Period[],
): Partial<SolveResult> {
  return {
    status: excess > 0 ? 'violated' : 'feasible',
    objective: cost < Infinity ? cost : null,
    periods,
    continuousTaps: unrounded.map((positions) => tapsByName(circuit, positions)),
    diagnostics: limitsViolated(circuit.feeder, periods, 'warning'),
  };
}

/** Gives the period instead, if its power flow has no solution. */
function replay(evaluator: Evaluator, schedule: readonly Setpoint[]): Period[] | number {
  const report = periodReporter(evaluator.circuit);
  const periods: Period[] = [];
  for (const [t, setpoint] of schedule.entries()) {
    if (!evaluator.evaluate(t, setpoint)) return t;
    periods.push(report(evaluator, setpoint));
  }
  return periods;
}

function atPresentSettings(evaluator: Evaluator): Present | null {
  const { periods, hours } = evaluator.circuit.feeder.horizon;
  const present = { objective: 0, lossesKwh: 0, meetsLimits: presentKeepsStores(evaluator.circuit.feeder) };
  for (let t = 0; t < periods; t++) {
    if (!evaluator.evaluate(t, presentSetpoint(evaluator.circuit, t))) return null;
    present.objective += evaluator.objective;
    present.lossesKwh += evaluator.lossesKw * hours;
    present.meetsLimits &&= evaluator.meetsLimits();
  }
  return present;
}
