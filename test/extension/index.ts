import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'node:util';
import Mocha from 'mocha';

/** VS Code calls this in its extension host. */
export async function run(): Promise<void> {
  // The host's console does not fill in Mocha's format strings.
  Object.assign(Mocha.reporters.Base, { consoleLog: (...parts: unknown[]) => console.log(format(...parts)) });
  const mocha = new Mocha({ timeout: 120_000, failZero: true });
  for (const name of readdirSync(__dirname)) if (name.endsWith('.test.cjs')) mocha.addFile(join(__dirname, name));
  const failures = await new Promise<number>((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} of the extension's tests failed.`);
}
