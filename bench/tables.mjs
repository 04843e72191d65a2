// Markdown, a row at a time, so that a long run shows its progress and can be pasted into the docs.
export function startTable(title, header) {
  console.log(`\n### ${title}\n`);
  printRow(header);
  printRow(header.map((_, column) => (column < 2 ? '---' : '--:')));
}

export function printRow(cells) {
  console.log(`| ${cells.map((cell) => cell ?? '').join(' | ')} |`);
}

export function figure(value, digits = 3) {
  return Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : '';
}
