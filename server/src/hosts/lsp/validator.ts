import type { DocumentValidator, LangiumDocument } from 'langium';
import { DiagnosticSeverity, type Diagnostic } from 'vscode-languageserver';
import type { Problem } from '../../language/problems.js';
import { analysesOf } from './live/analyses.js';
import { shownIn, type ShownFinding } from './live/findings.js';
import { rangeOf } from './ranges.js';
import { readingOf } from './reading.js';
import type { FeederSharedServices } from './services.js';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

export class FeederValidator implements DocumentValidator {
  constructor(private readonly shared: FeederSharedServices) {}

  // Requests wait for this, so it only starts the check of the limits.
  validateDocument(document: LangiumDocument): Promise<Diagnostic[]> {
    return Promise.resolve(diagnosticsOf(document, this.shared));
  }
}

/** The reader's diagnostics, and what is known so far of the limits. Those of an included file show on its `include`. */
export function diagnosticsOf(document: LangiumDocument, shared: FeederSharedServices): Diagnostic[] {
  const { diagnostics, path } = readingOf(document, shared);
  const own = diagnostics.filter((problem) => problem.file === path);
  const findings = analysesOf(shared).of(document)?.findings ?? [];
  const uriOf = (file?: string): string => shared.workspace.Files.uriOf(file, document.uri).toString();
  return [...own, ...findings.map((finding) => shownIn(document, finding, shared))].map((problem) =>
    toProtocol(problem, uriOf),
  );
}

function toProtocol(problem: Problem & Partial<ShownFinding>, uriOf: (file?: string) => string): Diagnostic {
  const { severity, code, message, related, replacement, fixes = [] } = problem;
  return {
    range: rangeOf(problem),
    severity: SEVERITIES[severity],
    code,
    source: 'feeder',
    message,
    relatedInformation: related?.map((place) => ({
      location: { uri: uriOf(place.file), range: rangeOf(place) },
      message: place.message,
    })),
    data: replacement !== undefined ? { replacement } : fixes.length > 0 ? { fixes } : undefined,
  };
}
