import { rmSync } from 'node:fs';
import { writeWhole } from '../../formats/write-whole.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** `writeWhole`, which leaves no draft behind even on Ctrl-C. */
export function writeFile(path: string, content: Parameters<typeof writeWhole>[1], overwrite = true): Promise<void> {
  return writeWhole(path, content, overwrite, discardOnSignal);
}

// Only while there is a draft: a handler waits for the event loop, and would keep Ctrl-C from ending a solve.
function discardOnSignal(draft: string): () => void {
  const release = (): void => SIGNALS.forEach((signal) => process.off(signal, discard));
  const discard = (signal: NodeJS.Signals): void => {
    rmSync(draft, { force: true });
    release();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, discard);
  return release;
}
