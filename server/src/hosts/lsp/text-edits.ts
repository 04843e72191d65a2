import type { AstNode, LangiumDocument } from 'langium';
import type { Position, Range, TextEdit } from 'vscode-languageserver';
import { placeOf } from '../../language/syntax/places.js';
import { rangeOf } from './ranges.js';

/** From the start of one part of a node to the end of another. */
export function rangeOfParts(node: AstNode, first: string, last = first): Range {
  const [from, to] = [first, last].map((part) => rangeOf(placeOf(node, undefined, part)));
  return { start: from.start, end: to.end };
}

export function insertion(at: Position, newText: string): TextEdit {
  return { range: { start: at, end: at }, newText };
}

export function lineEndingOf({ textDocument }: LangiumDocument): string {
  return /\r\n?|\n/.exec(textDocument.getText())?.[0] ?? '\n';
}

export function lastLineAdded(document: LangiumDocument, line: string): TextEdit {
  const end = document.textDocument.positionAt(Infinity);
  const ending = lineEndingOf(document);
  return insertion(end, `${end.character > 0 ? ending : ''}${line}${ending}`);
}
