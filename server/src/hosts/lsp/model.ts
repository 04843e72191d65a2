// The model of an open feeder, on request.
import { join } from 'node:path';
import { DocumentState, URI } from 'langium';
import { ErrorCodes, LSPErrorCodes, ResponseError, type CancellationToken } from 'vscode-languageserver';
import { MODEL_FORMATS, MODEL_KINDS, modelSize, refusalOf } from '../../codegen/choices.js';
import { JobCancelled, WorkerHost } from '../worker/host.js';
import { MODEL_JOBS, type ModelInput } from '../worker/model-job.js';
import { MODEL_CHANGED, MODEL_REQUEST, type ModelChange, type ModelParams, type ModelReply } from './model-protocol.js';
import { openDocument, readingOf, type Reading } from './reading.js';
import type { ConnectedServices } from './services.js';

/** In buses times periods. Up to the first, writing takes less time than starting a thread. The second is 25 MB. */
const LARGEST_IN_PLACE = 300;
const LARGEST_SHOWN = 25_000;

export function registerModel(shared: ConnectedServices): void {
  const connection = shared.lsp.Connection;
  // A thread of its own, so that a large model holds up no diagnostics.
  const worker = new WorkerHost(join(__dirname, 'worker.cjs'));
  /** For each document asked about: its URI as the editor spells it, and the reading that was answered from. */
  const asked = new Map<string, { uri: string; reading?: Reading }>();

  connection.onRequest(MODEL_REQUEST, async (params: ModelParams, token: CancellationToken): Promise<ModelReply> => {
    const { textDocument, format, model: kind } = checked(params);
    const document = await openDocument(textDocument.uri, shared);
    const reading = document && readingOf(document, shared);
    asked.set(URI.parse(textDocument.uri).toString(), { uri: textDocument.uri, reading });
    if (!reading) return { reason: 'The feeder is not open.' };
    const { feeder } = reading;
    if (!feeder) return { reason: firstError(reading) };
    const refusal = refusalOf(feeder, format, kind);
    if (refusal) return { reason: refusal };
    if (modelSize(feeder) > LARGEST_SHOWN) {
      return { reason: `The model is too large to show. Write it to a file with "feeder export --to ${format}".` };
    }
    return { text: await written({ feeder, format, kind }, worker, token) };
  });

  shared.workspace.DocumentBuilder.onDocumentPhase(DocumentState.Validated, (document) => {
    const key = document.uri.toString();
    const last = asked.get(key);
    if (!last || last.reading === readingOf(document, shared)) return;
    asked.delete(key);
    void connection.sendNotification(MODEL_CHANGED, { textDocument: { uri: last.uri } } satisfies ModelChange);
  });
  shared.workspace.TextDocuments.onDidClose(({ document }) => {
    const last = asked.get(URI.parse(document.uri).toString());
    if (last) last.reading = undefined;
  });
}

function checked(params: ModelParams | undefined): Required<ModelParams> {
  const { textDocument, format = 'text', model = 'exact' } = params ?? {};
  const refuse = (message: string): never => {
    throw new ResponseError(ErrorCodes.InvalidParams, message);
  };
  if (typeof textDocument?.uri !== 'string') return refuse('The request needs textDocument.uri.');
  if (!MODEL_FORMATS.includes(format)) refuse(`The format must be one of ${MODEL_FORMATS.join(', ')}.`);
  if (!MODEL_KINDS.includes(model)) refuse(`The model must be one of ${MODEL_KINDS.join(', ')}.`);
  return { textDocument, format, model };
}

function firstError({ diagnostics }: Reading): string {
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (!error) return 'The feeder has errors.';
  return `Line ${error.line} has an error: ${error.message}`.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ');
}

async function written(input: ModelInput, worker: WorkerHost, token: CancellationToken): Promise<string> {
  const controller = new AbortController();
  const listener = token.onCancellationRequested(() => controller.abort());
  try {
    const text =
      modelSize(input.feeder) <= LARGEST_IN_PLACE
        ? MODEL_JOBS.model(input, { shouldStop: () => token.isCancellationRequested })
        : await worker.run('model', input, { signal: controller.signal });
    if (text !== undefined) return text;
  } catch (error) {
    if (!(error instanceof JobCancelled)) throw error;
  } finally {
    listener.dispose();
  }
  throw new ResponseError(LSPErrorCodes.RequestCancelled, 'The request was cancelled.');
}
