import { START_OF_FILE } from '../diagnostics/diagnostic.js';
import type { Place } from '../network/place.js';
import type { Feeder } from '../network/feeder.js';
import { buildFeeder } from './build.js';
import { contextOf, type CheckContext } from './checks/context.js';
import { CHECKS } from './checks/index.js';
import { Files, type ReadFile } from './files.js';
import { Gathering, type Parse } from './gather.js';
import { Problems, type Problem } from './problems.js';
import { Origins } from './statements/origins.js';
import { withoutPause, type Steps } from './steps.js';
import { parseInBulk } from './syntax/bulk-reader.js';

export interface ReadOptions {
  /** Shown in diagnostics. The paths in `include` and `profile … from` are relative to it. */
  path?: string;
  /** Without it, `include` and `profile … from` are errors. It throws where a file cannot be read. */
  readFile?: ReadFile;
}

export interface ReadResult {
  /** Only when there is no error. */
  feeder?: Feeder;
  /** Those of the file itself first, each file's in the order of its lines. */
  diagnostics: Problem[];
}

export interface DraftResult extends ReadResult {
  /** The feeder as far as it could be read. What was refused is NaN, so only its names and its wiring are safe to use. */
  draft: Feeder;
  /** For each included file, the `include` of the main file that leads to it. */
  includedAt: ReadonlyMap<string, Place>;
}

export const DEFAULT_LIMIT = 'limit voltage 0.95..1.05 pu at loads';

export function readFeeder(text: string, options: ReadOptions = {}): ReadResult {
  const { draft, includedAt, ...result } = withoutPause(readInSteps(text, options, parseInBulk));
  return result;
}

/** `parse` gives the syntax tree of the text, and of each file that it includes. */
export function* readInSteps(text: string, options: ReadOptions, parse: Parse): Steps<DraftResult> {
  const context = yield* draftFeeder(text, options, parse);
  for (const check of CHECKS) {
    yield;
    check(context);
  }
  return resultOf(context);
}

/** Reads each statement, and builds the feeder on which the checks across statements work. */
export function* draftFeeder(text: string, { path, readFile }: ReadOptions, parse: Parse): Steps<CheckContext> {
  const gathering = new Gathering(new Problems(), new Files(readFile, text.length), parse);
  yield* gathering.addFile(text, path);
  const origins = new Origins();
  const feeder = buildFeeder(gathering, origins);
  yield;
  return contextOf(feeder, gathering, origins, { ...(path !== undefined && { file: path }), ...START_OF_FILE });
}

/** Once the checks have run. */
export function resultOf({ feeder, gathering, problems, start }: CheckContext): DraftResult {
  if (problems.errors === 0 && feeder.voltageLimits.length === 0) {
    const place = gathering.entries.find((entry) => entry.depth === 0)?.placeOfPart('keyword') ?? start;
    feeder.voltageLimits.push({ lowPu: 0.95, highPu: 1.05, at: 'loads', place });
    problems.add('limit-default', place, `No voltage limit is given, so this holds: ${DEFAULT_LIMIT}`);
  }
  const diagnostics = listProblems(problems, gathering, start);
  return { ...(problems.errors === 0 && { feeder }), diagnostics, draft: feeder, includedAt: gathering.includedAt };
}

function listProblems(problems: Problems, gathering: Gathering, start: Place): Problem[] {
  const files = new Map([start.file, ...gathering.includedAt.keys()].map((file, index) => [file, index]));
  const rank = (problem: Problem): number => files.get(problem.file) ?? 0;
  const inOrder = (a: Problem, b: Problem): number => rank(a) - rank(b) || a.line - b.line || a.column - b.column;
  const listed = problems.listed.toSorted(inOrder);

  const behindInclude = new Map<Place, Problem[]>();
  for (const problem of listed) {
    const include = problem.severity === 'error' && gathering.includedAt.get(problem.file ?? '');
    if (include && !behindInclude.get(include)?.push(problem)) behindInclude.set(include, [problem]);
  }
  const summaries = new Problems();
  for (const [place, errors] of behindInclude) {
    const [first] = errors;
    const count = errors.length === 1 ? 'an error, in' : `${errors.length} errors. The first is in`;
    const message = `What is included here has ${count} ${first.file}, line ${first.line}: ${first.message}`;
    const related = errors.slice(0, 20).map(({ file, line, column, endLine, endColumn, message }) => ({
      file,
      line,
      column,
      endLine,
      endColumn,
      message,
    }));
    summaries.add('include-errors', place, message, { related });
  }
  if (problems.unlisted > 0) {
    summaries.add('too-many-problems', start, `${problems.unlisted} more problems are not listed.`);
  }
  return listed.concat(summaries.listed).sort(inOrder);
}
