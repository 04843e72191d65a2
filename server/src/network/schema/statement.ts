// All that the rules of devices and studies know of the language. Its reader and its writer implement these.
import type { Conductor } from '../devices/conductor.js';
import type { Device } from '../devices/parts/device.js';
import type { System } from '../phases.js';
import type { QuantityRule } from './property.js';
import type { DimensionName } from './units.js';

/** Those of the diagnostic codes that a rule may report. */
export type RuleCode =
  | 'connection-invalid'
  | 'matrix-size'
  | 'property-conflict'
  | 'property-missing'
  | 'ratio-not-positive'
  | 'setting-impossible'
  | 'tap-out-of-range'
  | 'thresholds-reversed'
  | 'too-large'
  | 'value-invalid'
  | 'value-out-of-range'
  | 'value-suspicious'
  | 'zip-sum';

/** What other statements have settled before an element is read. */
export interface Surroundings {
  system: System;
  hertz: number;
  /** The length of the whole horizon. */
  horizonHours: number;
  /** The profile of every load that names none. */
  loadProfile?: string;
  conductors: ReadonlyMap<string, Conductor>;
}

/**
 * A statement with its properties. Numbers are in the units that a `Feeder` holds. One that was refused has been
 * reported and is NaN, so a rule that tests for the fault (`on > steps`) raises no second error.
 */
export interface Statement {
  readonly surroundings: Surroundings;
  has(key: string): boolean;
  /** NaN where it is not given. Of a range, the low end. */
  number(key: string): number;
  /** Undefined where it is not given. */
  optional(key: string): number | undefined;
  high(key: string): number;
  /** That of the unit in which the number was given. */
  dimension(key: string): DimensionName | undefined;
  /** A choice, a name or phases. */
  text(key: string): string | undefined;
  list(key: string): number[] | undefined;
  /** Whether it stands in brackets, even if the list was refused. */
  isList(key: string): boolean;
  /** The numbers after `=`, or in the file after `from`. None where they could not be read. */
  series(): number[];
  /** Marks the property, or the statement's name where the property is not given. */
  report(code: RuleCode, key: string, message: string): void;
  /** Marks the property's number, and offers another. */
  correct(code: RuleCode, key: string, message: string, replacement: number): void;
}

/** A statement of the study, which may have words of its own. A `part` is a feature of its rule in the grammar. */
export interface Sentence extends Statement {
  hasPart(part: string): boolean;
  /** A keyword, in lower case. */
  word(part: string): string | undefined;
  names(part: string): string[];
  /** The parts `number`, `high` and `unit`. The label begins the message that refuses them. */
  amount(label: string, rule: QuantityRule): { value: number; high?: number; dimension?: DimensionName };
  /** The parts `terms` and `operators`, as the weight of each term. */
  weights<Term extends string>(terms: readonly Term[]): Partial<Record<Term, number>>;
  reportPart(code: RuleCode, part: string, message: string): void;
}

/** An element where it stands in the finished network. */
export interface Site {
  system: System;
  has(key: string): boolean;
  /** A bus's nominal voltage. NaN where that is itself in doubt, so that what is measured against it is not blamed too. */
  kvAt(bus: string): number;
  /** The voltage across a device, in words, if that is far from its rated one. */
  misfitOf(device: Device & { ratedKv?: number }): string | undefined;
  /** Warns that the property's unit is likely wrong. */
  doubt(key: string, finding: string): void;
}

export interface Writer {
  system: System;
  /** As they are written, which may be without their ratings. */
  conductors: ReadonlyMap<string, Conductor>;
  /** In quotes where it needs them. */
  name(name: string): string;
  /** The units in which a line's values were given, by property, where they are known. */
  unitsOf(line: string): Partial<Record<'r' | 'x' | 'b' | 'length', string>> | undefined;
}
