// The limits are checked as the user types. Findings follow the reader's diagnostics, from a worker.
import { DocumentState, URI } from 'langium';
import type { ConnectedServices } from '../services.js';
import { diagnosticsOf } from '../validator.js';
import { analysesOf } from './analyses.js';
import { refreshInlayHints } from './inlay-hints.js';

export function registerLive(shared: ConnectedServices): void {
  const { Connection } = shared.lsp;
  const { TextDocuments } = shared.workspace;
  const analyses = analysesOf(shared);
  analyses.onFindings = (document) => {
    // Otherwise it is about to be validated, which publishes whatever still holds.
    if (document.state !== DocumentState.Validated) return;
    document.diagnostics = diagnosticsOf(document, shared);
    const { uri, version } = document.textDocument;
    void Connection.sendDiagnostics({ uri, version, diagnostics: document.diagnostics });
  };
  analyses.onUnseenChange = () => refreshInlayHints(shared);
  // At once, and not only when the new text has been read, so that nothing is published about the old.
  const cancel = ({ document }: { document: { uri: string } }): void =>
    analyses.cancelAllUsing(URI.parse(document.uri).toString());
  TextDocuments.onDidChangeContent(cancel);
  TextDocuments.onDidClose(cancel);
}
