import type { Located, VoltageLimit } from '../network/feeder.js';
import { saysFixed } from '../network/study/hold.js';
import type { Change } from './limit-problem.js';
import { counted, listed, statementName } from './phrases.js';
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
    const shown = changes.slice(0, MOST_IN_FULL).map((change) => describe(change, subject, isShort));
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

export function statementChangedBy(change: Change): Located {
  return (change.kind === 'unfix' ? change.holds?.at(0) : undefined) ?? change.element;
}

function describe(change: Change, subject: Located | undefined, isShort: boolean): string {
  const which = (noun: string): string =>
    change.element === subject && !('isDefault' in subject)
      ? `the ${noun}`
      : statementName(noun, change.element, subject);
  switch (change.kind) {
    case 'band':
      return `widen ${which('limit')} to ${bandText(change, change.element)}`;
    case 'exception': {
      const { at } = change.limit;
      const buses =
        isShort && at.length > MOST_NAMED
          ? `the ${at.length} buses that fail`
          : `${at.length > 1 ? 'buses' : 'bus'} ${listed(at)}`;
      // A file that states any limit has no default one.
      const others = change.element.isDefault && !isShort ? ', with the default limit written out for the others' : '';
      return `allow ${bandText(change.limit, change.element)} at only ${buses}${others}`;
    }
    case 'allow':
      return "add 'allow existing violations', so that nothing may get worse than it is today";
    case 'limit':
      return `limit the buses that have no limit to ${bandText(change.limit, change.limit)}`;
    case 'regulator': {
      const { element, end, units } = change;
      const what = units.length > 1 ? 'a regulator on each phase of' : 'a regulator on';
      return `add ${what} line ${element.name}${isShort ? '' : `, at bus ${element[end]}, with the usual ±10 % in 32 steps`}`;
    }
    case 'capacitor':
      return `add a capacitor of ${change.capacitor.qKvar} kvar at bus ${change.capacitor.bus}`;
    case 'moves':
      return `raise ${which('budget')} to ${counted(change.moves, change.noun)}`;
    case 'grid':
      return `raise the limit on ${change.direction} to ${change.value} ${change.element.unit}`;
    case 'rating':
      return `raise the rating of ${change.element.name} to ${change.rating.value} ${change.rating.unit}`;
    case 'taps':
      return `extend the taps of ${change.element.name} to ${change.low}..${change.high}`;
    case 'unfix': {
      const { element, holds = [] } = change;
      const freed = holds.map((hold) => statementName('hold', hold, subject));
      return listed([
        ...(holds.length > 0 ? [`take ${element.name} out of ${listed(freed)}`] : []),
        ...(saysFixed(element.name, holds) ? [`remove 'fixed' from ${element.name}`] : []),
      ]);
    }
  }
}

function bandText({ lowPu, highPu }: Pick<VoltageLimit, 'lowPu' | 'highPu'>, written: VoltageLimit): string {
  const scale = scaleOfLimit(written);
  return `${scale.stated(lowPu)}..${scale.stated(highPu)} ${scale.unit}`;
}
