// A kind of element: its statement, its fields and its rules.
import type { Located } from '../element.js';
import { FieldSet, type Fields } from './field.js';
import type { Shape, StatementSpec } from './property.js';
import type { Site, Statement, Writer } from './statement.js';

/** The fields that stand before the properties. A source is known by its bus. */
interface Heads {
  declaration: 'name' | 'bus';
  branch: 'kind' | 'name' | 'from' | 'to';
  device: 'name' | 'bus';
  control: 'device';
}

interface Definition<Item, Form extends Shape> extends Omit<StatementSpec, 'properties'> {
  shape: Form;
  /** The field that holds the word after the keyword. Default `name`. */
  knownBy?: keyof Item & Heads[Form];
  fields: Fields<Item, Heads[Form]>;
  /** Properties that the help lists in another order than that in which they are written. */
  listed?: readonly string[];
  /** Reports what is wrong with the fields taken together. */
  check?: (item: Item, statement: Statement) => void;
  /** Doubts values that are legal, but so far from real ones that the unit is likely wrong. Keep the ranges wide. */
  checkMagnitudes?: (item: Item, site: Site) => void;
}

export interface Kind<Item, Form extends Shape = Shape> extends StatementSpec {
  shape: Form;
  knownBy: string;
  /** `head` holds the fields that stand before the properties. */
  read(statement: Statement, head: Record<string, string>): Item;
  checkMagnitudes?(item: Item, site: Site): void;
  /** Its properties, but for those that have their defaults. */
  write(item: Item, writer: Writer): string;
}

export function defineKind<Item extends Located, Form extends Shape>({
  fields,
  listed,
  check,
  knownBy,
  ...spec
}: Definition<Item, Form>): Kind<Item, Form> {
  const set = new FieldSet<Item, Heads[Form]>(fields, listed);
  return {
    ...spec,
    knownBy: knownBy ?? 'name',
    properties: set.properties,
    read(statement, head) {
      const item = set.read(statement, head);
      check?.(item, statement);
      return item;
    },
    write: (item, writer) => set.write(item, writer),
  };
}
