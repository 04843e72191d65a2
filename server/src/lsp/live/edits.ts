// A change to the feeder as the smallest edit of its text, in whichever file holds the statement.
import { GrammarUtils, type AstNode, type LangiumDocument } from 'langium';
import type { TextEdit, WorkspaceEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Change } from '../../findings/limit-problem.js';
import { placeOf, tidy } from '../../findings/phrases.js';
import { isLimit, type Model, type Property, type Statement } from '../../language/generated/ast.js';
import { rangeOf } from '../ranges.js';
import type { FeederSharedServices } from '../services.js';

/** Replaces the characters from `start` up to `end`, counted within a statement. */
interface Splice {
  start: number;
  end: number;
  text: string;
}

/** Undefined if some statement cannot be found as it was read. */
export function editFor(
  changes: readonly Change[],
  document: LangiumDocument,
  shared: FeederSharedServices,
): WorkspaceEdit | undefined {
  const { Files } = shared.workspace;
  const parser = shared.ServiceRegistry.getServices(document.uri).parser.LangiumParser;
  const edits: Record<string, TextEdit[]> = {};
  for (const change of changes) {
    const place = placeOf(change.element);
    const uri = Files.uriOf(place.file, document.uri);
    const file =
      uri === document.uri ? document.textDocument : TextDocument.create('', 'feeder', 0, Files.textOf(uri) ?? '');
    const range = rangeOf(place);
    const source = file.getText(range);
    const statement = parser.parse<Model>(source).value.statements.at(0);
    const splice = statement && spliceFor(change, statement, source);
    const at = (offset: number): TextEdit['range']['start'] => file.positionAt(file.offsetAt(range.start) + offset);
    const edit = splice
      ? { range: { start: at(splice.start), end: at(splice.end) }, newText: splice.text }
      : change.kind === 'band' && change.element.at === 'loads' && uri === document.uri
        ? inPlaceOfDefault(change, file)
        : undefined;
    if (!edit) return undefined;
    (edits[uri.toString()] ??= []).push(edit);
  }
  return { changes: edits };
}

function spliceFor(change: Change, statement: Statement, source: string): Splice | undefined {
  if (change.kind === 'band' || change.kind === 'moves') {
    if (!isLimit(statement) || statement.number === undefined) return undefined;
    if (change.kind === 'moves') return over(statement, 'number', 'number', `${change.moves}`);
    const scale = statement.unit === '%' ? 100 : 1;
    const figure = (pu: number, before: number, typed?: string): string | number | undefined =>
      pu === before ? typed : tidy(scale * pu);
    const low = figure(change.lowPu, change.element.lowPu, statement.number);
    const high = figure(change.highPu, change.element.highPu, statement.high);
    return over(statement, 'number', 'high', `${low}..${high}`);
  }
  const named = (key: string): Property | undefined =>
    'properties' in statement ? statement.properties.find((each) => each.key.toLowerCase() === key) : undefined;
  if (change.kind === 'taps') return over(named('taps'), 'number', 'high', `${change.low}..${change.high}`);
  if (change.kind === 'unfix') {
    const flag = over(named('fixed'), 'key', 'key', '');
    return flag && { ...flag, start: source.slice(0, flag.start).trimEnd().length };
  }
  const rating = `${change.rating.value} ${change.rating.unit}`;
  // A rating that comes from a conductor is raised for this line alone.
  const appended = { start: source.length, end: source.length, text: ` rating=${rating}` };
  return over(named('rating'), 'number', 'unit', rating) ?? appended;
}

function over(node: AstNode | undefined, first: string, last: string, text: string): Splice | undefined {
  const [from, to] = [first, last].map((part) => GrammarUtils.findNodeForProperty(node?.$cstNode, part));
  return from && to && { start: from.offset, end: to.end, text };
}

/** The default limit has no statement, so one is added as the last line. */
function inPlaceOfDefault({ lowPu, highPu }: Change & { kind: 'band' }, file: TextDocument): TextEdit {
  const text = file.getText();
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const end = file.positionAt(text.length);
  const line = `limit voltage ${lowPu}..${highPu} pu at loads`;
  return { range: { start: end, end }, newText: `${end.character > 0 ? newline : ''}${line}${newline}` };
}
