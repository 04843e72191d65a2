import { basename } from 'node:path';
import type { LangiumDocument } from 'langium';
import type { RenameProvider } from 'langium/lsp';
import {
  LSPErrorCodes,
  ResponseError,
  type Position,
  type Range,
  type RenameParams,
  type TextDocumentPositionParams,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { quote } from '../../../language/problems.js';
import { endOf } from '../../../language/syntax/lines.js';
import { readName, writeName } from '../../../language/syntax/text.js';
import type { Mention } from '../../../language/syntax/words.js';
import { rangeOfTokens } from '../ranges.js';
import type { FeederSharedServices } from '../services.js';
import { occurrencesIn, scopeOf, type Occurrence } from '../workspace/names.js';

/** Well within what the scanner takes as one word. */
const LONGEST_NAME = 1000;

export class FeederRename implements RenameProvider {
  constructor(private readonly shared: FeederSharedServices) {}

  prepareRename(document: LangiumDocument, { position }: TextDocumentPositionParams): Range {
    return rangeOfTokens(this.mentionAt(document, position).token);
  }

  async rename(document: LangiumDocument, { position, newName }: RenameParams): Promise<WorkspaceEdit> {
    // No study may be missed, and not every editor tells of new files.
    await this.shared.workspace.IncludeGraph.refresh();
    const mention = this.mentionAt(document, position);
    const name = nameTyped(newName);
    if (name === mention.name) return { changes: {} };
    const scope = scopeOf(mention, document.uri, this.shared);
    const clash = occurrencesIn(scope, mention.role, name).at(0);
    if (clash) {
      const what = mention.role === 'element' ? 'an element' : `a ${mention.role}`;
      refuse(
        `${quote(name)} already names ${what}, on line ${clash.token.line + 1} of ${basename(clash.source.uri.path)}.`,
      );
    }
    const changes: Record<string, TextEdit[]> = {};
    for (const occurrence of occurrencesIn(scope, mention.role, mention.name)) {
      const edit = { range: rangeOfTokens(occurrence.token), newText: spelledAt(occurrence, name) };
      (changes[occurrence.source.uri.toString()] ??= []).push(edit);
    }
    return { changes };
  }

  private mentionAt({ uri }: LangiumDocument, position: Position): Mention {
    const mention = this.shared.workspace.Files.sourceOf(uri).mentionAt(position);
    return mention ?? refuse('Only a bus, an element, a profile or a conductor can be renamed.');
  }
}

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

/** The new name may be typed with or without its quotes. */
function nameTyped(text: string): string {
  const typed = text.trim().normalize('NFC');
  const name = /^("(?:[^"\\]|\\.)*"|“[^”]*”)$/.test(typed) ? readName(typed) : typed;
  if (name === '') refuse('A name cannot be empty.');
  if (name.length > LONGEST_NAME) refuse(`A new name has at most ${LONGEST_NAME} characters.`);
  return name;
}

/** Quotes stay where nothing else parts the name from the word beside it. */
function spelledAt({ source: { text }, token }: Occurrence, name: string): string {
  const neighbours = text.charAt(token.offset - 1) + text.charAt(endOf(token));
  return /^["“]/.test(token.text) && /[^\s=,]/.test(neighbours) ? JSON.stringify(name) : writeName(name);
}
