import type { LangiumDocument } from 'langium';
import type { CodeActionProvider } from 'langium/lsp';
import { CodeActionKind, type CodeAction, type CodeActionParams, type Diagnostic } from 'vscode-languageserver';
import { CODES } from '../../../diagnostics/codes.js';
import { isBranch } from '../../../language/generated/ast.js';
import { readingOf } from '../reading.js';
import type { FeederServices } from '../services.js';
import { statementOn } from '../words.js';
import { lineToLtc } from './line-to-ltc.js';
import { ltcsBeforeLine } from './ltc-before-line.js';
import { quickFixesFor } from './quick-fixes.js';

export class FeederCodeActionProvider implements CodeActionProvider {
  constructor(private readonly services: FeederServices) {}

  getCodeActions(document: LangiumDocument, { range, context }: CodeActionParams): CodeAction[] {
    const { shared, references } = this.services;
    const isReaders = ({ code }: Diagnostic): boolean => Object.hasOwn(CODES, code ?? '');
    const isHere = (other: Diagnostic): boolean =>
      other.range.start.line <= range.end.line && other.range.end.line >= range.start.line;
    // The editor's copy of a problem may be of an older text, and a fix by it would change the wrong words.
    const diagnostics = [
      ...(document.diagnostics ?? []).filter((diagnostic) => isReaders(diagnostic) && isHere(diagnostic)),
      ...context.diagnostics.filter((diagnostic) => diagnostic.source === 'feeder' && !isReaders(diagnostic)),
    ];
    const actions = diagnostics.flatMap((diagnostic) =>
      quickFixesFor(diagnostic, document, readingOf(document, shared).draft),
    );

    const statement = statementOn(document, range.start.line);
    if (isBranch(statement) && statement.keyword.toLowerCase() === 'line') {
      const reading = readingOf(document, shared);
      const isTaken = (name: string): boolean => {
        const documents = shared.workspace.IncludeGraph.documentsAround(document);
        return (['element', 'bus'] as const).some(
          (role) => references.Mentions.in(documents, { role, name }).length > 0,
        );
      };
      const rewrites =
        (reading.study ?? reading).draft.system === 'unbalanced'
          ? ltcsBeforeLine(statement, document, reading, isTaken)
          : [lineToLtc(statement, document, reading, isTaken) ?? []].flat();
      for (const rewrite of rewrites) actions.push({ ...rewrite, kind: CodeActionKind.RefactorRewrite });
    }
    const { only } = context;
    return only
      ? actions.filter(({ kind }) => only.some((wanted) => wanted === '' || `${kind}.`.startsWith(`${wanted}.`)))
      : actions;
  }
}
