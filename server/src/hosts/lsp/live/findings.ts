import { basename } from 'node:path';
import { URI, type LangiumDocument } from 'langium';
import type { WorkspaceEdit } from 'vscode-languageserver';
import type { Finding, Fix } from '../../../engine/explain/check-limits.js';
import { listed } from '../../../diagnostics/phrases.js';
import { START_OF_FILE, type Diagnostic } from '../../../diagnostics/diagnostic.js';
import { readingOf } from '../reading.js';
import type { FeederSharedServices } from '../services.js';
import { editFor } from './edits.js';

export interface ShownFinding extends Diagnostic {
  fixes: { title: string; edit: WorkspaceEdit }[];
}

/** A finding as the document shows it. One about an included file stands on the `include` that leads there. */
export function shownIn(document: LangiumDocument, finding: Finding, shared: FeederSharedServices): ShownFinding {
  const { path, includedAt, draft } = readingOf(document, shared);
  const fixes = finding.fixes.flatMap((fix) => {
    const edit = editFor(fix.changes, draft, document, shared);
    return edit ? [{ title: titleOf(fix, edit, document), edit }] : [];
  });
  const { diagnostic } = finding;
  const { file, line, message, related = [] } = diagnostic;
  if (file === undefined || file === path) return { ...diagnostic, fixes };
  return {
    ...diagnostic,
    ...(includedAt.get(file) ?? START_OF_FILE),
    message: `In ${basename(file)}, line ${line}: ${message}`,
    related: [{ ...diagnostic, message: 'The limit.' }, ...related],
    fixes,
  };
}

/** Other studies may share an included file, so a fix says that it edits one. */
function titleOf({ title }: Fix, { changes = {} }: WorkspaceEdit, document: LangiumDocument): string {
  const others = Object.keys(changes).filter((uri) => uri !== document.uri.toString());
  return others.length > 0 ? `${title} (in ${listed(others.map((uri) => basename(URI.parse(uri).path)))})` : title;
}
