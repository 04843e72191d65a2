import type { Range } from 'vscode-languageserver';
import type { Place } from '../network/diagnostic.js';

export function rangeOf({ line, column, endLine, endColumn }: Place): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}
