import {
  CodeActionKind,
  type CodeAction,
  type Diagnostic,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { quote } from '../../../language/problems.js';
import { DEFAULT_LIMIT } from '../../../language/read.js';
import { COMMENT_MARK } from '../../../language/statements/habits.js';
import { symbolsOf } from '../../../language/vocabulary/units.js';
import { endOfText, rangeOfTokens } from '../ranges.js';
import type { Source } from '../workspace/source.js';

export interface Fix {
  title: string;
  edit: WorkspaceEdit;
}

/** What a diagnostic may carry as its `data`. */
export interface FixData {
  /** Text for the marked range. */
  replacement?: string;
  fixes?: Fix[];
}

/** The likeliest comes first. */
export function quickFixesFor(diagnostic: Diagnostic, source: Source): CodeAction[] {
  const { fixes = [] } = (diagnostic.data ?? {}) as FixData;
  const own = editsFor(diagnostic, source).map(([title, ...edits]) => ({
    title,
    edit: { changes: { [source.uri.toString()]: edits } },
  }));
  return [...fixes, ...own].map((fix, index) => ({
    ...fix,
    kind: CodeActionKind.QuickFix,
    diagnostics: [diagnostic],
    isPreferred: index === 0,
  }));
}

type TitledEdits = [title: string, ...edits: TextEdit[]];

function editsFor({ code, range, data }: Diagnostic, source: Source): TitledEdits[] {
  const { replacement } = (data ?? {}) as FixData;
  const tokens = source.statementOn(range.start.line)?.tokens ?? [];
  if (code === 'unit-missing') {
    const spec = source.wordAt(range.end)?.word.property?.spec;
    const [dimension] = (spec && 'dimensions' in spec && spec.dimensions) || ['perUnit' as const];
    const at = { start: range.end, end: range.end };
    const likely = replacement?.split(' ').slice(-1) ?? [];
    return [...new Set([...likely, ...symbolsOf(dimension)])]
      .slice(0, 5)
      .map((unit) => [`Add the unit ${unit}`, { range: at, newText: ` ${unit}` }]);
  }
  if (replacement !== undefined) {
    return [[replacement === '' ? 'Remove it' : `Change to ${quote(replacement)}`, { range, newText: replacement }]];
  }
  if (code === 'statement-unknown' && COMMENT_MARK.test(tokens[0]?.text ?? '')) {
    const mark = { ...tokens[0], text: tokens[0].text[0] };
    return [["Begin the comment with '//'", { range: rangeOfTokens(mark), newText: '//' }]];
  }
  if (code === 'ltc-reversed') {
    const [, , from, , to] = tokens;
    const swap = [
      [from, to],
      [to, from],
    ].map(([old, other]) => ({ range: rangeOfTokens(old), newText: other.text }));
    return [['Swap the buses', ...swap]];
  }
  if (code === 'unbalanced-only') return declareUnbalanced(source);
  if (code === 'limit-default') {
    const end = endOfText(source.text);
    const newText = (end.character > 0 ? source.lineEnding : '') + DEFAULT_LIMIT + source.lineEnding;
    return [['Write out the default limit', { range: { start: end, end }, newText }]];
  }
  return [];
}

/** None where the file is single-phase: its voltages would change their meaning. */
function declareUnbalanced({ statements, lineEnding }: Source): TitledEdits[] {
  const title = 'Make the feeder unbalanced';
  const tokens = statements.find(({ keyword }) => keyword === 'feeder')?.tokens;
  if (!tokens) {
    const { start } = rangeOfTokens(statements[0].tokens[0]);
    return [[title, { range: { start, end: start }, newText: `feeder system=unbalanced${lineEnding}` }]];
  }
  const key = tokens.findIndex(({ kind, text }) => kind === 'KEY' && text.toLowerCase() === 'system');
  if (key < 0) {
    const { end } = rangeOfTokens(tokens[tokens.length - 1]);
    return [[title, { range: { start: end, end }, newText: ' system=unbalanced' }]];
  }
  const stated = tokens.at(key + 2);
  return stated?.text.toLowerCase() === 'balanced'
    ? [[title, { range: rangeOfTokens(stated), newText: 'unbalanced' }]]
    : [];
}
