// The library. Whatever is exported here is kept for ever; docs/reference/library.md describes it.
import type { FlowResult, Progress, SolveOptions } from './engine/core/result.js';
import { run } from './hosts/library/run.js';
import type { Input } from './hosts/library/study.js';
import type { CheckOptions, CheckResult } from './studies/check/types.js';
import type { FlowOptions } from './studies/flow/types.js';
import type { HostingOptions, HostingResult } from './studies/hosting/types.js';
import type { SolveResult } from './studies/optimize/types.js';
import { STUDIES } from './studies/registry.js';
import type { TuneOptions, TuneResult } from './studies/tune/types.js';

export { read } from './hosts/library/study.js';
export type { Input, Study } from './hosts/library/study.js';
export type { Diagnostic } from './diagnostics/diagnostic.js';
export type { Appraisal } from './engine/appraisal/types.js';
export type {
  FlowPeriod,
  FlowResult,
  Iteration,
  Method,
  Nearest,
  Period,
  Progress,
  Proof,
  Rounding,
  Settings,
  SolveOptions,
  Violation,
} from './engine/core/result.js';
export type { CheckOptions, CheckResult } from './studies/check/types.js';
export type { FlowOptions } from './studies/flow/types.js';
export type { Capacity, HostingLimit, HostingOptions, HostingResult } from './studies/hosting/types.js';
export type { SolveResult, Status } from './studies/optimize/types.js';
export type { ControlSettings, TuneOptions, TuneResult } from './studies/tune/types.js';

/** What is wrong with a feeder: its reader's diagnostics, and limits that provably cannot be met. */
export function check(input: Input, options: CheckOptions = {}): Promise<CheckResult> {
  return run(STUDIES.check, input, options);
}

/** The AC power flow. A setting that the feeder does not have is a RangeError. */
export function flow(input: Input, options: FlowOptions = {}): Promise<FlowResult> {
  return run(STUDIES.flow, input, options);
}

/** How much generation or load each bus can take. A bus or a phase that the feeder does not have is a RangeError. */
export function hosting(
  input: Input,
  options: HostingOptions & { onProgress?: (progress: Progress) => void; shouldStop?: () => boolean } = {},
): Promise<HostingResult> {
  return run(STUDIES.hosting, input, options);
}

/** The best settings, with a proof where there is one, or else the nearest. It blocks the calling thread. */
export function solve(input: Input, options: SolveOptions = {}): Promise<SolveResult> {
  return run(STUDIES.solve, input, options);
}

/** The settings of the regulators' and capacitors' controls, or else the nearest. It blocks the calling thread. */
export function tune(
  input: Input,
  options: TuneOptions & Pick<SolveOptions, 'onProgress' | 'shouldStop'> = {},
): Promise<TuneResult> {
  return run(STUDIES.tune, input, options);
}
