import type { Located } from '../network/feeder.js';
import type { Change } from './limit-problem.js';
import { listed } from './phrases.js';

const MOST_NAMED = 3;

export interface Fix {
  /** Short enough for the editor's menu. */
  title: string;
  /** With every value, for those who make the changes by hand. */
  inFull: string;
  changes: Change[];
}

/** For a problem that is shown on `subject`. */
export function fixOf(changes: Change[], subject: Located | undefined): Fix {
  const words = listed(changes.map((change) => describe(change, change.element === subject)));
  const inFull = words[0].toUpperCase() + words.slice(1);
  const title = changes.length > MOST_NAMED ? `Relax all ${changes.length} limits as far as they need` : inFull;
  return { title, inFull, changes };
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
