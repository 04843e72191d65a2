import type { URI } from 'langium';
import type { Position } from 'vscode-languageserver';
import { splitLines, type Line, type Token } from '../../../language/syntax/lines.js';
import {
  isNameKind,
  mentionsIn,
  wordsOf,
  type Mention,
  type NameKind,
  type Word,
} from '../../../language/syntax/words.js';
import { readName } from '../../../language/syntax/text.js';
import { endPosition, isBefore } from '../ranges.js';

/** One text, split into words. What the editor's features ask of it is worked out once. */
export class Source {
  readonly statements: readonly Line[];
  readonly comments: readonly Token[];
  private names?: Record<NameKind, Map<string, Mention[]>>;

  constructor(
    readonly uri: URI,
    readonly text: string,
  ) {
    ({ statements: this.statements, comments: this.comments } = splitLines(text));
  }

  get lineEnding(): string {
    return /\r\n?|\n/.exec(this.text)?.[0] ?? '\n';
  }

  /** Each name of this kind, with the places where it stands. */
  mentions(kind: NameKind): ReadonlyMap<string, readonly Mention[]> {
    if (!this.names) {
      this.names = { bus: new Map(), element: new Map(), profile: new Map(), conductor: new Map() };
      for (const mention of this.statements.flatMap(mentionsIn)) {
        const named = this.names[mention.role];
        if (!named.get(mention.name)?.push(mention)) named.set(mention.name, [mention]);
      }
    }
    return this.names[kind];
  }

  /** The words that name other files. */
  paths(keyword?: 'include'): Token[] {
    return this.statements
      .filter((statement) => statement.keyword === 'include' || (!keyword && statement.keyword === 'profile'))
      .flatMap((statement) => wordsOf(statement).flatMap(({ role, token }) => (role === 'path' ? [token] : [])));
  }

  /** The statement that stands on this line of text. */
  statementOn(line: number): Line | undefined {
    const statement = this.statements.findLast(({ tokens }) => tokens[0].line <= line);
    return statement && line <= statement.tokens[statement.tokens.length - 1].line ? statement : undefined;
  }

  /** The word that the position touches. A sign gives way to the word beside it. */
  wordAt(position: Position): { word: Word; statement: Line } | undefined {
    const statement = this.statementOn(position.line);
    if (!statement) return undefined;
    const word = wordsOf(statement).findLast(
      ({ token, role }) => role !== 'other' && !isBefore(position, token) && !isBefore(endPosition(token), position),
    );
    return word && { word, statement };
  }

  mentionAt(position: Position): Mention | undefined {
    const found = this.wordAt(position);
    if (!found) return undefined;
    const { token, role, defines } = found.word;
    return isNameKind(role)
      ? { token, role, defines, name: readName(token.text), statement: found.statement }
      : undefined;
  }
}
