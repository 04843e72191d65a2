// What an open document means: its feeder and its problems.
import { basename } from 'node:path';
import { URI, type LangiumDocument, type ParseResult } from 'langium';
import type { Code } from '../../diagnostics/codes.js';
import type { CheckContext } from '../../language/checks/context.js';
import { CHECKS } from '../../language/checks/index.js';
import type { Parse } from '../../language/gather.js';
import type { Model } from '../../language/generated/ast.js';
import { listOf, Problems, type Problem } from '../../language/problems.js';
import { draftFeeder, readInSteps, resultOf, type DraftResult, type ReadOptions } from '../../language/read.js';
import { withoutPause, type Steps } from '../../language/steps.js';
import { hasErrors, START_OF_FILE } from '../../diagnostics/diagnostic.js';
import type { FeederSharedServices } from './services.js';
import { parsedText } from './words.js';

export interface Reading extends DraftResult {
  /** The `file` of the places that lie in the document itself. */
  path?: string;
  /** The URIs of the other files on which it depends, found or not. */
  dependencies: readonly string[];
  /** The state of each of them on disk, from before it was read. */
  stamps: ReadonlyMap<string, string>;
  /** It lacks something that a file which includes it might give. */
  wantsContext: boolean;
  /** It is a network that leaves its limits to the studies that include it, so the default limit says nothing. */
  leavesLimitsOpen: boolean;
  /** Where the document is no feeder by itself, a study of which it is a part. */
  study?: DraftResult & { name: string };
}

/** The problems that statements in another file can mend. */
const MENDED_ELSEWHERE = new Set<string>([
  'source-missing',
  'island',
  'bus-unknown',
  'bus-unused',
  'bus-switched-off',
  'profile-unknown',
  'profile-length',
  'conductor-unknown',
  'element-unknown',
  'ltc-unknown',
  'curtailment-uncounted',
  'include-errors',
] satisfies Code[]);
/** Bounds the work of a keystroke in a network that many studies share. */
const MOST_STUDIES = 4;

const readings = new WeakMap<LangiumDocument, Reading>();

/** The same object until the document, or a file that it reads, changes. Validation leaves it here. */
export function readingOf(document: LangiumDocument, shared: FeederSharedServices): Reading {
  const known = readings.get(document);
  if (known) return known;
  // A change has come in while a request was being answered.
  const reader = new DocumentReader(document, shared);
  const context = withoutPause(reader.draft());
  for (const check of CHECKS) check(context);
  return withoutPause(reader.conclude(context));
}

/** The open document with this URI, once all changes that have arrived are in it. */
export async function openDocument(uri: string, shared: FeederSharedServices): Promise<LangiumDocument | undefined> {
  const { WorkspaceManager, WorkspaceLock, LangiumDocuments } = shared.workspace;
  await WorkspaceManager.ready;
  return WorkspaceLock.read(() => LangiumDocuments.getDocument(URI.parse(uri)));
}

export function stampsOf(document: LangiumDocument): Reading['stamps'] {
  return readings.get(document)?.stamps ?? new Map();
}

export function wantsContext(document: LangiumDocument): boolean {
  return readings.get(document)?.wantsContext ?? false;
}

export function forgetReading(document: LangiumDocument): void {
  readings.delete(document);
}

/** Reads a document with what it includes, and notes the files on which that depends. */
export class DocumentReader {
  private readonly stamps = new Map<string, string>();

  constructor(
    private readonly document: LangiumDocument,
    private readonly shared: FeederSharedServices,
  ) {}

  draft(): Steps<CheckContext> {
    const { document } = this;
    return draftFeeder(parsedText(document) ?? '', this.optionsFor(document.uri), this.parserFor(document.uri));
  }

  /** Once the checks have run on the draft. */
  *conclude(context: CheckContext): Steps<Reading> {
    const { uri } = this.document;
    const { Files, IncludeGraph } = this.shared.workspace;
    const path = Files.pathOf(uri);
    const alone = resultOf(context);
    const open = alone.diagnostics.filter(({ code, file }) => file === path && MENDED_ELSEWHERE.has(code));
    const lacksLimit = alone.diagnostics.some(({ code }) => code === 'limit-default');
    const wantsContext = lacksLimit || open.length > 0;
    const studies = wantsContext ? IncludeGraph.rootsOf(uri).filter((root) => root.toString() !== uri.toString()) : [];
    for (const study of studies) this.dependOn(study);

    const { mended, study } = yield* this.mendedBy(studies.slice(0, MOST_STUDIES), open);
    const leavesLimitsOpen = lacksLimit && studies.length > 0;
    const diagnostics = alone.diagnostics.filter(
      (problem) => !mended.has(problem) && !(leavesLimitsOpen && problem.code === 'limit-default'),
    );
    if (hasErrors([...mended])) diagnostics.unshift(partialNote(path, studies));
    this.stamps.delete(uri.toString());
    const reading = {
      ...alone,
      diagnostics,
      path,
      dependencies: [...this.stamps.keys()],
      stamps: this.stamps,
      wantsContext,
      leavesLimitsOpen,
      study,
    };
    readings.set(this.document, reading);
    return reading;
  }

  /** A problem that one of the studies does not have is not the document's. The others show it on their `include`. */
  private *mendedBy(
    studies: readonly URI[],
    open: readonly Problem[],
  ): Steps<{ mended: Set<Problem> } & Pick<Reading, 'study'>> {
    const { Files } = this.shared.workspace;
    const mended = new Set<Problem>();
    let study: Reading['study'];
    for (const root of studies) {
      if (mended.size === open.length) break;
      const result = yield* readInSteps(Files.textOf(root) ?? '', this.optionsFor(root), this.parserFor(root));
      const isHere = ({ file }: Problem): boolean =>
        Files.uriOf(file, root).toString() === this.document.uri.toString();
      const remaining = new Set(result.diagnostics.filter(isHere).map(keyOf));
      for (const problem of open) {
        // Only the outermost file gets a summary of what it includes, so its absence here says nothing.
        const remains = problem.code === 'include-errors' ? !result.feeder : remaining.has(keyOf(problem));
        if (!remains) mended.add(problem);
      }
      if (!study?.feeder) study = { ...result, name: basename(root.path) };
    }
    return { mended, study: hasErrors(open) ? study : undefined };
  }

  private optionsFor(root: URI): ReadOptions {
    const { Files, Models } = this.shared.workspace;
    const readFile = (file: string): Uint8Array => {
      this.dependOn(Files.uriOf(file, root));
      return Files.readerFor(root)(file);
    };
    return { path: Files.pathOf(root), readFile, imports: Models.imports };
  }

  private dependOn(uri: URI): void {
    const name = uri.toString();
    if (!this.stamps.has(name)) this.stamps.set(name, this.shared.workspace.Files.stampOf(uri.fsPath));
  }

  private parserFor(root: URI): Parse {
    const { Files, Models } = this.shared.workspace;
    return (text, file) => {
      const uri = Files.uriOf(file, root);
      Models.forget(uri);
      const { parseResult } = uri === this.document.uri ? this.document : Files.documentOf(uri, text);
      return parseResult as ParseResult<Model>;
    };
  }
}

function keyOf({ code, line, column }: Problem): string {
  return `${code} ${line} ${column}`;
}

function partialNote(file: string | undefined, studies: readonly URI[]): Problem {
  const names = listOf(
    studies.map(({ path }) => basename(path)),
    'and',
    3,
  );
  const problems = new Problems();
  problems.add(
    'file-partial',
    { file, ...START_OF_FILE },
    `This is no whole feeder. It is checked as a part of ${names}.`,
  );
  return problems.listed[0];
}
