// A change to the feeder as the smallest edit of its text, in whichever file holds the statement.
import type { AstNode, LangiumDocument } from 'langium';
import type { Position, TextEdit, WorkspaceEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Change } from '../../../diagnostics/limit-problem.js';
import { tidy } from '../../../diagnostics/phrases.js';
import { isLimit, type Property, type Statement } from '../../../language/generated/ast.js';
import { parseText } from '../../../language/syntax/parse.js';
import { placeOf } from '../../../language/syntax/places.js';
import { START_OF_FILE } from '../../../diagnostics/diagnostic.js';
import { rangeOf } from '../ranges.js';
import type { FeederSharedServices } from '../services.js';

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
    const file = isOwn ? document.textDocument : textDocumentOf(Files.textOf(uri) ?? '');
    const range = rangeOf(place);
    const edit = editWithin(textDocumentOf(file.getText(range)), change);
    const inFile = ({ line, character }: Position): Position => ({
      line: range.start.line + line,
      character: character + (line === 0 ? range.start.character : 0),
    });
    const inThisFile = (edits[uri.toString()] ??= []);
    if (edit) inThisFile.push({ ...edit, range: { start: inFile(edit.range.start), end: inFile(edit.range.end) } });
    else if (isOwn && change.kind === 'band' && change.element.at === 'loads')
      inThisFile.push(addedLimit(change, file));
    else return undefined;
  }
  return { changes: edits };
}

function textDocumentOf(text: string): TextDocument {
  return TextDocument.create('', 'feeder', 0, text);
}

/** `source` holds the one statement. */
function editWithin(source: TextDocument, change: Change): TextEdit | undefined {
  const text = source.getText();
  const statement = parseText(text).value.statements.at(0);
  if (!statement) return undefined;
  if (change.kind === 'band' || change.kind === 'moves') return editOfLimit(statement, change);
  const named = (key: string): Property | undefined =>
    'properties' in statement ? statement.properties.find((each) => each.key.toLowerCase() === key) : undefined;
  if (change.kind === 'taps') return replace(named('taps'), 'number', 'high', `${change.low}..${change.high}`);
  if (change.kind === 'unfix') {
    const flag = replace(named('fixed'), 'key', 'key', '');
    if (flag) flag.range.start = source.positionAt(text.slice(0, source.offsetAt(flag.range.start)).trimEnd().length);
    return flag;
  }
  const rating = `${change.rating.value} ${change.rating.unit}`;
  const end = source.positionAt(text.length);
  // A rating that comes from a conductor is raised for this line alone.
  return (
    replace(named('rating'), 'number', 'unit', rating) ?? { range: { start: end, end }, newText: ` rating=${rating}` }
  );
}

function editOfLimit(statement: Statement, change: Change & { kind: 'band' | 'moves' }): TextEdit | undefined {
  if (!isLimit(statement) || statement.number === undefined) return undefined;
  if (change.kind === 'moves') return replace(statement, 'number', 'number', `${change.moves}`);
  const scale = statement.unit === '%' ? 100 : 1;
  const low = change.lowPu === change.element.lowPu ? statement.number : tidy(scale * change.lowPu);
  const high = change.highPu === change.element.highPu ? statement.high : tidy(scale * change.highPu);
  return replace(statement, 'number', 'high', `${low}..${high}`);
}

function replace(node: AstNode | undefined, first: string, last: string, newText: string): TextEdit | undefined {
  if (!node) return undefined;
  const [from, to] = [first, last].map((part) => rangeOf(placeOf(node, undefined, part)));
  return { range: { start: from.start, end: to.end }, newText };
}

/** The default limit has no statement, so one is added as the last line. */
function addedLimit({ lowPu, highPu }: Change & { kind: 'band' }, file: TextDocument): TextEdit {
  const text = file.getText();
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const end = file.positionAt(text.length);
  const line = `limit voltage ${lowPu}..${highPu} pu at loads`;
  return { range: { start: end, end }, newText: `${end.character > 0 ? newline : ''}${line}${newline}` };
}
