import type { Located } from '../network/feeder.js';
import type { Change } from './limit-problem.js';
import { counted, listed } from './phrases.js';
import type { VoltageLimit } from '../network/feeder.js';
import { scaleOfLimit } from '../network/voltage-scale.js';

const MOST_NAMED = 3;
const MOST_IN_FULL = 12;

export interface Fix {
  /** Short enough for the editor's menu. */
  title: string;
  /** With every value, for those who make the changes by hand. */
  inFull: string;
  changes: Change[];
}

/** For a problem that is shown on `subject`. */
export function fixOf(changes: Change[], subject: Located | undefined): Fix {
  const sentence = (isShort: boolean): string => {
    const shown = changes.slice(0, MOST_IN_FULL).map((change) => describe(change, change.element === subject, isShort));
    const rest = changes.length > MOST_IN_FULL ? [counted(changes.length - MOST_IN_FULL, 'more change')] : [];
    const words = listed([...shown, ...rest]);
    return words[0].toUpperCase() + words.slice(1);
  };
  const isNarrow = changes.some(({ kind }) => kind === 'exception');
  const summary = isNarrow
    ? 'Relax the limits only where they fail'
    : `Relax all ${changes.length} limits as far as they need`;
  return { title: changes.length > MOST_NAMED ? summary : sentence(true), inFull: sentence(false), changes };
}

function describe(change: Change, isSubject: boolean, isShort: boolean): string {
  const { line, endColumn } = change.element.place ?? {};
  const which = (noun: string): string =>
    isSubject ? `the ${noun}` : line === undefined ? `another ${noun}` : `the ${noun} on line ${line}`;
  switch (change.kind) {
    case 'band':
      // The default limit of an imported file stands on no line.
      if (endColumn === 1) return `widen the voltage limit to ${bandText(change, change.element)}`;
      return `widen ${which('limit')} to ${bandText(change, change.element)}`;
    case 'exception': {
      const { lowPu, highPu, at } = change.limit;
      const buses =
        isShort && at.length > MOST_NAMED
          ? `the ${at.length} buses that fail`
          : `${at.length > 1 ? 'buses' : 'bus'} ${listed(at)}`;
      return `allow ${lowPu}..${highPu} pu at only ${buses}`;
    }
    case 'allow':
      return "add 'allow existing violations', so that nothing may get worse than it is today";
    case 'moves':
      return `raise ${which('budget')} to ${counted(change.moves, change.noun)}`;
    case 'grid':
      return `raise the limit on ${change.direction} to ${change.value} ${change.element.unit}`;
    case 'rating':
      return `raise the rating of ${change.element.name} to ${change.rating.value} ${change.rating.unit}`;
    case 'taps':
      return `extend the taps of ${change.element.name} to ${change.low}..${change.high}`;
    case 'unfix':
      return `remove 'fixed' from ${change.element.name}`;
  }
}

function bandText({ lowPu, highPu }: Pick<VoltageLimit, 'lowPu' | 'highPu'>, written: VoltageLimit): string {
  const scale = scaleOfLimit(written);
  return `${scale.stated(lowPu)}..${scale.stated(highPu)} ${scale.unit}`;
}
