import type { DimensionName } from './units.js';

export interface NumberRule {
  /** Absent for a plain number. */
  dimensions?: readonly DimensionName[];
  whole?: boolean;
  /** A list may stand in place of the number, with one unit after it. `bound` is then for the builder to check. */
  orList?: boolean;
  /** A fraction is from 0 to 100 %. */
  bound?: 'positive' | 'not negative' | 'fraction' | 'positive fraction';
}

export type ValueRule =
  | ({ type: 'number' | 'range' } & NumberRule)
  | { type: 'choice'; choices: readonly string[] }
  | { type: 'name'; of: 'profile' | 'conductor' | 'column' }
  | { type: 'list' | 'flag' | 'phases' };

export type PropertySpec = ValueRule & {
  description: string;
  required?: boolean;
  /** It is required unless one of these is given, and may not stand beside them. */
  or?: readonly string[];
  /** It may not stand beside these. */
  excludes?: readonly string[];
  /** It means nothing without these. */
  needs?: readonly string[];
  /** It is an error unless the feeder has `system=unbalanced`. */
  unbalanced?: boolean;
};

export interface StatementSpec {
  description: string;
  /** The shapes of the statement, shown when a line has none of them. */
  forms: readonly string[];
  properties: Readonly<Record<string, PropertySpec>>;
}

export const POSITIVE = { bound: 'positive' } as const;
export const NOT_NEGATIVE = { bound: 'not negative' } as const;

type Options = Pick<NumberRule, 'whole' | 'bound' | 'orList'> &
  Pick<PropertySpec, 'required' | 'or' | 'excludes' | 'needs'>;

export function quantity(
  dimension: DimensionName | DimensionName[],
  description: string,
  options?: Options,
): PropertySpec {
  return { type: 'number', dimensions: [dimension].flat(), description, ...options };
}

export function plain(description: string, options?: Options): PropertySpec {
  return { type: 'number', description, ...options };
}

export function choice(choices: string[], description: string, options?: Options): PropertySpec {
  return { type: 'choice', choices, description, ...options };
}

export function flag(description: string, options?: Options): PropertySpec {
  return { type: 'flag', description, ...options };
}
