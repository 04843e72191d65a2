import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

function allowed(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}

/** The results page's tags, for a page that loads nothing. `dist` is the folder that holds its bundle. */
export function pageBundle(dist: string): { head: string; script: string } {
  const style = readFileSync(join(dist, 'webview.css'), 'utf8');
  // Either of these would change where the browser takes the script to end.
  const code = readFileSync(join(dist, 'webview.js'), 'utf8').replace(/<(?=!--|\/script)/gi, '\\x3c');
  const script = `${code}\n//# sourceURL=webview.js\n`;
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${allowed(style)}; script-src ${allowed(script)}`;
  const head = `<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>${style}</style>`;
  return { head, script: `<script>${script}</script>` };
}
