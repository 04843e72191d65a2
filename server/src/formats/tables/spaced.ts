// A table pasted from a PDF has only spaces between its cells, and also within its headers.
import { isNumber, type Row, type Table } from '../table.js';
import { layoutsOf } from './columns.js';
import { partsOf } from './complex.js';
import { headingOf } from './headers.js';
import { BLANK } from './section.js';

const MOST_WORDS = 60;
const MOST_WAYS = 500;
const MOST_WORDS_IN_HEADER = 6;

export function splitAtSpaces(whole: readonly Row[]): Table {
  const lines = whole.map(({ cells }) => cells.join(' ').trim().split(/\s+/));
  const rows = whole.map((row, index) => {
    if (isData(lines[index])) return { ...row, cells: lines[index] };
    const width = lines.slice(index + 1, index + 3).find(isData)?.length;
    return { ...row, cells: (width && headersOf(lines[index], width)) || [lines[index].join(' ')] };
  });
  return { delimiter: ' ', rows };
}

export function isData(words: readonly string[]): boolean {
  const isValue = (word: string): boolean => isNumber(word) || BLANK.test(word) || partsOf(word) !== undefined;
  return words.length >= 3 && 2 * words.filter(isValue).length >= words.length;
}

/** The words in `width` groups: one each, or else the only grouping into known headers that makes a table. */
export function headersOf(loose: readonly string[], width: number): string[] | undefined {
  if (loose.length > MOST_WORDS) return undefined;
  const words = loose.join(' ').split(/ (?![([])(?![^()[\]]*[)\]])/);
  if (words.length === width) return words.some((word) => headingOf(word).role) ? words : undefined;
  // For each number of words, the ways to group them, by the roles that they give.
  const ways = [new Map<string, string[]>([['', []]]), ...words.map(() => new Map<string, string[]>())];
  for (let end = 1; end <= words.length; end++) {
    for (let start = Math.max(0, end - MOST_WORDS_IN_HEADER); start < end; start++) {
      const header = words.slice(start, end).join(' ');
      const role = ways[start].size > 0 && headingOf(header).role;
      for (const [roles, before] of role ? ways[start] : []) {
        if (role === 'bus' || !roles.includes(`<${role}>`)) ways[end].set(`${roles}<${role}>`, [...before, header]);
      }
    }
    if (ways[end].size > MOST_WAYS) return undefined;
  }
  const isHeader = (cells: string[]): boolean => layoutsOf({ line: 0, cells }, undefined, []).length > 0;
  const fitting = [...ways[words.length].values()].filter((cells) => cells.length === width && isHeader(cells));
  return fitting.length === 1 ? fitting[0] : undefined;
}
