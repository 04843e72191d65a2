// Gathers the statements of a file and of all that it includes, in the order written.
import { normalize, resolve } from 'node:path';
import type { ParseResult } from 'langium';
import { decodeText } from '../formats/decode.js';
import { START_OF_FILE } from '../diagnostics/diagnostic.js';
import type { Place } from '../network/place.js';
import { CAPACITY } from './capacity.js';
import type { Files } from './files.js';
import type { Include, Model, Statement } from './generated/ast.js';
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

export class Gathering {
  readonly entries: Entry[] = [];
  /** For each included file, the line of the main file that leads to it. */
  readonly includedAt = new Map<string, Place>();
  /** The words of the lines that could not be used. What they may have defined is not missed elsewhere. */
  private readonly brokenWords = new Set<string>();
  private incomplete = false;
  private readonly seen = new Set<string>();
  private readonly chain: { path: string; shown: string; from?: Place }[] = [];

  constructor(
    readonly problems: Problems,
    readonly files: Files,
    private readonly parse: Parse,
  ) {}

  /** Whether a broken line or an unread file may hold this name or keyword. */
  mayHold(word: string): boolean {
    return this.incomplete || this.brokenWords.has(word);
  }

  of<Type extends Statement['$type']>(type: Type): Entry<Extract<Statement, { $type: Type }>>[] {
    return this.entries.filter((entry) => entry.node.$type === type) as Entry<Extract<Statement, { $type: Type }>>[];
  }

  *addFile(text: string, file: string | undefined, from?: Place): Steps<void> {
    const { value, lexerErrors, parserErrors } = this.parse(text, file);
    const start = file === undefined ? START_OF_FILE : { file, ...START_OF_FILE };
    if (lexerErrors.length > 0) return this.giveUp('too-large', start, lexerErrors[0].message);
    // The grammar takes any text. Should that ever fail, no part of the file may be dropped unsaid.
    if (parserErrors.length > 0) return this.giveUp('statement-malformed', start, 'The file cannot be read.');
    if (this.entries.length + value.statements.length > CAPACITY.statements) {
      const most = CAPACITY.statements.toLocaleString('en');
      return this.giveUp('too-large', start, `The feeder's files have more than ${most} statements.`);
    }
    const path = file === undefined ? '' : resolve(file);
    this.seen.add(path);
    this.chain.push({ path, shown: normalize(file ?? ''), from });
    for (const [index, node] of value.statements.entries()) {
      if (index % STATEMENTS_PER_STEP === 0) yield;
      const entry = this.readStatement(node, file);
      if (entry && node.$type === 'Include') yield* this.include(entry as Entry<Include>);
      else if (entry) this.entries.push(entry);
    }
    this.chain.pop();
  }

  private giveUp(code: 'too-large' | 'statement-malformed', place: Place, message: string): void {
    this.problems.add(code, place, message);
    this.incomplete = true;
  }

  /** Undefined where too little of it is there to use. */
  private readStatement(node: Statement, file: string | undefined): Entry | undefined {
    if (node.$type === 'Unknown') return this.setAside(node, reportUnknownStatement(node, file, this.problems));
    const keyword = node.keyword.toLowerCase() as Keyword;
    if (!checkShape(keyword, node, file, this.problems)) return this.setAside(node, keyword);
    const entry = new Entry(keyword, node, file, this.chain.length - 1, this.problems);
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
    const path = resolve(file);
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
    yield* this.addFile(decodeText(bytes), file, from);
  }
}
