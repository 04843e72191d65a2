import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { downloadAndUnzipVSCode } from '@vscode/test-electron';
import { findOnPath, root } from './install.mjs';

/** Desktop VS Code's executable: the one that FEEDER_VSCODE names or asks to download, or one that is installed. */
export async function findDesktop() {
  const asked = process.env.FEEDER_VSCODE;
  if (asked === 'download') return downloadAndUnzipVSCode({ cachePath: join(root, '.cache/vscode') });
  if (asked) return asked === 'none' ? undefined : asked;
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return undefined;
  // `code` on the PATH is a script in bin/ that returns at once.
  const script = findOnPath('code');
  const beside = script ? ['code', 'Code.exe'].map((name) => join(realpathSync(script), '../..', name)) : [];
  const onMac = ['Code', 'Electron'].map((name) => `/Applications/Visual Studio Code.app/Contents/MacOS/${name}`);
  return [...beside, ...onMac].find(existsSync);
}
