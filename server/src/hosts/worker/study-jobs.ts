import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Feeder } from '../../network/feeder.js';
import type { Diagnosed } from '../../present/report.js';
import { STUDY_NAMES, studyNamed, type STUDIES, type StudyName } from '../../studies/registry.js';
import { digestOf, runStudy, type Finished } from '../../studies/run-study.js';
import type { StudyKind } from '../../studies/study-kind.js';
import { startThreads } from './study-threads.js';
import { workerPoolOf } from './worker-pool.js';
import type { JobContext } from './protocol.js';

export interface StudyInput {
  feeder: Feeder;
  /** The reader's. */
  diagnostics?: Diagnostic[];
  options: object;
}

type StudyJob<Shown> = (input: StudyInput, context: JobContext) => Promise<Finished<Shown>>;
type ShownBy<Kind> = Kind extends StudyKind<infer _Options, infer _Result, infer Shown> ? Shown : never;

/** Only the digest goes back: a year of voltages would take long to copy between threads. */
function jobOf(name: StudyName): StudyJob<Diagnosed> {
  const kind = studyNamed(name);
  return async ({ feeder, diagnostics = [], options }, context) => {
    const host = { ...context, workerPoolOf, startThreads, appliesFixes: true };
    const finished = await runStudy(kind, { feeder, diagnostics }, options, host);
    return { ...finished, result: await digestOf(kind, finished.result, feeder) };
  };
}

export const STUDY_JOBS = Object.fromEntries(STUDY_NAMES.map((name) => [name, jobOf(name)])) as {
  [Name in StudyName]: StudyJob<ShownBy<(typeof STUDIES)[Name]>>;
};
