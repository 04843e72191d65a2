// OpenDSS's commands as text. It has no escapes, so whatever could end a word or a line is replaced.
import type { Element, Feeder } from '../../../network/feeder.js';
import { Names } from '../../import/names.js';
import { tidy } from '../values.js';

type Item = string | number;
/** In the order in which OpenDSS must meet them. Those that are undefined are left out. */
export type Properties = Record<string, Item | readonly Item[] | undefined>;

const PLAIN = /^[\w.-]+$/;

export function quoted(text: string): string {
  return PLAIN.test(text) ? text : `"${text}"`;
}

export function command(start: string, properties: Properties): string {
  const item = (value: Item): string => (typeof value === 'number' ? String(tidy(value)) : value);
  const words = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${typeof value === 'object' ? `[${value.map(item).join(' ')}]` : item(value)}`,
  );
  return [start, ...words].join(' ');
}

export function define(kind: string, name: string, properties: Properties): string {
  return command(`New ${quoted(`${kind}.${name}`)}`, properties);
}

export function comment(text: string): string {
  return `! ${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ')}`;
}

/** A name that is safe between quotes. An `@` would begin a variable, and a `*` stands for all. */
export function safeName(name: string): string {
  return name.replace(/[\p{C}\p{Zl}\p{Zp}"“”]|^[@*\s]|\s$/gu, '_') || '_';
}

/** A name that is safe in a list, and before the dots of a bus's nodes. */
export function bareName(name: string): string {
  return name.replace(/[^\p{L}\p{N}_-]/gu, '_') || '_';
}

/** One set of names, in which letter case makes no difference. */
export class Namespace {
  private readonly lowered = new Names();
  private readonly given = new Map<unknown, string>();

  /** The name that `owner` has, which is as near to `wanted` as is free when it first asks. */
  of(owner: unknown, wanted: string): string {
    let name = this.given.get(owner);
    if (name === undefined) {
      const lower = wanted.toLowerCase();
      name = wanted + this.lowered.claim(lower).slice(lower.length);
      this.given.set(owner, name);
    }
    return name;
  }
}

/** The elements' names in OpenDSS: the same in an export and in a script of settings, and those of an imported model. */
export class ElementNames {
  private readonly classes = new Map<string, Namespace>();

  constructor({ branches, capacitors, pvs, batteries, generators = [] }: Feeder) {
    for (const branch of branches) this.of(branch.kind === 'line' ? 'Line' : 'Transformer', branch);
    for (const capacitor of capacitors) this.of('Capacitor', capacitor);
    for (const pv of pvs) this.of('PVSystem', pv);
    for (const battery of batteries) this.of('Storage', battery);
    for (const generator of generators) this.of('Generator', generator);
  }

  /** `wanted` must be safe. Several devices' controls may have come from one object. */
  ofControl(kind: string, device: string, wanted: string): string {
    return this.namesOf(kind).of(JSON.stringify([device]), wanted);
  }

  /** A `part` tells apart the objects that one element becomes. */
  of(kind: string, { name }: Pick<Element, 'name'>, part?: string): string {
    // The reader puts the class before a name that two classes share.
    const prefix = `${kind.toLowerCase()}.`;
    const own = name.startsWith(prefix) ? name.slice(prefix.length) : name;
    return this.namesOf(kind).of(JSON.stringify([name, part]), safeName(part ? `${own}_${part}` : own));
  }

  private namesOf(kind: string): Namespace {
    const names = this.classes.get(kind) ?? new Namespace();
    this.classes.set(kind, names);
    return names;
  }
}
