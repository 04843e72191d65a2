import type { Progress } from '../../engine/core/result.js';
import { harmless } from '../../present/terminal/text.js';

/** Work that ends sooner shows no bar. */
const DELAY_MS = 400;

type Work<Result> = (onProgress?: (progress: Progress) => void) => Promise<Result>;

/** Shows a bar while the work lasts, if the stream is a terminal. The work blocks timers, so each report draws it. */
export async function withProgressBar<Result>(stream: NodeJS.WriteStream, work: Work<Result>): Promise<Result> {
  if (!stream.isTTY || process.env.TERM === 'dumb') return work();
  const { SingleBar } = await import('cli-progress');
  const bar = new SingleBar({
    stream,
    format: '{bar} {percentage} %  {stage}',
    barsize: 24,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    clearOnComplete: true,
    // Ctrl-C may end the process at once, so the terminal's modes must be left as they are.
    linewrap: true,
    gracefulExit: false,
  });
  const start = Date.now();
  try {
    return await work(({ stage, done }) => {
      const elapsed = Date.now() - start;
      if (elapsed < DELAY_MS) return;
      const payload = { stage: `${harmless(stage)}, ${Math.floor(elapsed / 1000)} s` };
      if (bar.isActive) bar.update(done, payload);
      else bar.start(1, done, payload);
    });
  } finally {
    bar.stop();
  }
}
