import type { DocumentValidator, LangiumDocument } from 'langium';
import { DiagnosticSeverity, type Diagnostic } from 'vscode-languageserver';
import type { Problem } from '../language/problems.js';
import { rangeOf } from './ranges.js';
import { readingOf } from './reading.js';
import type { FeederSharedServices } from './services.js';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

/** Gives the editor the reader's diagnostics. Those of an included file show on the `include` line. */
export class FeederValidator implements DocumentValidator {
  constructor(private readonly shared: FeederSharedServices) {}

  // Requests wait for this, so it must not wait for a solve.
  validateDocument(document: LangiumDocument): Promise<Diagnostic[]> {
    const { diagnostics, path } = readingOf(document, this.shared);
    const own = diagnostics.filter((problem) => problem.file === path);
    const uriOf = (file?: string): string => this.shared.workspace.Files.uriOf(file, document.uri).toString();
    return Promise.resolve(own.map((problem) => toProtocol(problem, uriOf)));
  }
}

function toProtocol(problem: Problem, uriOf: (file?: string) => string): Diagnostic {
  const { severity, code, message, related, replacement } = problem;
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
    data: replacement === undefined ? undefined : { replacement },
  };
}
