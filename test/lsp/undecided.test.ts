import { expect, test } from 'vitest';
import { Analysis } from '../../server/src/hosts/lsp/live/analysis.js';
import { JobCancelled, type WorkerHost } from '../../server/src/hosts/worker/host.js';
import { SMALL } from '../extension/feeders.js';
import { feederOf } from '../report/support.js';

test('a check that was cut short says that Optimize may still decide', async () => {
  const ended = { run: () => Promise.reject(new JobCancelled()) } as unknown as WorkerHost;
  const listener = { onFindings: () => undefined, onFailure: () => undefined };
  const analysis = new Analysis(feederOf(SMALL), true, { quick: ended, slow: ended }, listener);
  await expect
    .poll(() => analysis.findings[0]?.diagnostic.message)
    .toMatch(/^Not decided.*Optimize searches for longer/);
});
