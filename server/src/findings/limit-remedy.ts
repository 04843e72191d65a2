import type { Located } from '../network/feeder.js';
import type { Change } from './limit-problem.js';
import { listed } from './phrases.js';

const MOST_NAMED = 3;

/** The title of a quick fix for a problem that is shown on `subject`. */
export function remedyTitle(changes: readonly Change[], subject: Located | undefined): string {
  if (changes.length > MOST_NAMED) return `Relax all ${changes.length} limits as far as they need`;
  const words = listed(changes.map((change) => describe(change, change.element === subject)));
  return words[0].toUpperCase() + words.slice(1);
}

function describe(change: Change, isSubject: boolean): string {
  const { line, endColumn } = change.element.place ?? {};
  const which = (noun: string): string =>
    isSubject ? `the ${noun}` : line === undefined ? `another ${noun}` : `the ${noun} on line ${line}`;
  switch (change.kind) {
    case 'band':
      // The default limit of an imported file stands on no line.
      if (endColumn === 1) return `widen the voltage limit to ${change.lowPu}..${change.highPu} pu`;
      return `widen ${which('limit')} to ${change.lowPu}..${change.highPu} pu`;
    case 'moves':
      return `raise ${which('budget')} to ${change.moves} ${change.moves === 1 ? 'move' : 'moves'}`;
    case 'rating':
      return `raise the rating of ${change.element.name} to ${change.rating.value} ${change.rating.unit}`;
    case 'taps':
      return `extend the taps of ${change.element.name} to ${change.low}..${change.high}`;
    case 'unfix':
      return `remove 'fixed' from ${change.element.name}`;
  }
}
