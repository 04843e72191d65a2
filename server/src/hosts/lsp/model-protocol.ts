// How an editor asks the server for a feeder's model.
import type { ModelFormat } from '../../codegen/choices.js';
import type { ModelKind } from '../../engine/lp/horizon-model.js';

/** A request with ModelParams, answered by a ModelReply. */
export const MODEL_REQUEST = 'feeder/model';

/** A notification with ModelChange, sent once after a request, when the document or what it includes next changes. */
export const MODEL_CHANGED = 'feeder/modelChanged';

export interface ModelChange {
  textDocument: { uri: string };
}

export interface ModelParams extends ModelChange {
  /** By default `text` and `exact`. */
  format?: ModelFormat;
  model?: ModelKind;
}

/** Either the model, or one line that says why there is none. */
export type ModelReply = { text: string } | { reason: string };
