import type { Reference } from 'langium';
import type { Place } from '../../network/place.js';
import type { Code } from '../../diagnostics/codes.js';
import type { Property, Statement } from '../generated/ast.js';
import type { Details, Problems } from '../problems.js';
import { placeOf, placesOf } from '../syntax/places.js';
import { readName } from '../syntax/text.js';
import type { Keyword } from '../vocabulary/statements.js';
import type { DimensionName } from '../../network/schema/units.js';
import type { Quantity } from './quantities.js';

export interface Value extends Partial<Quantity> {
  key: string;
  syntax: Property;
  text?: string;
  list?: number[];
}

type NamePart = 'name' | 'from' | 'to' | 'bus' | 'title';

/** One statement that has its shape, with the values of its properties. */
export class Entry<Node extends Statement = Statement> {
  readonly place: Place;
  readonly values: Value[] = [];

  constructor(
    readonly keyword: Keyword,
    readonly node: Node,
    readonly file: string | undefined,
    /** How many includes lead to its file. The statements of `--with` stand above the main file, at -1. */
    readonly depth: number,
    readonly problems: Problems,
    /** An importer wrote it, for what another tool's file states. */
    readonly isImported = false,
  ) {
    this.place = placeOf(node, file);
  }

  name(part: NamePart = 'name'): string {
    return readName((this.node as Partial<Record<NamePart, string>>)[part] ?? '');
  }

  /** The buses or the cross-references in a part, such as `buses` or `elements`. */
  names(part: string): string[] {
    const given = (this.node as object as Record<string, string | Reference | (string | Reference)[] | undefined>)[
      part
    ];
    const items = Array.isArray(given) ? given : given === undefined ? [] : [given];
    return items.map((item) => (typeof item === 'string' ? readName(item) : item.$refText));
  }

  /** Visits each of `names`, with the means to find its place. */
  eachName(part: string, visit: (name: string, place: () => Place) => void): void {
    const placeAt = placesOf(this.node, this.file, part);
    this.names(part).forEach((name, index) => visit(name, () => placeAt(index)));
  }

  value(key: string): Value | undefined {
    return this.values.find((value) => value.key === key);
  }

  has(key: string): boolean {
    return this.value(key) !== undefined;
  }

  /** Undefined where it is not given, and NaN where it was refused. */
  optional(key: string): number | undefined {
    const value = this.value(key);
    return value && (value.value ?? NaN);
  }

  /** NaN where it is missing or was refused, which has been reported and fails no later check. */
  number(key: string): number {
    return this.optional(key) ?? NaN;
  }

  text(key: string): string | undefined {
    return this.value(key)?.text;
  }

  flag(key: string): true | undefined {
    return this.has(key) || undefined;
  }

  dimension(key: string): DimensionName | undefined {
    return this.value(key)?.dimension;
  }

  /** The place of a part of the statement itself, such as `name` or `to`. */
  placeOfPart(part: string, index?: number): Place {
    return placeOf(this.node, this.file, part, index);
  }

  /** The place of a property, or of a part of it; where it is not given, that of the statement's name. */
  placeOfProperty(key: string, part?: string): Place {
    const syntax = this.value(key)?.syntax;
    return syntax ? placeOf(syntax, this.file, part) : this.placeOfPart('name');
  }

  report(code: Code, key: string, message: string, details?: Details): void {
    this.problems.add(code, this.placeOfProperty(key), message, details);
  }
}
