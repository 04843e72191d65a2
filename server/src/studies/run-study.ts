// The one way in which a host runs a study.
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Feeder } from '../network/feeder.js';
import type { Circumstances, Diagnosed } from '../present/report.js';
import type { AnyStudy, Context, StudyKind } from './study-kind.js';

/** However long the reading took, the study gets this share of its time limit. */
const LEAST_SHARE = 0.1;
/** A study ends a little before its limit, to have time to report. Past this share, it was the limit that ended it. */
const NEARLY_ALL = 0.9;

export interface Host extends Omit<Context, 'secondsLeft'> {
  /** The seconds that count against a time limit besides the study's own, such as for reading the file. */
  overheadSeconds?: number;
}

export interface Finished<Result> extends Circumstances {
  result: Result;
}

/** The result has the reader's diagnostics before its own. Without a feeder, the file has errors and nothing is run. */
export async function runStudy<Options extends object, Result extends Diagnosed>(
  kind: Pick<StudyKind<Options, Result>, 'run' | 'unread'>,
  { feeder, diagnostics }: { feeder?: Feeder; diagnostics: readonly Diagnostic[] },
  given: Options,
  { overheadSeconds = 0, ...host }: Host,
): Promise<Finished<Result>> {
  const began = performance.now();
  const elapsed = (): number => overheadSeconds + (performance.now() - began) / 1000;
  const options = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) as Options;
  let [limit, cancelled] = [Infinity, false];
  const context: Context = {
    ...host,
    shouldStop: host.shouldStop && ((): boolean => (cancelled ||= host.shouldStop?.() ?? false)),
    secondsLeft: (timeLimit) => timeLimit && Math.max(LEAST_SHARE * (limit = timeLimit), timeLimit - elapsed()),
  };
  const result = feeder ? await (await kind.run())(feeder, options, context) : kind.unread(options);
  const all = inFile([...diagnostics, ...result.diagnostics], host.file);
  return { result: { ...result, diagnostics: all }, options, cancelled, outOfTime: elapsed() >= NEARLY_ALL * limit };
}

/** As much of a result as the page and the report files need. */
export async function digestOf(kind: AnyStudy, result: Diagnosed, feeder: Feeder): Promise<Diagnosed> {
  return kind.digest ? (await kind.digest())(result, feeder) : result;
}

/** Copies of the diagnostics, with those that name no file put in this one. */
export function inFile(diagnostics: readonly Diagnostic[], file: string | undefined): Diagnostic[] {
  return diagnostics.map((diagnostic) =>
    file === undefined ? { ...diagnostic } : { ...diagnostic, file: diagnostic.file ?? file },
  );
}
