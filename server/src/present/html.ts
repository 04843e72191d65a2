import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Place } from '../network/place.js';
import { fileName, type Diagnosed, type Report } from './report.js';

function escapeText(text: string): string {
  return text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
}

function allowed(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}

function withoutFolder<Placed extends Place>(placed: Placed): Placed {
  return placed.file === undefined ? placed : { ...placed, file: fileName(placed.file) };
}

/** A report is passed around, so it leaves out where the files lie. */
function dataOf({ feeder, result, ...rest }: Report<Diagnosed>): string {
  const diagnostics = result.diagnostics.map((diagnostic) => ({
    ...withoutFolder(diagnostic),
    related: diagnostic.related?.map(withoutFolder),
  }));
  const named = { ...feeder, importedFiles: feeder.importedFiles?.map(fileName) };
  const unplaced = JSON.stringify(named, (key, value: unknown) => (key === 'place' ? undefined : value));
  const others = JSON.stringify({ ...rest, result: { ...result, diagnostics } });
  return `{"feeder":${unplaced},${others.slice(1)}`.replaceAll('<', '\\u003c');
}

/** The results page and its data as one file. `dist` is the folder that holds the page's bundle. */
export function htmlReport(report: Report<Diagnosed>, dist: string): string[] {
  const style = readFileSync(join(dist, 'webview.css'), 'utf8');
  // Either of these would change where the browser takes the script to end.
  const script = readFileSync(join(dist, 'webview.js'), 'utf8').replace(/<(?=!--|\/script)/gi, '\\x3c');
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${allowed(style)}; script-src ${allowed(script)}`;
  const head = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeText(report.feeder.title || report.name)}</title>
<style>${style}</style>
</head>
<body class="report">
<noscript>This report draws itself with JavaScript. It loads nothing from the network.</noscript>
<script type="application/json" id="report">`;
  return [head, dataOf(report), `</script>\n<script>${script}</script>\n</body>\n</html>\n`];
}
