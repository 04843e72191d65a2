// A field of an element, with the properties that state it. The reader and the writer walk these.
import type { Properties } from './property.js';
import type { Statement, Writer } from './statement.js';
import type { DimensionName } from './units.js';
import { joined, type Word } from './words.js';

/** Fields are read in the order in which they are declared, so `owner` has only the earlier ones. */
export type Read<Value, Owner> = (statement: Statement, owner: Owner) => Value;
export type Write<Value, Owner> = (value: Value, owner: Owner, writer: Writer) => Word | Word[];

export interface Field<Value, Owner = unknown, Dimension = never> {
  properties: Properties;
  /** That of the value, for the compiler to check against the field's name. */
  dimension?: Dimension;
  read: Read<Value, Owner>;
  write: Write<Value, Owner>;
}

interface DimensionByEnding {
  Kw: 'activePower';
  Kvar: 'reactivePower';
  Kva: 'apparentPower';
  Kwh: 'energy';
  Kv: 'voltage';
  Volts: 'controlVoltage';
  Amps: 'current';
  Seconds: 'delay';
  Ohm: 'impedance';
  Siemens: 'admittance';
  Pu: 'perUnit' | 'share';
}

type EndingOf<Name> = {
  [End in keyof DimensionByEnding]: Name extends `${string}${End}` ? End : never;
}[keyof DimensionByEnding];
type DimensionOf<Name> = [EndingOf<Name>] extends [never] ? DimensionName : DimensionByEnding[EndingOf<Name>];

/** One for each field of the type, with its type of value and the unit in which its name ends. */
export type Fields<Owner, Without extends PropertyKey = never> = {
  [Name in Exclude<keyof Owner, Without | 'place'>]: Field<Owner[Name], Owner, DimensionOf<Name>>;
};

/** The fields of one type, ready to be read and written together. */
export class FieldSet<Owner, Without extends PropertyKey = never> {
  /** Those of every feeder first, then those of unbalanced ones. */
  readonly properties: Properties;
  private readonly fields: { name: string; read: Read<unknown, unknown>; write: Write<unknown, unknown> }[];

  /** Properties are written in the order of their fields. The help lists them so too, but `listed` in its own order. */
  constructor(fields: Fields<Owner, Without>, listed: readonly string[] = []) {
    const declared = Object.entries(fields as Record<string, Field<unknown>>);
    this.fields = declared.map(([name, { read, write }]) => ({ name, read, write }));
    const entries = declared.flatMap(([, field]) => Object.entries(field.properties));
    const specs = Object.fromEntries(entries);
    const twice = entries.find(([key, spec]) => specs[key] !== spec);
    if (twice) throw new Error(`Two fields declare the property '${twice[0]}'.`);
    const waiting = [...listed];
    const keys = entries.map(([key]) => (listed.includes(key) && waiting.shift()) || key);
    keys.sort((a, b) => Number(specs[a].unbalanced ?? false) - Number(specs[b].unbalanced ?? false));
    this.properties = Object.fromEntries(keys.map((key) => [key, specs[key]]));
  }

  /** Adds the fields to `head`, which holds the others. What is undefined is left out, as JSON would leave it. */
  read(statement: Statement, head: Record<string, unknown> = {}): Owner {
    for (const { name, read } of this.fields) {
      const value = read(statement, head);
      if (value !== undefined) head[name] = value;
    }
    return head as Owner;
  }

  write(owner: Owner, writer: Writer): string {
    let text = '';
    for (const { name, write } of this.fields) {
      text = joined(text, write((owner as Record<string, unknown>)[name], owner, writer));
    }
    return text;
  }
}

interface Group<Value> {
  fields: Fields<Value>;
  listed?: readonly string[];
  check?: (value: Value, statement: Statement) => void;
}

/** A field that is an object with fields of its own, such as a tap changer. */
export function group<Value>({ fields, listed, check }: Group<Value>): Field<Value> {
  const set = new FieldSet<Value>(fields, listed);
  return {
    properties: set.properties,
    read(statement) {
      const value = set.read(statement);
      check?.(value, statement);
      return value;
    },
    write: (value, _, writer) => set.write(value, writer),
  };
}

/** A field that is there only where the statement has this property. */
export function givenWith<Value, Owner = unknown>(
  key: string,
  field: Field<Value, Owner>,
): Field<Value | undefined, Owner> {
  return {
    properties: field.properties,
    read: (statement, owner) => (statement.has(key) ? field.read(statement, owner) : undefined),
    write: (value, owner, writer) => value !== undefined && field.write(value, owner, writer),
  };
}
