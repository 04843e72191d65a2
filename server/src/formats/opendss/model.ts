// The objects that a script has defined. Each is the list of what was assigned to it, since in OpenDSS the order matters.
import type { Place } from '../../network/place.js';
import { ImportError, shown, tooLarge, type ImportLog } from '../import/log.js';
import { badValue, itemsOf, isYes, numberOf } from './values.js';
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
  /** With what `like` copied in place of what it overwrote: the last of a name is the one that holds. */
  assignments: Assignment[];
  /** Its own assignments as they came, for values that depend on their order. */
  history: Assignment[];
  /** The conductors that are open, counted from 1, as `TERMINAL.CONDUCTOR`. Conductor 0 is all of them. */
  opened: Set<string>;
}

/** Marks the end of a command: OpenDSS then works out the values that follow from the others. */
export const END_OF_EDIT = ';';

/** Marks where OpenDSS has built the circuit's matrix. Only then does it work out a line's values. */
export const BUILT = ';built';

/** Names the original, as it was then. */
export const LIKE = 'like';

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
const CONDUCTOR_CLASSES = ['wiredata', 'cndata', 'tsdata'];
const NOT_COPIED = ['bus', 'bus1', 'bus2', 'buses'];
/** What else `like` leaves as it was, though one would expect it to be copied. */
const LOST_IN_COPY = new Map(
  Object.entries({
    line: ['units'],
    linecode: ['units'],
    transformer: ['%imag', 'leadlag', 'ppm_antifloat'],
    xfmrcode: ['%imag'],
    load: ['kwh', 'kwhdays', 'cfactor'],
    pvsystem: ['%pmpp', 'kvar', 'wattpriority', 'pfpriority'],
    storage: ['%kwrated', 'kvar', 'wattpriority', 'pfpriority'],
    loadshape: ['interpolation', 'qmax'],
  }),
);

/** The script refers to an object that it has not defined. */
export class MissingObject extends ImportError {}

export class Model {
  private readonly classes = new Map<string, Map<string, DssObject>>();
  private readonly snapshots = new Map<DssObject, DssObject>();
  private readonly unbuiltLines = new Set<DssObject>();
  private serial = 0;

  /** `onAssign` is for the properties that act on other objects. */
  constructor(
    private readonly log: ImportLog,
    private readonly onAssign: (object: DssObject, word: Assignment) => void,
  ) {}

  clear(): void {
    this.classes.clear();
    this.unbuiltLines.clear();
  }

  build(place: Place): void {
    for (const line of this.unbuiltLines) this.assign(line, BUILT, { text: '', isQuoted: false, place });
    this.unbuiltLines.clear();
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
    const object: DssObject = {
      kind,
      name: name.toLowerCase(),
      place,
      assignments: [],
      history: [],
      opened: new Set(),
    };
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
    const { properties, isLenient, others } = dssClass;
    let original: DssObject | undefined;
    let index = -1;
    for (const word of words) {
      index = word.name === undefined ? index + 1 : properties.indexOf(word.name);
      const name = properties.names[index];
      // A class that lists only some properties cannot say which one a value without a name is for.
      const isKnown = name !== undefined && !(others && (word.name ?? '').length < 2);
      if (isKnown && name === LIKE) {
        original = this.get(object.kind, word.text, word.place);
        this.copy(original, object, word);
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

  assign(object: DssObject, name: string, word: Word, folder = ''): void {
    const { text, isQuoted, place } = word;
    const named = this.namedBy(object, name, word)?.map((other) => this.snapshot(other, place));
    const assignment = { name, text, isQuoted, place, serial: this.spend(1, place), folder, named };
    this.snapshots.delete(object);
    object.history.push(assignment);
    if (name !== LIKE) object.assignments.push(assignment);
    if (object.kind === 'line') this.unbuiltLines.add(object);
    this.onAssign(object, assignment);
  }

  private namedBy(object: DssObject, name: string, word: Word): DssObject[] | undefined {
    const { text, place } = word;
    if (name === LIKE) return [this.get(object.kind, text, place)];
    if (name === 'conductors') {
      return itemsOf(text)
        .filter((item) => !/^none$/i.test(item))
        .map((item) => {
          const [kind, ...rest] = item.toLowerCase().split('.');
          if (!CONDUCTOR_CLASSES.includes(kind))
            throw badValue({ ...word, text: item }, 'a name such as WireData.acsr');
          return this.get(kind, rest.join('.'), place);
        });
    }
    const kind = COPIED_FROM.get(name);
    if (!kind) return undefined;
    const names = name.endsWith('s') ? itemsOf(text).filter((item) => !isGap(this, kind, item)) : [text];
    return names.map((item) => this.get(kind, item, place));
  }

  private copy(original: DssObject, object: DssObject, word: Word): void {
    const lost = LOST_IN_COPY.get(object.kind) ?? [];
    const holders = [original, ...(last(original, 'xfmrcode')?.named ?? [])];
    const missed = lost.filter((name) => holders.some((holder) => last(holder, name)));
    if (missed.length > 0) {
      const why = `As in OpenDSS, like= does not copy these: ${missed.join(', ')}. Give them again after it.`;
      this.log.warn(`${object.kind} object[s] made with like=`, { name: object.name, place: word.place }, why);
    }
    this.spend(original.assignments.length + object.assignments.length, word.place);
    const isKept = ({ name }: Assignment): boolean => NOT_COPIED.includes(name) || lost.includes(name);
    const copied = original.assignments.filter((assignment) => !isKept(assignment) && assignment.name !== 'enabled');
    this.assign(object, LIKE, word);
    object.assignments = copied.concat(object.assignments.filter(isKept));
  }

  private snapshot(object: DssObject, place: Place): DssObject {
    const known = this.snapshots.get(object);
    if (known) return known;
    this.spend(object.assignments.length + object.history.length, place);
    const snapshot = { ...object, assignments: [...object.assignments], history: [...object.history] };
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

/** In a list of wires, `none` leaves a place of the spacing empty. */
function isGap(model: Model, kind: string, name: string): boolean {
  return /^none$/i.test(name) && !model.find(kind, name);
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
