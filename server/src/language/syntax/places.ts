import { GrammarUtils, type AstNode, type CstNode } from 'langium';
import { START_OF_FILE, type Place } from '../../network/diagnostic.js';

export function placeOfSyntax(syntax: CstNode | undefined, file: string | undefined): Place {
  const range = syntax?.range;
  const place = range
    ? {
        line: range.start.line + 1,
        column: range.start.character + 1,
        endLine: range.end.line + 1,
        endColumn: range.end.character + 1,
      }
    : START_OF_FILE;
  return file === undefined ? place : { file, ...place };
}

/** The place of one of a node's parts, or of the whole node where it lacks that part. */
export function placeOf(node: AstNode, file: string | undefined, part?: string, index?: number): Place {
  const syntax = part === undefined ? undefined : GrammarUtils.findNodeForProperty(node.$cstNode, part, index);
  return placeOfSyntax(syntax ?? node.$cstNode, file);
}
