import * as vscode from 'vscode';
import type { Progress } from '../../server/src/network/result.js';

/** Runs `work` under a notification with a progress bar, whose Cancel aborts `controller`. */
export function withProgress<T>(
  title: string,
  controller: AbortController,
  work: (report: (progress: Progress) => void) => Promise<T>,
): Thenable<T> {
  // A notification turns [text](target) into a link, and the title may hold a user's file name.
  const plainTitle = title.replaceAll('](', '] (');
  const options = { title: plainTitle, location: vscode.ProgressLocation.Notification, cancellable: true };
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
