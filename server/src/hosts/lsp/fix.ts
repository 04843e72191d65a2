// The panel's fixes are written by the same code as the editor's quick fixes.
import type { WorkspaceEdit } from 'vscode-languageserver';
import type { Change } from '../../diagnostics/limit-problem.js';
import type { Feeder, VoltageLimit } from '../../network/feeder.js';
import { FIX_REQUEST, type FixParams } from './fix-protocol.js';
import { editFor } from './live/edits.js';
import { openDocument, readingOf } from './reading.js';
import type { ConnectedServices } from './services.js';

export function registerFix(shared: ConnectedServices): void {
  shared.lsp.Connection.onRequest(FIX_REQUEST, async (params: FixParams): Promise<WorkspaceEdit | null> => {
    const document = await openDocument(params.textDocument.uri, shared);
    const feeder = document && readingOf(document, shared).feeder;
    if (!document || !feeder) return null;
    const changes = params.changes.map((change) => withOwnLimit(change, feeder));
    return editFor(changes, feeder, document, shared) ?? null;
  });
}

/** JSON drops the fields that are undefined, after which a limit does not compare equal to itself. */
function withOwnLimit(change: Change, { voltageLimits }: Feeder): Change {
  if (change.kind !== 'band') return change;
  const keyOf = ({ lowPu, highPu, at, place }: VoltageLimit): string =>
    JSON.stringify([lowPu, highPu, at, place?.line]);
  const wanted = keyOf(change.element);
  return { ...change, element: voltageLimits.findLast((limit) => keyOf(limit) === wanted) ?? change.element };
}
