import type { LangiumDocument } from 'langium';
import type { CodeActionProvider } from 'langium/lsp';
import { CodeActionKind, type CodeAction, type CodeActionParams, type Diagnostic } from 'vscode-languageserver';
import { CODES } from '../../../diagnostics/codes.js';
import { readingOf } from '../reading.js';
import type { FeederSharedServices } from '../services.js';
import { sourcesAround } from '../workspace/names.js';
import { lineToLtc } from './line-to-ltc.js';
import { ltcsBeforeLine } from './ltc-before-line.js';
import { quickFixesFor } from './quick-fixes.js';

export class FeederActions implements CodeActionProvider {
  constructor(private readonly shared: FeederSharedServices) {}

  getCodeActions(document: LangiumDocument, { range, context }: CodeActionParams): CodeAction[] {
    const source = this.shared.workspace.Files.sourceOf(document.uri);
    const isReaders = ({ code }: Diagnostic): boolean => Object.hasOwn(CODES, code ?? '');
    const isHere = (other: Diagnostic): boolean =>
      other.range.start.line <= range.end.line && other.range.end.line >= range.start.line;
    // The editor's copy of a problem may be of an older text, and a fix by it would change the wrong words.
    const diagnostics = [
      ...(document.diagnostics ?? []).filter((diagnostic) => isReaders(diagnostic) && isHere(diagnostic)),
      ...context.diagnostics.filter((diagnostic) => diagnostic.source === 'feeder' && !isReaders(diagnostic)),
    ];
    const actions = diagnostics.flatMap((diagnostic) => quickFixesFor(diagnostic, source));

    const statement = source.statementOn(range.start.line);
    if (statement?.keyword === 'line') {
      const reading = readingOf(document, this.shared);
      const sources = sourcesAround(document.uri, this.shared);
      const isTaken = (name: string): boolean =>
        sources.some((other) => other.mentions('element').has(name) || other.mentions('bus').has(name));
      const rewrites =
        (reading.study ?? reading).draft.system === 'unbalanced'
          ? ltcsBeforeLine(statement, source, reading, isTaken)
          : [lineToLtc(statement, source, reading, isTaken) ?? []].flat();
      for (const rewrite of rewrites) actions.push({ ...rewrite, kind: CodeActionKind.RefactorRewrite });
    }
    const { only } = context;
    return only
      ? actions.filter(({ kind }) => only.some((wanted) => wanted === '' || `${kind}.`.startsWith(`${wanted}.`)))
      : actions;
  }
}
