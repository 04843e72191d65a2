import type { AstNode, CstNode, LangiumDocument } from 'langium';
import { DefaultFoldingRangeProvider, type FoldingRangeAcceptor } from 'langium/lsp';
import { FoldingRangeKind, type FoldingRange } from 'vscode-languageserver';
import { isModel } from '../../../language/generated/ast.js';
import { cstOf } from '../../../language/syntax/places.js';
import { commentsOf, modelOf } from '../words.js';

/** Folds statements that run over several lines, as Langium does, and also paragraphs and regions. */
export class FeederFoldingRangeProvider extends DefaultFoldingRangeProvider {
  protected override collectFolding(document: LangiumDocument, acceptor: FoldingRangeAcceptor): void {
    // An editor folds one range from each line: a region before a paragraph, and that before a statement.
    const byStart = new Map<number, FoldingRange>();
    super.collectFolding(document, (range) => {
      if (range.endLine > range.startLine) byStart.set(range.startLine, range);
    });
    for (const range of [...byStart.values()].sort((a, b) => a.startLine - b.startLine)) acceptor(range);
  }

  protected override shouldProcessContent(node: AstNode): boolean {
    return isModel(node);
  }

  protected override toFoldingRange(_: LangiumDocument, node: CstNode): FoldingRange {
    return linesOf(node);
  }

  protected override collectCommentFolding(
    document: LangiumDocument,
    _: AstNode,
    acceptor: FoldingRangeAcceptor,
  ): void {
    const comments = commentsOf(document);
    const statements = modelOf(document).statements.map(cstOf);
    for (const range of [...paragraphsOf(statements, comments), ...regionsOf(comments)]) acceptor(range);
  }
}

function linesOf({ range }: CstNode): FoldingRange {
  return { startLine: range.start.line, endLine: range.end.line };
}

function regionMark({ text }: CstNode): string | undefined {
  return /^\/\/\s*#?(region|endregion)\b/.exec(text)?.[1];
}

function regionsOf(comments: readonly CstNode[]): FoldingRange[] {
  const open: number[] = [];
  return comments.flatMap((comment) => {
    const [mark, { line }] = [regionMark(comment), comment.range.start];
    if (mark === 'region') open.push(line);
    const startLine = mark === 'endregion' ? open.pop() : undefined;
    return startLine === undefined ? [] : [{ startLine, endLine: line, kind: FoldingRangeKind.Region }];
  });
}

/** Runs of lines between blank ones. Each folds to its first line, which is often a comment that names it. */
function paragraphsOf(statements: readonly CstNode[], comments: readonly CstNode[]): FoldingRange[] {
  const notes = comments.filter((comment) => !regionMark(comment));
  const spans = [
    ...statements.map(linesOf),
    ...notes.map((note) => ({ ...linesOf(note), kind: FoldingRangeKind.Comment })),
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
