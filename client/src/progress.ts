import * as vscode from 'vscode';
import type { Progress } from '../../server/src/engine/core/result.js';
import { withoutLinks } from './notifications.js';

/** Runs `work` under a notification with a progress bar, whose Cancel aborts `controller`. */
export function withProgress<T>(
  title: string,
  controller: AbortController,
  work: (report: (progress: Progress) => void) => Promise<T>,
): Thenable<T> {
  const options = { title: withoutLinks(title), location: vscode.ProgressLocation.Notification, cancellable: true };
  return vscode.window.withProgress(options, (bar, token) => {
    token.onCancellationRequested(() => controller.abort());
    let shown = 0;
    return work(({ stage, done }) => {
      const step = Math.max(0, done - shown);
      shown += step;
      bar.report({ message: stage, increment: 100 * step });
    });
  });
}
