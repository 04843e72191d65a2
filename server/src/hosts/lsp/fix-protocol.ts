// How the results panel asks the server for the edit that makes a fix.
import type { Change } from '../../diagnostics/limit-problem.js';

/** A request with FixParams. It is answered by a WorkspaceEdit, or by null where the text cannot take the fix. */
export const FIX_REQUEST = 'feeder/fix';

export interface FixParams {
  textDocument: { uri: string };
  changes: Change[];
}
