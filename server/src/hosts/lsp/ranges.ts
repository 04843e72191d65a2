import type { Position, Range } from 'vscode-languageserver';
import type { Line, Token } from '../../language/syntax/lines.js';
import type { Place } from '../../network/place.js';

export function rangeOf({ line, column, endLine, endColumn }: Place): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

export function endOfText(text: string): Position {
  const lines = text.split(/\r\n?|\n/);
  return { line: lines.length - 1, character: lines[lines.length - 1].length };
}

/** Only a block comment ends on a later line. */
export function endPosition({ kind, text, line, character }: Token): Position {
  const end = kind === 'BLOCK_COMMENT' ? endOfText(text) : undefined;
  return end?.line ? { ...end, line: line + end.line } : { line, character: character + text.length };
}

export function rangeOfTokens(first: Token, last: Token = first): Range {
  return { start: { line: first.line, character: first.character }, end: endPosition(last) };
}

export function rangeOfStatement({ tokens }: Line): Range {
  return rangeOfTokens(tokens[0], tokens[tokens.length - 1]);
}

export function isBefore(a: Position, b: Position): boolean {
  return a.line < b.line || (a.line === b.line && a.character < b.character);
}
