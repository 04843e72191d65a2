import { win32 } from 'node:path';

/**
 * The program and the argument that open a file on Windows, where VS Code cannot: it hands the system a URL, and Windows
 * does not decode the letters that a URL escapes. Undefined where VS Code can.
 */
export function windowsOpener(
  path: string,
  { platform, env }: Pick<NodeJS.Process, 'platform' | 'env'> = process,
): [program: string, argument: string] | undefined {
  if (platform !== 'win32' || /^[\w :\\.-]*$/.test(path)) return undefined;
  // Without quotes, Explorer takes a comma to end the path. No Windows path holds a quote.
  return [win32.join(env.SystemRoot ?? 'C:\\Windows', 'explorer.exe'), `"${win32.normalize(path)}"`];
}
