import type { Field } from '../../schema/field.js';
import type { DimensionName } from '../../schema/units.js';
import { numberSpec, POSITIVE } from '../../schema/values.js';
import { numberWord, type Word } from '../../schema/words.js';

/** A limit on the current, or on the apparent power, at both ends of a branch. */
export interface Rating {
  value: number;
  unit: 'A' | 'kVA';
}

export function ratingIn(dimensions: readonly DimensionName[], help: string): Field<Rating | undefined> {
  return {
    properties: { rating: numberSpec(dimensions, help, POSITIVE) },
    read(statement) {
      const value = statement.optional('rating');
      return value === undefined
        ? undefined
        : { value, unit: statement.dimension('rating') === 'current' ? 'A' : 'kVA' };
    },
    write: ratingWord,
  };
}

export function ratingWord(rating: Rating | undefined): Word {
  return numberWord('rating', rating?.value, rating?.unit);
}

export const RATING = ratingIn(['current', 'apparentPower'], 'The most that it may carry, at either end.');
