import { quote } from '../problems.js';
import type { Entry } from './entry.js';

/** Of a statement that a file may have once, the one that holds: an including file overrides what it includes. */
export function prevailing<Kind extends Entry>(entries: readonly Kind[]): Kind | undefined {
  const firstInFile = new Map<string | undefined, Kind>();
  let holds: Kind | undefined;
  for (const entry of entries) {
    const first = firstInFile.get(entry.file);
    if (first) {
      const message = `A file has one ${quote(entry.keyword)} statement, and this one has it on line ${first.place.line}.`;
      const related = [{ ...first.place, message: 'The first one.' }];
      entry.problems.add('statement-repeated', entry.placeOfPart('keyword'), message, { related });
      continue;
    }
    firstInFile.set(entry.file, entry);
    if (!holds || entry.depth <= holds.depth) holds = entry;
  }
  return holds;
}
