import { basename } from 'node:path';
import { URI, type LangiumDocument } from 'langium';
import { DefaultRenameProvider } from 'langium/lsp';
import {
  LSPErrorCodes,
  ResponseError,
  type Position,
  type Range,
  type RenameParams,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { quote } from '../../../language/problems.js';
import { readName, writeName } from '../../../language/syntax/text.js';
import type { FeederServices } from '../services.js';
import { asMention, documentOf, wordAt, type Mention } from '../words.js';

/** Well within what the scanner takes as one word. */
const LONGEST_NAME = 1000;

/** Adds to Langium's: buses, the files that are not open, quotes where a name needs them, and a check that it is free. */
export class FeederRenameProvider extends DefaultRenameProvider {
  constructor(private readonly services: FeederServices) {
    super(services);
  }

  protected override renameNodeRange(document: LangiumDocument, position: Position): Range {
    return mentionAt(document, position).leaf.range;
  }

  override async rename(document: LangiumDocument, { position, newName }: RenameParams): Promise<WorkspaceEdit> {
    const { Mentions } = this.services.references;
    // No study may be missed, and not every editor tells of new files.
    await this.services.shared.workspace.IncludeGraph.refresh();
    const mention = mentionAt(document, position);
    const name = nameTyped(newName);
    if (name === mention.name) return { changes: {} };
    const reach = Mentions.reachOf(mention);
    const { Models } = this.services.shared.workspace;
    const model = reach.find((other) => Models.has(other.uri) && Mentions.in([other], mention).length > 0);
    if (model)
      refuse(`${quote(mention.name)} is a name in ${basename(model.uri.path)}, which is never edited from here.`);
    const clash = Mentions.in(reach, { role: mention.role, name }).at(0);
    if (clash) {
      const what = mention.role === 'element' ? 'an element' : `a ${mention.role}`;
      const { uri, range } = Models.originOf({ uri: documentOf(clash).uri.toString(), range: clash.leaf.range });
      const where = `line ${range.start.line + 1} of ${basename(URI.parse(uri).path)}`;
      refuse(`${quote(name)} already names ${what}, on ${where}.`);
    }
    const changes: Record<string, TextEdit[]> = {};
    for (const other of Mentions.in(reach, mention)) {
      const edit = { range: other.leaf.range, newText: spelledAt(other, name) };
      (changes[documentOf(other).uri.toString()] ??= []).push(edit);
    }
    return { changes };
  }
}

function mentionAt(document: LangiumDocument, position: Position): Mention {
  const mention = asMention(wordAt(document, position));
  return mention ?? refuse('Only a bus, an element, a profile or a conductor can be renamed.');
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
function spelledAt({ leaf }: Mention, name: string): string {
  const text = leaf.root.fullText;
  const neighbours = text.charAt(leaf.offset - 1) + text.charAt(leaf.end);
  return /^["“]/.test(leaf.text) && /[^\s=,]/.test(neighbours) ? JSON.stringify(name) : writeName(name);
}
