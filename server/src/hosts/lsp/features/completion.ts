import { basename } from 'node:path';
import type { LangiumDocument } from 'langium';
import type { CompletionProvider } from 'langium/lsp';
import {
  CompletionItemKind,
  type CompletionItem,
  type CompletionList,
  type CompletionParams,
  type Position,
  type Range,
} from 'vscode-languageserver';
import { pathNamedIn } from '../../../language/files.js';
import type { Line, Token } from '../../../language/syntax/lines.js';
import { readPath, writeName } from '../../../language/syntax/text.js';
import { wordsOf, type Mention, type NameKind } from '../../../language/syntax/words.js';
import type { Keyword } from '../../../language/vocabulary/statements.js';
import { endPosition, isBefore, rangeOfTokens } from '../ranges.js';
import { readingOf } from '../reading.js';
import type { FeederSharedServices } from '../services.js';
import { sourcesAround } from '../workspace/names.js';
import type { Source } from '../workspace/source.js';
import { propertyItems, statementItems, unitItems, wordItems } from './completion-items.js';
import { expectationsAfter, type Expectation } from './expectations.js';

/** Past this the list is narrowed to what has been typed, and asked for again. */
const MOST_NAMES = 1000;
const SIGNS = new Set(['=', ',', '[', ']', '..', '->', '+', '-', '*']);
const FILE_ENDINGS = { include: /\.feeder$/i, profile: /\.(csv|tsv|txt|xlsx)$/i };

interface Cursor {
  document: LangiumDocument;
  position: Position;
  /** The statement up to the word that is being typed. */
  before: Line;
  statement?: Line;
  word?: Token;
  /** The part of the word that lies before the cursor. */
  typed: string;
}

export class FeederCompletion implements CompletionProvider {
  readonly completionOptions = { triggerCharacters: [' ', '=', '"', '/'] };
  private snippets = false;

  constructor(private readonly shared: FeederSharedServices) {
    shared.lsp.LanguageServer.onInitialize(({ capabilities }) => {
      this.snippets = capabilities.textDocument?.completion?.completionItem?.snippetSupport === true;
    });
  }

  getCompletion(document: LangiumDocument, { position, context }: CompletionParams): CompletionList {
    const cursor = cursorAt(this.shared.workspace.Files.sourceOf(document.uri), document, position);
    if (!cursor) return { isIncomplete: false, items: [] };
    const range: Range = cursor.word ? rangeOfTokens(cursor.word) : { start: position, end: position };
    const items = expectationsAfter(cursor.before)
      .filter((expectation) => isWelcome(expectation, context?.triggerCharacter))
      .flatMap((expectation) => this.itemsFor(expectation, cursor))
      .map(({ insertText, ...item }, index) => ({
        sortText: String(index).padStart(5, '0'),
        textEdit: { range, newText: insertText ?? item.label },
        ...item,
      }));
    return { isIncomplete: items.length >= MOST_NAMES, items };
  }

  private itemsFor(expectation: Expectation, cursor: Cursor): CompletionItem[] {
    switch (expectation.type) {
      case 'statement':
        return statementItems();
      case 'unit':
        return unitItems(expectation.dimensions);
      case 'words':
        return wordItems(expectation.words, expectation.meanings);
      case 'name':
        return this.nameItems(expectation.kind, cursor);
      case 'path':
        return this.pathItems(expectation.keyword, cursor);
      case 'property': {
        const others = wordsOf(cursor.statement ?? cursor.before).filter(({ token }) => token !== cursor.word);
        const given = others.flatMap(({ role, property }) => (role === 'property' && property ? [property.key] : []));
        const form = cursor.word?.kind === 'KEY' ? 'key' : this.snippets ? 'snippet' : 'text';
        const reading = readingOf(cursor.document, this.shared);
        return propertyItems(
          expectation.keyword,
          given,
          form,
          (reading.study ?? reading).draft.system === 'unbalanced',
        );
      }
    }
  }

  private nameItems(kind: NameKind, { document, word, typed }: Cursor): CompletionItem[] {
    const details = new Map<string, string>();
    for (const source of sourcesAround(document.uri, this.shared)) {
      for (const [name, mentions] of source.mentions(kind)) {
        const statement = mentions.find((mention) => mention.token !== word && makesName(mention))?.statement;
        const file = source.uri.toString() === document.uri.toString() ? '' : ` in ${basename(source.uri.path)}`;
        if (statement && !details.has(name)) details.set(name, (kind === 'element' ? statement.keyword : kind) + file);
      }
    }
    const isQuoted = typed.startsWith('"');
    const start = typed.slice(isQuoted ? 1 : 0).toLowerCase();
    const names = [...details.keys()].filter(
      (name) => details.size < MOST_NAMES || name.toLowerCase().startsWith(start),
    );
    return names.slice(0, MOST_NAMES).map((name) => ({
      label: writeName(name),
      kind: kind === 'bus' ? CompletionItemKind.Variable : CompletionItemKind.Reference,
      detail: details.get(name),
      filterText: isQuoted ? JSON.stringify(name) : name,
    }));
  }

  private pathItems(keyword: Keyword, { document, position, word, typed }: Cursor): CompletionItem[] {
    const { Files } = this.shared.workspace;
    const own = Files.pathOf(document.uri);
    if (own === undefined) return [];
    const isQuoted = /^["“]/.test(typed);
    const path = isQuoted ? readPath(`${typed}"`) : readPath(typed);
    const folderTyped = path.slice(0, path.lastIndexOf('/') + 1);
    const folder = pathNamedIn(own, `"${folderTyped}"`);
    const ending = keyword === 'include' ? FILE_ENDINGS.include : FILE_ENDINGS.profile;
    const isClosed = word?.kind === 'NAME' && isQuoted;
    // Within quotes only the last part is replaced.
    const start = { ...position, character: position.character - path.length + (isQuoted ? folderTyped.length : 0) };
    const end = isClosed ? { ...position, character: endPosition(word).character - 1 } : position;
    if (isBefore(end, position)) return [];
    return Files.list(folder).flatMap((entry): CompletionItem[] => {
      const { name } = entry;
      const isFolder = entry.isDirectory();
      const isOwn = pathNamedIn(own, `"${folderTyped}${name}"`) === own;
      if (name.startsWith('.') || isOwn || !(isFolder || ending.test(name))) return [];
      const label = isFolder ? `${name}/` : name;
      const newText = isQuoted ? label + (isClosed || isFolder ? '' : '"') : `"${folderTyped}${label}"`;
      const kind = isFolder ? CompletionItemKind.Folder : CompletionItemKind.File;
      const filterText = isQuoted ? label : folderTyped + label;
      return [{ label, kind, filterText, textEdit: { range: { start, end }, newText } }];
    });
  }
}

/** A bus is made by a source or a branch. Of the elements only tap changers are ever referred to. */
function makesName({ role, defines, statement }: Mention): boolean {
  const { keyword = 'feeder', tokens } = statement;
  if (role === 'bus') return keyword === 'source' || tokens.some(({ kind }) => kind === '->');
  if (role !== 'element') return defines === true;
  return defines === true && tokens.some(({ kind, text }) => kind === 'KEY' && text.toLowerCase() === 'taps');
}

/** Undefined in a comment, and on a number, where a suggestion would take the Enter that ends the line. */
function cursorAt(source: Source, document: LangiumDocument, position: Position): Cursor | undefined {
  const touches = (token: Token): boolean => isBefore(token, position) && !isBefore(endPosition(token), position);
  if (source.comments.some(touches)) return undefined;
  const statement = source.statementOn(position.line);
  const tokens = statement?.tokens.filter((token) => isBefore(token, position)) ?? [];
  const last = tokens.at(-1);
  const word = last && touches(last) && !SIGNS.has(last.kind) ? tokens.pop() : undefined;
  if (word?.kind === 'NUMBER') return undefined;
  const typed = word?.text.slice(0, position.character - word.character) ?? '';
  return { document, position, before: { keyword: statement?.keyword, tokens }, statement, word, typed };
}

/** A list that opens unasked is welcome only where something must follow. */
function isWelcome({ type }: Expectation, trigger: string | undefined): boolean {
  if (trigger === '/') return type === 'path';
  return trigger === undefined || (type !== 'statement' && type !== 'property');
}
