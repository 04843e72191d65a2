// The objects that a script has defined. Each is the list of what was assigned to it, since in OpenDSS the order matters.
import type { Place } from '../../network/place.js';
import { ImportError, shown, tooLarge, type ImportLog } from '../import/log.js';
import { itemsOf, isYes, numberOf } from './values.js';
import { CLASSES } from './vocabulary.js';
import type { Word } from './words.js';

export interface Assignment extends Word {
  /** In full, in lower case. */
  name: string;
  /** Counts the assignments of the whole script. */
  serial: number;
  /** Where the files that it names are. */
  folder: string;
  /** The objects that it names, as they were then. */
  named?: DssObject[];
}

export interface DssObject {
  kind: string;
  /** In lower case. */
  name: string;
  place: Place;
  assignments: Assignment[];
  /** The conductors that are open, counted from 1, as `TERMINAL.CONDUCTOR`. Conductor 0 is all of them. */
  opened: Set<string>;
}

/** Marks the end of a command: OpenDSS then works out the values that follow from the others. */
export const END_OF_EDIT = ';';

/** Marks the end of what `like` copied. OpenDSS forgets some values there. */
export const END_OF_COPY = 'like';

const MOST_ASSIGNMENTS = 5_000_000;

/** The properties that copy from another object when they are assigned, and its class. */
const COPIED_FROM = new Map(
  Object.entries({
    linecode: 'linecode',
    xfmrcode: 'xfmrcode',
    geometry: 'linegeometry',
    spacing: 'linespacing',
    wire: 'wiredata',
    wires: 'wiredata',
    cncable: 'cndata',
    cncables: 'cndata',
    tscable: 'tsdata',
    tscables: 'tsdata',
  }),
);
const NOT_COPIED = new Set(['bus', 'bus1', 'bus2', 'buses', 'enabled']);
const LOST_IN_COPY = new Map([
  ['line', ['units']],
  ['linecode', ['units']],
  ['transformer', ['%imag', 'leadlag']],
  ['xfmrcode', ['%imag']],
  ['pvsystem', ['%pmpp']],
]);

/** The script refers to an object that it has not defined. */
export class MissingObject extends ImportError {}

export class Model {
  private readonly classes = new Map<string, Map<string, DssObject>>();
  private readonly snapshots = new Map<DssObject, DssObject>();
  private serial = 0;

  constructor(private readonly log: ImportLog) {}

  clear(): void {
    this.classes.clear();
  }

  all(kind: string): DssObject[] {
    return [...(this.classes.get(kind)?.values() ?? [])];
  }

  find(kind: string, name: string): DssObject | undefined {
    return this.classes.get(kind)?.get(name.trim().toLowerCase());
  }

  get(kind: string, name: string, place: Place): DssObject {
    const object = this.find(kind, name);
    if (!object) throw new MissingObject(`There is no ${kind} named ${shown(name)}.`, place);
    return object;
  }

  create(kind: string, name: string, place: Place): DssObject {
    const object: DssObject = { kind, name: name.toLowerCase(), place, assignments: [], opened: new Set() };
    const objects = this.classes.get(kind) ?? new Map<string, DssObject>();
    this.classes.set(kind, objects.set(object.name, object));
    return object;
  }

  /**
   * One command's words. A value without a name goes to the property after the one before it.
   * Returns the object that it was made like, if any.
   */
  edit(object: DssObject, words: readonly Word[], folder: string): DssObject | undefined {
    const dssClass = CLASSES.get(object.kind);
    if (!dssClass || words.length === 0) return undefined;
    const { properties, isLenient } = dssClass;
    let original: DssObject | undefined;
    let index = -1;
    for (const word of words) {
      index = word.name === undefined ? index + 1 : properties.indexOf(word.name);
      const name = properties.names[index];
      // A class that lists only some properties cannot say which one a value without a name is for.
      const isKnown = name !== undefined && !(isLenient && word.name === undefined && /^(enabled|like)$/.test(name));
      if (isKnown && name === 'like') {
        original = this.get(object.kind, word.text, word.place);
        this.copy(original, object, word.place);
      } else if (isKnown && word.text.trim() !== '') this.assign(object, name, word, folder);
      else if (!isKnown && !isLenient) {
        const what =
          word.name === undefined ? `property for the value ${shown(word.text)}` : `property ${shown(word.name)}`;
        throw new ImportError(`A ${object.kind} has no ${what}.`, word.place);
      }
    }
    this.assign(object, END_OF_EDIT, words[0], folder);
    return original;
  }

  assign(object: DssObject, name: string, { text, isQuoted, place }: Word, folder = ''): void {
    const kind = COPIED_FROM.get(name);
    const named = kind
      ? (name.endsWith('s') ? itemsOf(text) : [text]).map((item) => this.snapshot(this.get(kind, item, place), place))
      : undefined;
    this.snapshots.delete(object);
    object.assignments.push({ name, text, isQuoted, place, serial: this.spend(1, place), folder, named });
  }

  private copy(original: DssObject, object: DssObject, place: Place): void {
    const lost = LOST_IN_COPY.get(object.kind) ?? [];
    const holders = [original, ...(last(original, 'xfmrcode')?.named ?? [])];
    if (holders.some((holder) => last(holder, ...lost))) {
      const why = `As in OpenDSS, like= does not copy these: ${lost.join(', ')}. Give them again after it.`;
      this.log.warn(`${object.kind} object[s] made with like=`, { name: object.name, place }, why);
    }
    const own = object.assignments.filter(({ name }) => NOT_COPIED.has(name) || name === 'wdg' || name === 'windings');
    this.spend(original.assignments.length + object.assignments.length, place);
    object.assignments = original.assignments.filter(({ name }) => !NOT_COPIED.has(name) && !lost.includes(name));
    this.assign(object, END_OF_COPY, { text: original.name, isQuoted: false, place });
    if (object.kind === 'transformer') this.assign(object, 'wdg', { text: '1', isQuoted: false, place });
    object.assignments = object.assignments.concat(own.filter(({ name }) => name !== 'windings'));
  }

  private snapshot(object: DssObject, place: Place): DssObject {
    const known = this.snapshots.get(object);
    if (known) return known;
    this.spend(object.assignments.length, place);
    const snapshot = { ...object, assignments: [...object.assignments] };
    this.snapshots.set(object, snapshot);
    return snapshot;
  }

  /** Counts work against the limit, and returns the count. */
  spend(count: number, place: Place): number {
    this.serial += count;
    if (this.serial > MOST_ASSIGNMENTS) throw tooLarge('values', MOST_ASSIGNMENTS, place);
    return this.serial;
  }
}

export function last({ assignments }: DssObject, ...names: string[]): Assignment | undefined {
  return assignments.findLast(({ name }) => names.includes(name));
}

/** The latest value of a property that does not depend on others. */
export function valueOf(object: DssObject, name: string, fallback: number, read = numberOf): number {
  const assignment = last(object, name);
  return assignment ? read(assignment) : fallback;
}

export function flagOf(object: DssObject, name: string, fallback = false): boolean {
  const assignment = last(object, name);
  return assignment ? isYes(assignment) : fallback;
}

export function isEnabled(object: DssObject): boolean {
  return flagOf(object, 'enabled', true);
}

export function isSwitchedOut(object: DssObject): boolean {
  return !isEnabled(object) || [...object.opened].some((conductor) => conductor.endsWith('.0'));
}
