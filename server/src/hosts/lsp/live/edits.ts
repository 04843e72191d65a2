// A change to the feeder as the smallest edit of its text, in whichever file holds the statement.
import { isDeepStrictEqual } from 'node:util';
import type { AstNode, LangiumDocument } from 'langium';
import type { TextEdit, WorkspaceEdit } from 'vscode-languageserver';
import type { Change } from '../../../diagnostics/limit-problem.js';
import { tidy } from '../../../diagnostics/phrases.js';
import { isLimit, type Property, type Statement } from '../../../language/generated/ast.js';
import { cstOf } from '../../../language/syntax/places.js';
import { START_OF_FILE } from '../../../diagnostics/diagnostic.js';
import { rangeOf } from '../ranges.js';
import type { FeederSharedServices } from '../services.js';
import { insertion, lastLineAdded, rangeOfParts } from '../text-edits.js';
import { statementOn } from '../words.js';
import { scaleOfLimit } from '../../../network/voltage-scale.js';

/** Undefined if some statement cannot be found as it was read. */
export function editFor(
  changes: readonly Change[],
  document: LangiumDocument,
  { workspace: { Files } }: FeederSharedServices,
): WorkspaceEdit | undefined {
  const edits: Record<string, TextEdit[]> = {};
  for (const change of changes) {
    const { place = START_OF_FILE } = change.element;
    const uri = Files.uriOf(place.file, document.uri);
    const isOwn = uri === document.uri;
    const range = rangeOf(place);
    const statement = statementOn(isOwn ? document : Files.documentOf(uri), range.start.line);
    const edit = statement && isDeepStrictEqual(cstOf(statement).range, range) && editWithin(statement, change);
    const inThisFile = (edits[uri.toString()] ??= []);
    if (edit) inThisFile.push(edit);
    // The default limit has no statement, so one is added.
    else if (isOwn && change.kind === 'band' && change.element.at === 'loads')
      inThisFile.push(lastLineAdded(document, `limit voltage ${change.lowPu}..${change.highPu} pu at loads`));
    else return undefined;
  }
  return { changes: edits };
}

function editWithin(statement: Statement, change: Change): TextEdit | undefined {
  if (change.kind === 'exception' || change.kind === 'allow') return undefined;
  if (change.kind === 'band' || change.kind === 'moves' || change.kind === 'grid')
    return editOfLimit(statement, change);
  const named = (key: string): Property | undefined =>
    'properties' in statement ? statement.properties.find((each) => each.key.toLowerCase() === key) : undefined;
  if (change.kind === 'taps') return replace(named('taps'), 'number', 'high', `${change.low}..${change.high}`);
  if (change.kind === 'unfix') {
    const flag = named('fixed');
    if (!flag) return undefined;
    const { offset, range, root } = cstOf(flag);
    const spaces = /[^\S\r\n]*$/.exec(root.fullText.slice(offset - range.start.character, offset))?.[0].length ?? 0;
    return { range: { ...range, start: { ...range.start, character: range.start.character - spaces } }, newText: '' };
  }
  const rating = `${change.rating.value} ${change.rating.unit}`;
  // A rating that comes from a conductor is raised for this line alone.
  return (
    replace(named('rating'), 'number', 'unit', rating) ?? insertion(cstOf(statement).range.end, ` rating=${rating}`)
  );
}

function editOfLimit(statement: Statement, change: Change & { kind: 'band' | 'moves' | 'grid' }): TextEdit | undefined {
  if (!isLimit(statement) || statement.number === undefined) return undefined;
  if (change.kind === 'moves') return replace(statement, 'number', 'number', `${change.moves}`);
  if (change.kind === 'grid') return replace(statement, 'number', 'unit', `${change.value} ${change.element.unit}`);
  const scale = statement.unit === '%' ? 100 : scaleOfLimit(change.element).perPu;
  const low = change.lowPu === change.element.lowPu ? statement.number : tidy(scale * change.lowPu);
  const high = change.highPu === change.element.highPu ? statement.high : tidy(scale * change.highPu);
  return replace(statement, 'number', 'high', `${low}..${high}`);
}

function replace(node: AstNode | undefined, first: string, last: string, newText: string): TextEdit | undefined {
  return node && { range: rangeOfParts(node, first, last), newText };
}
