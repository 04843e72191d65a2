// The usual fields: each is stated by one property, and is declared by one call.
import type { Field, Read, Write } from './field.js';
import type { NumberRule, Presence, Properties, PropertySpec, ValueRule } from './property.js';
import type { Statement } from './statement.js';
import { DIMENSIONS, type DimensionName } from './units.js';
import { number, numberWord } from './words.js';
import type { TargetName } from './targets.js';

export const REQUIRED = { required: true } as const;
export const POSITIVE = { bound: 'positive' } as const;
export const NOT_NEGATIVE = { bound: 'not negative' } as const;
export const UNBALANCED = { unbalanced: true } as const;

/** A value, or how it follows from the other fields. */
type Default<Value, Owner> = Value | ((owner: Owner) => Value);

type Rules = Presence & Pick<NumberRule, 'whole' | 'bound' | 'orList'>;

interface NumberOptions<Value, Owner> extends Rules {
  /** Another dimension in which it may be given, and how that becomes the field's. */
  alsoIn?: [DimensionName, (value: number, statement: Statement, owner: Owner) => number];
  /** Works it out where it is not given, from the properties in `instead` or from other statements. */
  otherwise?: Read<Value, Owner>;
  instead?: Properties;
  /** In place of `key=value unit`. */
  write?: Write<Value, Owner>;
}

/** A field that always has a number. The reader fills in its `default`, and the writer leaves that out. */
type Always<Owner> = NumberOptions<number, Owner> &
  ({ required: true } | { default: Default<number, Owner> } | { otherwise: Read<number, Owner> });

/** A field that may be absent. Its users then take it to be `assumed`, so the writer leaves that out. */
type Sometimes<Owner> = NumberOptions<number | undefined, Owner> & {
  required?: false;
  assumed?: Default<number, Owner>;
};

type AnyNumber<Owner> = NumberOptions<never, Owner> & Partial<Record<'default' | 'assumed', Default<number, Owner>>>;

/** A number with a unit. It is written in the first unit of its dimension. */
export function quantity<Dimension extends DimensionName, Owner = unknown>(
  key: string,
  dimension: Dimension,
  help: string,
  options: Always<Owner>,
): Field<number, Owner, Dimension>;
export function quantity<Dimension extends DimensionName, Owner = unknown>(
  key: string,
  dimension: Dimension,
  help: string,
  options?: Sometimes<Owner>,
): Field<number | undefined, Owner, Dimension>;
export function quantity(key: string, dimension: DimensionName, help: string, options: object = {}): unknown {
  return numberField(key, dimension, help, options);
}

/** A number without a unit. */
export function plain<Owner = unknown>(key: string, help: string, options: Always<Owner>): Field<number, Owner>;
export function plain<Owner = unknown>(
  key: string,
  help: string,
  options?: Sometimes<Owner>,
): Field<number | undefined, Owner>;
export function plain(key: string, help: string, options: object = {}): unknown {
  return numberField(key, undefined, help, options);
}

function numberField<Owner>(
  key: string,
  dimension: DimensionName | undefined,
  help: string,
  { default: filled, assumed, alsoIn, otherwise, instead, write, ...rules }: AnyNumber<Owner>,
): Field<number | undefined, Owner, DimensionName> {
  const { unit, factor } = usualUnit(dimension);
  const usual = filled ?? assumed;
  const shown = typeof usual === 'number' ? `${number(usual * factor)}${usual && unit ? ` ${unit}` : ''}` : undefined;
  const dimensions = dimension && (alsoIn ? [dimension, alsoIn[0]] : [dimension]);
  return {
    properties: { [key]: numberSpec(dimensions, withDefault(help, shown), rules), ...instead },
    dimension,
    read(statement, owner) {
      const given = statement.optional(key);
      if (given === undefined)
        return rules.required ? NaN : otherwise ? otherwise(statement, owner) : valueOf(filled, owner);
      return alsoIn && statement.dimension(key) === alsoIn[0] ? alsoIn[1](given, statement, owner) : given;
    },
    write:
      (write as Write<number | undefined, Owner> | undefined) ??
      ((value, owner) => value !== valueOf(usual, owner) && numberWord(key, value, unit, factor)),
  };
}

/** A property that has no field of its own, or whose field reads it in a way of its own. */
export function numberSpec(
  dimensions: readonly DimensionName[] | undefined,
  description: string,
  rules?: Rules,
): PropertySpec {
  return { type: 'number', ...(dimensions && { dimensions }), description, ...rules };
}

/** `LOW..HIGH`, as two fields. */
export function range<End extends string, Dimension extends DimensionName = never>(
  key: string,
  [low, high]: [End, End],
  help: string,
  { dimension, ...rules }: Rules & { dimension?: Dimension },
): Record<End, Field<number, Record<End, number>, Dimension>> {
  type Half = Field<number, Record<End, number>, Dimension>;
  const { unit, factor } = usualUnit(dimension);
  const lower: Half = {
    properties: {
      [key]: { type: 'range', ...(dimension && { dimensions: [dimension] }), description: help, ...rules },
    },
    read: (statement) => statement.number(key),
    write: (value, ends) => `${key}=${number(value * factor)}..${number(ends[high] * factor)}${unit && ` ${unit}`}`,
  };
  const upper: Half = { properties: {}, read: (statement) => statement.high(key), write: () => false };
  return { [low]: lower, [high]: upper } as Record<End, Half>;
}

/** A word that stands alone, such as `open`. */
export function flag(key: string, help: string, presence?: Presence): Field<boolean | undefined> {
  return {
    properties: { [key]: { type: 'flag', description: help, ...presence } },
    read: (statement) => statement.has(key) || undefined,
    write: (value) => value && key,
  };
}

type TextOptions<Text, Owner> = Presence & { assumed?: Default<Text, Owner> };

/** One of some words. */
export function choice<const Choice extends string, Owner = unknown>(
  key: string,
  choices: readonly Choice[],
  help: string,
  options: Presence & { default: NoInfer<Choice> },
): Field<Choice, Owner>;
export function choice<const Choice extends string, Owner = unknown>(
  key: string,
  choices: readonly Choice[],
  help: string,
  options?: TextOptions<NoInfer<Choice>, Owner>,
): Field<Choice | undefined, Owner>;
export function choice(key: string, choices: readonly string[], help: string, options: object = {}): unknown {
  return textField(key, { type: 'choice', choices }, help, options);
}

/** Letters of phases, which only an unbalanced feeder has. */
export function phases<Owner = unknown>(
  key: string,
  help: string,
  assumed: Default<string, Owner> = 'abc',
): Field<string | undefined, Owner> {
  return textField(key, { type: 'phases' }, help, { ...UNBALANCED, assumed });
}

/** The name of something that another statement declares. */
export function nameOf(of: TargetName, key: string, help: string, presence?: Presence): Field<string | undefined> {
  return {
    ...textField(key, { type: 'name', of }, help, { ...presence }),
    write: (name, _, writer) => name !== undefined && `${key}=${writer.name(name)}`,
  };
}

function textField<Owner>(
  key: string,
  rule: ValueRule,
  help: string,
  { default: filled, assumed, ...presence }: TextOptions<string, Owner> & { default?: string },
): Field<string | undefined, Owner> {
  const usual = filled ?? assumed;
  const description = withDefault(help, typeof usual === 'string' ? `\`${usual}\`` : undefined);
  return {
    properties: { [key]: { ...rule, description, ...presence } },
    read: (statement) => statement.text(key) ?? filled,
    write: (value, owner) => value !== undefined && value !== valueOf(usual, owner) && `${key}=${value}`,
  };
}

function valueOf<Value extends number | string, Owner>(
  usual: Default<Value, Owner> | undefined,
  owner: Owner,
): Value | undefined {
  return typeof usual === 'function' ? usual(owner) : usual;
}

/** Help that speaks of the default itself is left as it is. */
function withDefault(help: string, shown: string | undefined): string {
  return shown === undefined || /default/i.test(help) ? help : `${help} Default ${shown}.`;
}

/** The factor takes a field's value to that unit. */
function usualUnit(dimension: DimensionName | undefined): { unit: string; factor: number } {
  const [unit, size] = dimension ? Object.entries(DIMENSIONS[dimension].units)[0] : ['', 1];
  return { unit, factor: 1 / size };
}
