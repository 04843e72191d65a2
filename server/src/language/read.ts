import { START_OF_FILE, type Diagnostic } from '../diagnostics/diagnostic.js';
import { CURTAILMENT_COUNTED } from '../formats/import/objective.js';
import type { Place } from '../network/place.js';
import type { Feeder } from '../network/feeder.js';
import { bandText, DEFAULT_LIMIT, type VoltageLimit } from '../network/study/limit.js';
import { buildFeeder } from './build.js';
import { contextOf, type CheckContext } from './checks/context.js';
import { CHECKS } from './checks/index.js';
import { Files, type ReadFile } from './files.js';
import { Gathering, WITH_FILE, type Parse } from './gather.js';
import { Imports } from './imported/imports.js';
import type { ImportedModel } from './imported/model.js';
import { Problems, type Problem } from './problems.js';
import { Origins } from './statements/origins.js';
import { withoutPause, withWaits, type Steps } from './steps.js';
import { parseInBulk } from './syntax/bulk-reader.js';
import { writeName } from './syntax/text.js';

export { WITH_FILE };

export interface ReadOptions {
  /** Shown in diagnostics. The paths in `include` and `profile … from` are relative to it. */
  path?: string;
  /** Without it, `include` and `profile … from` are errors. It throws where a file cannot be read. */
  readFile?: ReadFile;
  /** Further statements, as though a file included this one and then had them. */
  with?: readonly string[];
  /** Imports the other tools' files that are included, and keeps them for the next reading. */
  imports?: Imports;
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

export function limitStatement(limit: VoltageLimit): string {
  return `limit voltage ${bandText(limit, { name: writeName })}`;
}

/** For a text that includes no other tool's file. */
export function readFeeder(text: string, options: ReadOptions = {}): ReadResult {
  const { draft, includedAt, ...result } = withoutPause(readInSteps(text, options, parseInBulk));
  return result;
}

export async function readWithImports(source: string | ImportedModel, options: ReadOptions = {}): Promise<ReadResult> {
  const steps = readInSteps(source, { imports: new Imports(), ...options }, parseInBulk);
  const { draft, includedAt, ...result } = await withWaits(steps);
  return result;
}

/** `parse` gives the syntax tree of the text, and of each file that it includes. */
export function* readInSteps(source: string | ImportedModel, options: ReadOptions, parse: Parse): Steps<DraftResult> {
  const context = yield* draftFeeder(source, options, parse);
  for (const check of CHECKS) {
    yield;
    check(context);
  }
  return resultOf(context);
}

/** Reads each statement, and builds the feeder on which the checks across statements work. */
export function* draftFeeder(source: string | ImportedModel, options: ReadOptions, parse: Parse): Steps<CheckContext> {
  const { path, readFile, imports } = options;
  const isText = typeof source === 'string';
  const gathering = new Gathering(new Problems(), new Files(readFile, isText ? source.length : 0), parse, imports);
  yield* isText ? gathering.addFile(source, path) : gathering.addModel(source);
  if (options.with?.length) yield* gathering.addAbove(options.with.join('\n'));
  const origins = new Origins();
  const feeder = buildFeeder(gathering, origins);
  yield;
  return contextOf(feeder, gathering, origins, { ...(path !== undefined && { file: path }), ...START_OF_FILE });
}

/** Once the checks have run. */
export function resultOf(context: CheckContext): DraftResult {
  const { feeder, gathering, problems, start } = context;
  if (problems.errors === 0) addDefaultLimit(context);
  const diagnostics = listProblems(problems, notesToShow(context), gathering, start);
  return { ...(problems.errors === 0 && { feeder }), diagnostics, draft: feeder, includedAt: gathering.includedAt };
}

/** An import's text has the default written out, so it does not lapse where a study limits only some buses. */
function addDefaultLimit({ feeder: { voltageLimits }, gathering, problems, start }: CheckContext): void {
  const model = gathering.models.find(({ leavesLimitToDefault }) => leavesLimitToDefault);
  if (voltageLimits.some(({ at }) => !model || !Array.isArray(at))) return;
  const first = gathering.entries.find(({ depth }) => depth === 0);
  const place = (model ? gathering.includedAt.get(model.conversion.path) : first?.placeOfPart('keyword')) ?? start;
  const where = voltageLimits.length > 0 ? ' for the other buses' : '';
  voltageLimits.unshift({ ...DEFAULT_LIMIT, isDefault: true, place: { ...place } });
  problems.add(
    'limit-default',
    place,
    `No voltage limit is given${where}, so this holds: ${limitStatement(DEFAULT_LIMIT)}`,
  );
}

/** Notes on a feeder that was not made would only bury the errors, and one on an overridden objective would mislead. */
function notesToShow({ feeder: { objective }, gathering, origins, problems }: CheckContext): Diagnostic[] {
  const isOverridden = objective.place !== undefined && !origins.of(objective).isImported;
  return gathering.notes.filter(
    ({ severity, message }) =>
      !(severity === 'info' && problems.errors > 0) && !(isOverridden && message.endsWith(CURTAILMENT_COUNTED)),
  );
}

function listProblems(problems: Problems, notes: Diagnostic[], gathering: Gathering, start: Place): Problem[] {
  const imported = gathering.models.flatMap((model) => model.files);
  const inTurn = new Set([start.file, WITH_FILE, ...gathering.includedAt.keys(), ...imported]);
  const files = new Map([...inTurn].map((file, index) => [file, index]));
  const rank = (problem: Problem): number => files.get(problem.file) ?? 0;
  const inOrder = (a: Problem, b: Problem): number => rank(a) - rank(b) || a.line - b.line || a.column - b.column;
  const listed = problems.listed.toSorted(inOrder);

  const behindInclude = new Map<Place, Problem[]>();
  for (const problem of [...listed, ...notes]) {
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
  return listed.concat(summaries.listed).sort(inOrder).concat(notes);
}
