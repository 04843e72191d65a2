// The library. Whatever is exported here is kept for ever; docs/library.md describes it.
export { check, flow, solve } from './library/operations.js';
export type { CheckOptions, CheckResult, FlowOptions, SolveResult, Status } from './library/operations.js';
export { read } from './library/study.js';
export type { Input, Study } from './library/study.js';
export type { Diagnostic } from './network/diagnostic.js';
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
} from './network/result.js';
