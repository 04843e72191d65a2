import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';

export const example = (name: string) => resolve(import.meta.dirname, `../../examples/${name}.feeder`);

export const FOUR_NODE = readFileSync(example('4-node'), 'utf8');
/** Ten times the load: bus 4 stays below 0.95 pu at the top tap. */
export const OVERLOADED = FOUR_NODE.replace('p=300 kW q=100 kvar', 'p=3000 kW q=1000 kvar');
export const NO_UNIT = 'source 1 base=7.2 kV\nline L1 1 -> 2 r=0.46 x=1.07 ohm\n';

/** A folder with these files, removed after the tests. */
export function folderOf(files: Record<string, string | Uint8Array>): string {
  const folder = mkdtempSync(join(tmpdir(), 'feeder-test-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
