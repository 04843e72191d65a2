import { readFileSync, statSync } from 'node:fs';
import { URI, type DocumentValidator, type LangiumDocument, type ParseResult } from 'langium';
import type { LangiumSharedServices } from 'langium/lsp';
import { DiagnosticSeverity, type Diagnostic, type Range } from 'vscode-languageserver';
import { CAPACITY } from '../language/capacity.js';
import type { Model } from '../language/generated/ast.js';
import type { Problem } from '../language/problems.js';
import { readParsed } from '../language/read.js';
import type { Place } from '../network/diagnostic.js';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

const filesRead = new WeakMap<LangiumDocument, string[]>();

/** The URIs of the includes and tables that the document's last check asked for, found or not. */
export function filesReadBy(document: LangiumDocument): readonly string[] {
  return filesRead.get(document) ?? [];
}

/** Gives the editor the reader's diagnostics. Those of an included file show on the `include` line. */
export class FeederValidator implements DocumentValidator {
  constructor(private readonly shared: LangiumSharedServices) {}

  validateDocument(document: LangiumDocument): Promise<Diagnostic[]> {
    const path = document.uri.scheme === 'file' ? document.uri.fsPath : undefined;
    const asked: string[] = [];
    const readFile = (file: string): Uint8Array => {
      if (path === undefined) throw new Error('save this file first, so that it has a folder');
      asked.push(URI.file(file).toString());
      return this.read(file);
    };
    const { diagnostics } = readParsed(document.parseResult as ParseResult<Model>, { path, readFile });
    filesRead.set(document, asked);
    const own = diagnostics.filter((problem) => problem.file === path);
    return Promise.resolve(own.map((problem) => toProtocol(problem, document.uri)));
  }

  /** An open file is read as the editor has it, saved or not. */
  private read(path: string): Uint8Array {
    const open = this.shared.workspace.TextDocuments.get(URI.file(path));
    if (open) return new TextEncoder().encode(open.getText());
    const stats = statSync(path);
    // Reading a device or a pipe might never end.
    if (!stats.isFile()) throw new Error('it is not a file');
    if (stats.size > CAPACITY.characters) throw new Error('it is too large');
    return readFileSync(path);
  }
}

function rangeOf({ line, column, endLine, endColumn }: Place): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

function toProtocol(problem: Problem, document: URI): Diagnostic {
  const { severity, code, message, related, replacement } = problem;
  return {
    range: rangeOf(problem),
    severity: SEVERITIES[severity],
    code,
    source: 'feeder',
    message,
    relatedInformation: related?.map((place) => ({
      location: { uri: (place.file === undefined ? document : URI.file(place.file)).toString(), range: rangeOf(place) },
      message: place.message,
    })),
    data: replacement === undefined ? undefined : { replacement },
  };
}
