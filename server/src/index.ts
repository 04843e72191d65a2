// The library. Whatever is exported here is kept for ever; docs/library.md describes it.
export { check, flow, solve } from './hosts/library/operations.js';
export type { CheckOptions, CheckResult, FlowOptions, SolveResult, Status } from './hosts/library/operations.js';
export { read } from './hosts/library/study.js';
export type { Input, Study } from './hosts/library/study.js';
export type { Diagnostic } from './diagnostics/diagnostic.js';
export type {
  FlowPeriod,
  FlowResult,
  Iteration,
  Method,
  Period,
  Progress,
  Rounding,
  Settings,
  SolveOptions,
  Violation,
} from './engine/core/result.js';
