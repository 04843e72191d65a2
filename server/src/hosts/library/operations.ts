// Each operation loads its part of the engine when first called, which keeps start-up short.
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type * as engine from '../../engine/core/result.js';
import { crewOf } from '../worker/crew.js';
import { CHECK_RULES, FLOW_RULES, SOLVE_RULES, validateOptions } from './options.js';
import { contentsOf, inFile, read, type Input, type Study } from './study.js';

export type CheckOptions = Pick<engine.SolveOptions, 'timeLimit' | 'shouldStop'>;

export interface CheckResult {
  diagnostics: Diagnostic[];
}

export interface FlowOptions {
  /** For all periods, or one for each: a solve's `periods` will do. What is left out keeps its present setting. */
  settings?: engine.Settings | engine.Settings[];
}

/** `invalid` is for input with errors, which was not solved. */
export type Status = engine.Status | 'invalid';

export interface SolveResult extends Omit<engine.SolveResult, 'status'> {
  status: Status;
}

/** What is wrong with a feeder: its reader's diagnostics, and limits that provably cannot be met. */
export async function check(input: Input, options: CheckOptions = {}): Promise<CheckResult> {
  validateOptions(options, CHECK_RULES);
  const study = await read(input);
  const { feeder } = contentsOf(study);
  if (!feeder) return afterReading(study, { diagnostics: [] });
  const { checkLimits, withFixesAsNotes } = await import('../../engine/explain/check-limits.js');
  const { findings } = await checkLimits(feeder, options);
  return afterReading(study, { diagnostics: findings.map(withFixesAsNotes) });
}

/** The AC power flow. A setting that the feeder does not have is a RangeError. */
export async function flow(input: Input, options: FlowOptions = {}): Promise<engine.FlowResult> {
  validateOptions(options, FLOW_RULES);
  const study = await read(input);
  const { feeder } = contentsOf(study);
  if (!feeder) return afterReading(study, { periods: [], diagnostics: [] });
  const { settings } = options;
  const { periods } = feeder.horizon;
  if (Array.isArray(settings) && settings.length !== periods) {
    throw new RangeError(`A list of settings must have one for each period: ${periods}, not ${settings.length}.`);
  }
  const { runFlow } = await import('../../engine/run-flow.js');
  return afterReading(study, runFlow(feeder, settings));
}

/** The best settings, with a proof where there is one. It blocks the calling thread. */
export async function solve(input: Input, options: engine.SolveOptions = {}): Promise<SolveResult> {
  validateOptions(options, SOLVE_RULES);
  const study = await read(input);
  const { feeder } = contentsOf(study);
  if (!feeder) return afterReading(study, unsolved(options.method ?? 'sbta'));
  const { solveAndExplain } = await import('../../engine/explain/solve-and-explain.js');
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return afterReading(study, await solveAndExplain(feeder, { ...given, crew: crewOf(options.threads) }));
}

function unsolved(method: engine.Method): SolveResult {
  const nothing = { objective: null, bound: null, gap: null };
  return {
    status: 'invalid',
    proof: null,
    method,
    ...nothing,
    seconds: 0,
    iterations: [],
    periods: [],
    present: null,
    diagnostics: [],
  };
}

/** The result, with the reader's diagnostics before its own. */
function afterReading<Result extends CheckResult>(study: Study, result: Result): Result {
  return { ...result, diagnostics: inFile([...study.diagnostics, ...result.diagnostics], study.file) };
}
