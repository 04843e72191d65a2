import type { LangiumDocument } from 'langium';
import {
  CodeActionKind,
  type CodeAction,
  type Diagnostic,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { isBranch, isHeader, isMinimize } from '../../../language/generated/ast.js';
import { quote } from '../../../language/problems.js';
import { limitStatement } from '../../../language/read.js';
import { COMMENT_MARK } from '../../../language/statements/habits.js';
import { cstOf } from '../../../language/syntax/places.js';
import { symbolsOf } from '../../../network/schema/units.js';
import type { Feeder } from '../../../network/feeder.js';
import { DEFAULT_LIMIT } from '../../../network/study/limit.js';
import { formulaOf } from '../../../present/curtailment.js';
import { dimensionsAfter } from '../features/cursor.js';
import { insertion, lastLineAdded, lineEndingOf, rangeOfParts } from '../text-edits.js';
import { modelOf, statementOn, wordAt } from '../words.js';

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
export function quickFixesFor(diagnostic: Diagnostic, document: LangiumDocument, draft: Feeder): CodeAction[] {
  const { fixes = [] } = (diagnostic.data ?? {}) as FixData;
  const own = editsFor(diagnostic, document, draft).map(([title, ...edits]) => ({
    title,
    edit: { changes: { [document.uri.toString()]: edits } },
  }));
  return [...fixes, ...own].map((fix, index) => ({
    ...fix,
    kind: CodeActionKind.QuickFix,
    diagnostics: [diagnostic],
    isPreferred: index === 0,
  }));
}

type TitledEdits = [title: string, ...edits: TextEdit[]];

function editsFor({ code, range, data }: Diagnostic, document: LangiumDocument, draft: Feeder): TitledEdits[] {
  const { replacement } = (data ?? {}) as FixData;
  const statement = statementOn(document, range.start.line);
  if (code === 'unit-missing') {
    const word = wordAt(document, range.end);
    const [dimension = 'perUnit'] = word ? dimensionsAfter(word) : [];
    const likely = replacement?.split(' ').slice(-1) ?? [];
    return [...new Set([...likely, ...symbolsOf(dimension)])]
      .slice(0, 5)
      .map((unit) => [`Add the unit ${unit}`, insertion(range.end, ` ${unit}`)]);
  }
  if (replacement !== undefined) {
    return [[replacement === '' ? 'Remove it' : `Change to ${quote(replacement)}`, { range, newText: replacement }]];
  }
  if (code === 'statement-unknown' && COMMENT_MARK.test(statement?.keyword ?? '')) {
    const mark = { start: range.start, end: { ...range.start, character: range.start.character + 1 } };
    return [["Begin the comment with '//'", { range: mark, newText: '//' }]];
  }
  if (code === 'ltc-reversed' && isBranch(statement)) {
    const { from = '', to = '' } = statement;
    const put = (newText: string, part: string): TextEdit => ({ range: rangeOfParts(statement, part), newText });
    return [['Swap the buses', put(to, 'from'), put(from, 'to')]];
  }
  if (code === 'loop' && isBranch(statement) && statement.from !== statement.to) {
    const { end } = cstOf(statement).range;
    return [
      ["The loop is meant: mark the branch 'loop'", insertion(end, ' loop')],
      ["Mark the branch 'open'", insertion(end, ' open')],
    ];
  }
  if (code === 'curtailment-uncounted') return countCurtailment(document, draft);
  if (code === 'unbalanced-only') return declareUnbalanced(document);
  if (code === 'limit-default')
    return [['Write out the default limit', lastLineAdded(document, limitStatement(DEFAULT_LIMIT))]];
  return [];
}

/** An objective that the file leaves to another, or to the default, is written out with the term. */
function countCurtailment(document: LangiumDocument, { objective }: Feeder): TitledEdits[] {
  const own = modelOf(document).statements.find(isMinimize);
  const adding = (term: string): TextEdit =>
    own
      ? insertion(cstOf(own).range.end, ` + ${term}`)
      : lastLineAdded(document, `minimize ${[formulaOf(objective), term].filter(Boolean).join(' + ')}`);
  return [
    ['Count curtailment in the objective', adding('curtailment')],
    ['Say that curtailment is meant to be free', adding('0 * curtailment')],
  ];
}

/** None where the file is single-phase: its voltages would change their meaning. */
function declareUnbalanced(document: LangiumDocument): TitledEdits[] {
  const title = 'Make the feeder unbalanced';
  const { statements } = modelOf(document);
  const header = statements.find(isHeader);
  if (!header) {
    return [[title, insertion(cstOf(statements[0]).range.start, `feeder system=unbalanced${lineEndingOf(document)}`)]];
  }
  const system = header.properties.find(({ key }) => key.toLowerCase() === 'system');
  if (!system) return [[title, insertion(cstOf(header).range.end, ' system=unbalanced')]];
  const isBalanced = system.text?.toLowerCase() === 'balanced';
  return isBalanced ? [[title, { range: rangeOfParts(system, 'text'), newText: 'unbalanced' }]] : [];
}
