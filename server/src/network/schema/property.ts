// What a statement and its properties may say. The checks, the editor's help and the reference follow from this.
import type { TargetName } from './targets.js';
import type { DimensionName } from './units.js';

export interface NumberRule {
  /** Absent for a plain number. */
  dimensions?: readonly DimensionName[];
  whole?: boolean;
  /** A list may stand in place of the number, with one unit after it. `bound` is then for the field to check. */
  orList?: boolean;
  /** A fraction is from 0 to 100 %. */
  bound?: 'positive' | 'not negative' | 'fraction' | 'positive fraction';
}

export type QuantityRule = { type: 'number' | 'range' } & NumberRule;

export type ValueRule =
  | QuantityRule
  | { type: 'choice'; choices: readonly string[] }
  | { type: 'name'; of: TargetName | 'column' | 'bus' | 'control' | 'range of steps' }
  | { type: 'list' | 'flag' | 'phases' };

/** When a property may or must be given. */
export interface Presence {
  required?: boolean;
  /** It is required unless one of these is given, and may not stand beside them. */
  or?: readonly string[];
  /** It may not stand beside these. */
  excludes?: readonly string[];
  /** It means nothing without these. */
  needs?: readonly string[];
  /** It is an error unless the feeder has `system=unbalanced`. */
  unbalanced?: boolean;
}

export type PropertySpec = ValueRule & Presence & { description: string };

export type Properties = Readonly<Record<string, PropertySpec>>;

/** As VS Code takes it. */
export interface Snippet {
  prefix: string;
  description: string;
  body: string | readonly string[];
}

/** What follows the keyword: `NAME`, `NAME A -> B`, `NAME at BUS`, or the name of the device that is controlled. */
export type Shape = 'declaration' | 'branch' | 'device' | 'control';

export interface StatementSpec {
  description: string;
  /** The shapes of the statement, shown when a line has none of them. */
  forms: readonly string[];
  /** Absent where the statement names no element. */
  shape?: Shape;
  /** What other tools and people call it. They are not keywords, but lead to this one. */
  otherNames?: readonly string[];
  /** What each of the keywords within it means, for the editor's help. */
  words?: Readonly<Record<string, string>>;
  /** By their titles. */
  snippets: Readonly<Record<string, Snippet>>;
  properties: Properties;
}
