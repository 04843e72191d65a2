// Gathers the statements of a file and of all that it includes, in the order written.
import { normalize } from 'node:path';
import type { ParseResult } from 'langium';
import { decodeText } from '../formats/decode.js';
import type { SourceFile } from '../formats/import/importer.js';
import type { Format } from '../formats/import/importers.js';
import { hasErrors, START_OF_FILE, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Place } from '../network/place.js';
import { CAPACITY } from './capacity.js';
import type { Files } from './files.js';
import type { Include, Model, Statement } from './generated/ast.js';
import type { Imports } from './imported/imports.js';
import { formatOfIncluded, notesFor, optionsIn } from './imported/included.js';
import type { ImportedModel } from './imported/model.js';
import { pathKey } from './paths.js';
import type { Problems } from './problems.js';
import { Entry } from './statements/entry.js';
import { readProperties } from './statements/properties.js';
import { checkShape, reportUnknownStatement } from './statements/shape.js';
import type { Steps } from './steps.js';
import { tokensOf } from './syntax/places.js';
import { readName } from './syntax/text.js';
import type { Keyword } from './vocabulary/statements.js';

/** Gives the syntax tree of a file's text, from Langium's parser or from the bulk reader. */
export type Parse = (text: string, file: string | undefined) => ParseResult<Model>;

const STATEMENTS_PER_STEP = 1000;

/** The `file` of the statements that are given beside a feeder. The first is its line 1. */
export const WITH_FILE = '--with';

interface Origin {
  /** The `include` of the main file that leads here. */
  from?: Place;
  depth?: number;
  isImported?: boolean;
}

export class Gathering {
  readonly entries: Entry[] = [];
  /** For each included file, the line of the main file that leads to it. */
  readonly includedAt = new Map<string, Place>();
  /** What the importers have to say. */
  readonly notes: Diagnostic[] = [];
  /** The words of the lines that could not be used. What they may have defined is not missed elsewhere. */
  private readonly brokenWords = new Set<string>();
  private incomplete = false;
  private readonly seen = new Set<string>();
  private readonly chain: { path: string; shown: string; from?: Place; depth: number }[] = [];

  constructor(
    readonly problems: Problems,
    readonly files: Files,
    private readonly parse: Parse,
    private readonly imports?: Imports,
  ) {}

  get models(): readonly ImportedModel[] {
    return this.problems.models;
  }

  /** Whether a broken line or an unread file may hold this name or keyword. */
  mayHold(word: string): boolean {
    return this.incomplete || this.brokenWords.has(word);
  }

  of<Type extends Statement['$type']>(type: Type): Entry<Extract<Statement, { $type: Type }>>[] {
    return this.entries.filter((entry) => entry.node.$type === type) as Entry<Extract<Statement, { $type: Type }>>[];
  }

  *addFile(text: string, file: string | undefined, from?: Place): Steps<void> {
    yield* this.addTree(this.parse(text, file), file, { from });
  }

  /** As if a file included the main one, and then had this text. */
  *addAbove(text: string): Steps<void> {
    yield* this.addTree(this.parse(text, WITH_FILE), WITH_FILE, { depth: -1 });
  }

  *addModel(model: ImportedModel, notes = model.conversion.notes, from?: Place): Steps<void> {
    this.problems.models.push(model);
    this.notes.push(...notes);
    if (hasErrors(notes)) this.problems.errors++;
    if (!model.conversion.written) this.incomplete = true;
    if (from) for (const file of model.files) this.includedAt.set(file, from);
    yield* this.addTree(model.tree, model.conversion.path, { from, isImported: true });
  }

  private *addTree(
    { value, lexerErrors, parserErrors }: ParseResult<Model>,
    file: string | undefined,
    { from, depth = (this.chain.at(-1)?.depth ?? -1) + 1, isImported = false }: Origin,
  ): Steps<void> {
    const start = file === undefined ? START_OF_FILE : { file, ...START_OF_FILE };
    if (lexerErrors.length > 0) return this.giveUp('too-large', start, lexerErrors[0].message);
    // The grammar takes any text. Should that ever fail, no part of the file may be dropped unsaid.
    if (parserErrors.length > 0) return this.giveUp('statement-malformed', start, 'The file cannot be read.');
    if (this.entries.length + value.statements.length > CAPACITY.statements) {
      const most = CAPACITY.statements.toLocaleString('en');
      return this.giveUp('too-large', start, `The feeder's files have more than ${most} statements.`);
    }
    const path = file === undefined ? '' : pathKey(file);
    this.seen.add(path);
    this.chain.push({ path, shown: normalize(file ?? ''), from, depth });
    for (const [index, node] of value.statements.entries()) {
      if (index % STATEMENTS_PER_STEP === 0) yield;
      const entry = this.readStatement(node, file, depth, isImported);
      if (entry && node.$type === 'Include') yield* this.include(entry as Entry<Include>);
      else if (entry) this.entries.push(entry);
    }
    this.chain.pop();
  }

  private giveUp(code: 'too-large' | 'statement-malformed' | 'file-unreadable', place: Place, message: string): void {
    this.problems.add(code, place, message);
    this.incomplete = true;
  }

  /** Undefined where too little of it is there to use. */
  private readStatement(
    node: Statement,
    file: string | undefined,
    depth: number,
    isImported: boolean,
  ): Entry | undefined {
    if (node.$type === 'Unknown') return this.setAside(node, reportUnknownStatement(node, file, this.problems));
    const keyword = node.keyword.toLowerCase() as Keyword;
    if (!checkShape(keyword, node, file, this.problems)) return this.setAside(node, keyword);
    const entry = new Entry(keyword, node, file, depth, this.problems, isImported);
    if ('properties' in node) readProperties(entry, node.properties, node.stray === undefined);
    if (node.stray !== undefined) this.setAside(node, keyword);
    return entry;
  }

  private setAside(node: Statement, keyword: string | undefined): undefined {
    const words = tokensOf(node).map(({ text }) => text);
    if (keyword === 'include' || words.at(-1) === '/*') this.incomplete = true;
    if (keyword) this.brokenWords.add(keyword);
    for (const word of words) this.brokenWords.add(readName(word));
  }

  private *include(entry: Entry<Include>): Steps<void> {
    const file = this.files.pathOf(entry, entry.node.path ?? '');
    const path = pathKey(file);
    const place = entry.placeOfPart('path');
    const again = this.chain.findIndex((link) => link.path === path);
    if (again >= 0) {
      const circle = [...this.chain.slice(again).map((link) => link.shown), file].join(' → ');
      return this.problems.add('include-circular', place, `These files include each other in a circle: ${circle}.`);
    }
    if (this.seen.has(path)) return;
    if (this.chain.length > CAPACITY.includeDepth) {
      return this.giveUp('too-large', place, `Includes are nested more than ${CAPACITY.includeDepth} deep.`);
    }
    const bytes = this.files.read(entry, file);
    if (bytes === undefined) {
      this.incomplete = true;
      return;
    }
    const from = this.chain.at(-1)?.from ?? place;
    this.includedAt.set(file, from);
    const format = formatOfIncluded({ path: file, bytes }, entry.text('format'));
    if (format) return yield* this.includeModel(entry, { path: file, bytes }, format, from);
    for (const { key } of entry.values.filter((value) => value.key !== 'format')) {
      entry.report('property-conflict', key, `'${key}' is for another tool's file, and this one is feeder text.`);
    }
    if (entry.node.tables.length > 0) {
      const message = 'Only tables can be included together. Give this file an include of its own.';
      this.giveUp('statement-malformed', entry.placeOfPart('tables'), message);
    }
    yield* this.addFile(decodeText(bytes), file, from);
  }

  private *includeModel(entry: Entry<Include>, first: SourceFile, format: Format, from: Place): Steps<void> {
    const { imports, files } = this;
    const tables = entry.node.tables.flatMap((typed, index) => {
      const path = files.pathOf(entry, typed);
      const bytes = files.read(entry, path, entry.placeOfPart('tables', index));
      return bytes ? [{ path, bytes }] : [];
    });
    const options = optionsIn(entry);
    const { readFile } = files;
    if (!imports || !readFile) {
      return this.giveUp('file-unreadable', entry.placeOfPart('path'), `No ${format.name} file can be imported here.`);
    }
    if (!options || tables.length < entry.node.tables.length) {
      this.incomplete = true;
      return;
    }
    const named = entry.has('format') ? format.id : undefined;
    const model = yield* imports.modelOf({ files: [first, ...tables], options, format: named, readFile });
    yield* this.addModel(model, notesFor(entry, model.conversion), from);
  }
}
