// What an open document means: its feeder and its problems.
import { basename } from 'node:path';
import { URI, type LangiumDocument } from 'langium';
import type { Code } from '../../diagnostics/codes.js';
import { listOf, Problems, type Problem } from '../../language/problems.js';
import { readParsed, type DraftResult } from '../../language/read.js';
import { parseText, type Parsed } from '../../language/syntax/parse.js';
import { hasErrors, START_OF_FILE } from '../../diagnostics/diagnostic.js';
import type { FeederSharedServices } from './services.js';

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
  'ltc-unknown',
  'include-errors',
] satisfies Code[]);
/** Bounds the work of a keystroke in a network that many studies share. */
const MOST_STUDIES = 4;

const readings = new WeakMap<LangiumDocument, Reading>();
/** The syntax trees of the files that a document's last reading used, by their text. */
const trees = new WeakMap<LangiumDocument, Map<string, Parsed>>();

/** The same object until the document, or a file that it reads, changes. */
export function readingOf(document: LangiumDocument, shared: FeederSharedServices): Reading {
  const reading = readings.get(document) ?? new Reader(document, shared).read();
  readings.set(document, reading);
  return reading;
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

class Reader {
  private readonly stamps = new Map<string, string>();
  private readonly earlierTrees;
  private readonly trees = new Map<string, Parsed>();
  private readonly parsed;

  constructor(
    private readonly document: LangiumDocument,
    private readonly shared: FeederSharedServices,
  ) {
    this.parsed = document.parseResult as Parsed;
    this.earlierTrees = trees.get(document);
    trees.set(document, this.trees.set(this.parsed.text, this.parsed));
  }

  read(): Reading {
    const { uri } = this.document;
    const { Files, IncludeGraph } = this.shared.workspace;
    const path = Files.pathOf(uri);
    const alone = this.readFrom(uri, this.parsed);
    const open = alone.diagnostics.filter(({ code, file }) => file === path && MENDED_ELSEWHERE.has(code));
    const lacksLimit = alone.diagnostics.some(({ code }) => code === 'limit-default');
    const wantsContext = lacksLimit || open.length > 0;
    const studies = wantsContext ? IncludeGraph.rootsOf(uri).filter((root) => root.toString() !== uri.toString()) : [];
    for (const study of studies) this.dependOn(study);

    const { mended, study } = this.mendedBy(studies.slice(0, MOST_STUDIES), open);
    const leavesLimitsOpen = lacksLimit && studies.length > 0;
    const diagnostics = alone.diagnostics.filter(
      (problem) => !mended.has(problem) && !(leavesLimitsOpen && problem.code === 'limit-default'),
    );
    if (hasErrors([...mended])) diagnostics.unshift(partialNote(path, studies));
    this.stamps.delete(uri.toString());
    return {
      ...alone,
      diagnostics,
      path,
      dependencies: [...this.stamps.keys()],
      stamps: this.stamps,
      wantsContext,
      leavesLimitsOpen,
      study,
    };
  }

  /** A problem that one of the studies does not have is not the document's. The others show it on their `include`. */
  private mendedBy(
    studies: readonly URI[],
    open: readonly Problem[],
  ): { mended: Set<Problem> } & Pick<Reading, 'study'> {
    const { Files } = this.shared.workspace;
    const mended = new Set<Problem>();
    let study: Reading['study'];
    for (const root of studies) {
      if (mended.size === open.length) break;
      const result = this.readFrom(root, this.parse(Files.textOf(root) ?? ''));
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

  private readFrom(root: URI, parsed: Parsed): DraftResult {
    const { Files } = this.shared.workspace;
    const readFile = (file: string): Uint8Array => {
      this.dependOn(Files.uriOf(file, root));
      return Files.readerFor(root)(file);
    };
    return readParsed(parsed, { path: Files.pathOf(root), readFile }, (text) => this.parse(text));
  }

  private dependOn(uri: URI): void {
    const name = uri.toString();
    if (!this.stamps.has(name)) this.stamps.set(name, this.shared.workspace.Files.stampOf(uri.fsPath));
  }

  private parse(text: string): Parsed {
    const tree = this.trees.get(text) ?? this.earlierTrees?.get(text) ?? parseText(text);
    this.trees.set(text, tree);
    return tree;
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
