import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** The worker's bundle, which a build puts beside the server's. There is none when the server is run from source. */
export function workerScript(): string | undefined {
  const script = join(__dirname, 'worker.cjs');
  return existsSync(script) ? script : undefined;
}
