import type { Place } from '../network/place.js';
import { pageBundle } from './page-bundle.js';
import { fileName, type Diagnosed, type Report } from './report.js';

function escapeText(text: string): string {
  return text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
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
  const { head, script } = pageBundle(dist);
  const start = `<!doctype html>
<html lang="en">
<head>
${head}
<title>${escapeText(report.feeder.title || report.name)}</title>
</head>
<body class="report">
<noscript>This report draws itself with JavaScript. It loads nothing from the network.</noscript>
<script type="application/json" id="report">`;
  return [start, dataOf(report), `</script>\n${script}\n</body>\n</html>\n`];
}
