import * as vscode from 'vscode';
import { digestResult } from '../../../server/src/present/digest.js';
import { JobCancelled, type RunOptions } from '../../../server/src/hosts/worker/host.js';
import type { ReadInput } from '../../../server/src/hosts/worker/read-job.js';
import type { Outcome } from '../../shared/protocol.js';
import { readInputOf, sourceOf, targetDocument } from '../documents.js';
import { messageOf, offerFeeder } from '../notifications.js';
import { withProgress } from '../progress.js';
import type { Services } from '../services.js';
import { solveSettings } from '../settings.js';

async function solve(
  { worker, client }: Services,
  uri: vscode.Uri,
  input: ReadInput,
  run: RunOptions,
): Promise<Outcome> {
  try {
    const options = solveSettings(uri);
    const { feeder, diagnostics } = await worker.run('read', input, run);
    if (!feeder) return { kind: 'invalid', diagnostics };
    const answer = await worker.run('solve', { feeder, options }, run);
    const result = digestResult({ ...answer, diagnostics: diagnostics.concat(answer.diagnostics) });
    return { kind: 'solved', feeder, result, cancelled: run.signal?.aborted ?? false };
  } catch (error) {
    if (error instanceof JobCancelled) return { kind: 'cancelled' };
    client.error('Optimize failed.', error, false);
    return { kind: 'failed', message: messageOf(error) };
  }
}

async function optimize(services: Services, given: unknown): Promise<Outcome | undefined> {
  const document = await targetDocument(given instanceof vscode.Uri ? given : services.panel.activeSource);
  if (!document) return void offerFeeder('optimize it');
  const run = services.panel.begin(document);
  const input = readInputOf(document);
  const outcome = await withProgress(`Optimizing ${sourceOf(document).name}`, run.controller, (report) =>
    solve(services, document.uri, input, {
      signal: run.controller.signal,
      onProgress: (progress) => {
        report(progress);
        run.report(progress);
      },
    }),
  );
  run.finish(outcome, input.text);
  return outcome;
}

export function registerOptimize(services: Services): vscode.Disposable {
  return vscode.commands.registerCommand('feeder.optimize', (given: unknown) => optimize(services, given));
}
