// A statement of the study: the fields that it fills, and how each is read and written.
import type { Located } from '../element.js';
import type { StatementSpec } from './property.js';
import type { Sentence, Writer } from './statement.js';
import type { TargetName } from './targets.js';
import type { Word } from './words.js';

export interface Clause<Item, Value> {
  /** The word after the keyword, where that decides the field: `voltage` in `limit voltage`. */
  subject?: string;
  /** What its cross-references may name, where that is less than the grammar allows. */
  names?: TargetName;
  /**
   * If so, the field lists them all, those of an including file after those that it includes. If not, a file may have
   * one, and that of an including file holds.
   */
  repeats: boolean;
  /** The field where no statement gives it. Undefined leaves it out. */
  absent: () => Value;
  read(sentence: Sentence): Item;
  /** What follows the keyword and the subject. Undefined where the statement need not be written. */
  write(item: Item, writer: Writer): string | Word[] | undefined;
}

type ClauseFor<Value> =
  NonNullable<Value> extends readonly (infer Item extends Located)[]
    ? Clause<Item, Value> & { repeats: true }
    : Clause<NonNullable<Value>, Value> & { repeats: false };

export interface StudyStatement<Stated> extends StatementSpec {
  fields: { [Name in keyof Required<Stated>]: ClauseFor<Stated[Name]> };
}
