// The outline, and what can be folded.
import type { LangiumDocument } from 'langium';
import type { DocumentSymbolProvider, FoldingRangeProvider } from 'langium/lsp';
import { FoldingRangeKind, SymbolKind, type DocumentSymbol, type FoldingRange } from 'vscode-languageserver';
import { endOf, type Line, type Token } from '../../../language/syntax/lines.js';
import { readName, readPath } from '../../../language/syntax/text.js';
import { wordsOf } from '../../../language/syntax/words.js';
import type { Keyword } from '../../../language/vocabulary/statements.js';
import { endPosition, rangeOfStatement, rangeOfTokens } from '../ranges.js';
import type { FeederSharedServices } from '../services.js';
import type { Source } from '../workspace/source.js';

const SYMBOL_KINDS: Record<Keyword, SymbolKind> = {
  feeder: SymbolKind.Module,
  include: SymbolKind.File,
  source: SymbolKind.Event,
  bus: SymbolKind.Variable,
  line: SymbolKind.Interface,
  conductor: SymbolKind.Struct,
  ltc: SymbolKind.Class,
  transformer: SymbolKind.Class,
  load: SymbolKind.Field,
  shunt: SymbolKind.Field,
  capacitor: SymbolKind.Method,
  pv: SymbolKind.Method,
  battery: SymbolKind.Method,
  profile: SymbolKind.Array,
  horizon: SymbolKind.Constant,
  limit: SymbolKind.Operator,
  minimize: SymbolKind.Function,
};
const LONGEST_DETAIL = 80;

export class FeederStructure implements DocumentSymbolProvider, FoldingRangeProvider {
  constructor(private readonly shared: FeederSharedServices) {}

  getSymbols({ uri }: LangiumDocument): DocumentSymbol[] {
    const { statements, text } = this.shared.workspace.Files.sourceOf(uri);
    return statements.flatMap((statement) => symbolOf(statement, text) ?? []);
  }

  getFoldingRanges({ uri }: LangiumDocument): FoldingRange[] {
    const source = this.shared.workspace.Files.sourceOf(uri);
    const lists = source.statements.map(spanOf);
    const ranges = [...regionsOf(source), ...paragraphsOf(source), ...lists].filter(
      (range) => range.endLine > range.startLine,
    );
    // An editor folds one range from each line: the first of these.
    const byStart = new Map(ranges.reverse().map((range) => [range.startLine, range]));
    return [...byStart.values()].sort((a, b) => a.startLine - b.startLine);
  }
}

function symbolOf(statement: Line, text: string): DocumentSymbol | undefined {
  const { keyword, tokens } = statement;
  if (!keyword) return undefined;
  const words = wordsOf(statement);
  const named = words.at(1);
  const isNamed = named && (named.defines || named.role === 'title' || named.role === 'path');
  const name = !isNamed ? '' : named.role === 'path' ? readPath(named.token.text) : readName(named.token.text).trim();
  const propertiesAt = words.findIndex(({ property }) => property);
  const rest = name ? tokens.slice(2, propertiesAt < 0 ? undefined : propertiesAt) : tokens.slice(1);
  const typed = rest.length > 0 ? text.slice(rest[0].offset, endOf(rest[rest.length - 1])) : '';
  const detail = `${name && keyword} ${typed}`.slice(0, LONGEST_DETAIL).replace(/\s+/g, ' ').trim();
  const selectionRange = rangeOfTokens(tokens[name ? 1 : 0]);
  return {
    name: name || keyword,
    detail,
    kind: SYMBOL_KINDS[keyword],
    range: rangeOfStatement(statement),
    selectionRange,
  };
}

function spanOf(part: Line | Token): FoldingRange {
  const { start, end } = 'tokens' in part ? rangeOfStatement(part) : { start: part, end: endPosition(part) };
  return { startLine: start.line, endLine: end.line };
}

function regionMark({ text }: Token): string | undefined {
  return /^\/\/\s*#?(region|endregion)\b/.exec(text)?.[1];
}

function regionsOf({ comments }: Source): FoldingRange[] {
  const open: number[] = [];
  return comments.flatMap((comment) => {
    const mark = regionMark(comment);
    if (mark === 'region') open.push(comment.line);
    const startLine = mark === 'endregion' ? open.pop() : undefined;
    return startLine === undefined ? [] : [{ startLine, endLine: comment.line, kind: FoldingRangeKind.Region }];
  });
}

/** Runs of lines between blank ones. Each folds to its first line, which is often a comment that names it. */
function paragraphsOf({ statements, comments }: Source): FoldingRange[] {
  const notes = comments.filter((comment) => !regionMark(comment));
  const spans = [
    ...statements.map(spanOf),
    ...notes.map((note) => ({ ...spanOf(note), kind: FoldingRangeKind.Comment })),
  ];
  const paragraphs: FoldingRange[] = [];
  for (const span of spans.sort((a, b) => a.startLine - b.startLine)) {
    const last = paragraphs.at(-1);
    if (!last || span.startLine > last.endLine + 1) {
      paragraphs.push(span);
      continue;
    }
    last.endLine = Math.max(last.endLine, span.endLine);
    if (!span.kind) delete last.kind;
  }
  return paragraphs;
}
