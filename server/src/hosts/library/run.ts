import type { Diagnosed } from '../../present/report.js';
import { optionsOf, validateOptions, type Rule } from '../../studies/options.js';
import { runStudy } from '../../studies/run-study.js';
import type { Hooks, StudyKind } from '../../studies/study-kind.js';
import { startThreads } from '../worker/study-threads.js';
import { workerPoolOf } from '../worker/worker-pool.js';
import { contentsOf } from './contents.js';
import { read, type Input } from './study.js';

const FUNCTION: Rule = { expected: 'a function', accepts: (value) => typeof value === 'function' };
const HOOK_RULES: Record<keyof Hooks, Rule> = { onProgress: FUNCTION, shouldStop: FUNCTION };

/** A study as a function of the library. It runs on the calling thread. */
export async function run<Options extends object, Result extends Diagnosed>(
  kind: Pick<StudyKind<Options, Result>, 'options' | 'isBrief' | 'run' | 'unread'>,
  input: Input,
  given: NoInfer<Options> & Hooks,
): Promise<Result> {
  const began = performance.now();
  validateOptions(given, { ...optionsOf(kind), ...(!kind.isBrief && HOOK_RULES) });
  const { onProgress, shouldStop, ...options } = given;
  const study = await read(input);
  const host = {
    onProgress,
    shouldStop,
    workerPoolOf,
    startThreads,
    file: study.file,
    overheadSeconds: (performance.now() - began) / 1000,
  };
  return (await runStudy(kind, contentsOf(study), options as Options, host)).result;
}
