// A statement as the rules of devices and studies see it.
import type { QuantityRule } from '../../network/schema/property.js';
import type { RuleCode, Sentence, Surroundings } from '../../network/schema/statement.js';
import type { DimensionName } from '../../network/schema/units.js';
import type { Minimize, Profile } from '../generated/ast.js';
import type { Entry } from './entry.js';
import type { ProfileReader } from './profiles.js';
import { readQuantity, type Quantity, type QuantityText } from './quantities.js';
import { readWeights } from './terms.js';

export class Reading implements Sentence {
  constructor(
    private readonly entry: Entry,
    readonly surroundings: Surroundings,
    private readonly profiles: ProfileReader,
    /** A `hold` covers it, so it is read as if it said `fixed`. */
    private readonly isHeld = false,
  ) {}

  has(key: string): boolean {
    return this.entry.has(key) || (this.isHeld && key === 'fixed');
  }

  number(key: string): number {
    return this.entry.number(key);
  }

  optional(key: string): number | undefined {
    return this.entry.optional(key);
  }

  high(key: string): number {
    return this.entry.value(key)?.high ?? NaN;
  }

  dimension(key: string): DimensionName | undefined {
    return this.entry.dimension(key);
  }

  text(key: string): string | undefined {
    return this.entry.text(key);
  }

  list(key: string): number[] | undefined {
    return this.entry.value(key)?.list;
  }

  isList(key: string): boolean {
    return this.entry.value(key)?.syntax.list !== undefined;
  }

  series(): number[] {
    return this.profiles.read(this.entry as Entry<Profile>);
  }

  report(code: RuleCode, key: string, message: string): void {
    this.entry.report(code, key, message);
  }

  correct(code: RuleCode, key: string, message: string, replacement: number): void {
    this.entry.problems.add(code, this.entry.placeOfProperty(key, 'number'), message, {
      replacement: `${replacement}`,
    });
  }

  hasPart(part: string): boolean {
    const value = this.part(part);
    return Array.isArray(value) ? value.length > 0 : Boolean(value);
  }

  word(part: string): string | undefined {
    return (this.part(part) as string | undefined)?.toLowerCase();
  }

  names(part: string): string[] {
    return this.entry.names(part);
  }

  amount(label: string, rule: QuantityRule): Quantity {
    const { entry } = this;
    return readQuantity(label, entry.node as QuantityText, rule, (part) => entry.placeOfPart(part), entry.problems);
  }

  weights<Term extends string>(terms: readonly Term[]): Partial<Record<Term, number>> {
    return readWeights(this.entry as Entry<Minimize>, terms);
  }

  reportPart(code: RuleCode, part: string, message: string): void {
    this.entry.problems.add(code, this.entry.placeOfPart(part), message);
  }

  private part(name: string): unknown {
    return Reflect.get(this.entry.node, name);
  }
}
