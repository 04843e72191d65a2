// The grammar lets any limit have a range, a unit, `at` and `on`. Its form says which of them it takes.
import { STATEMENTS } from '../vocabulary/statements.js';
import { unitsSpelled, type DimensionName } from '../../network/schema/units.js';

export interface LimitForm {
  isRange: boolean;
  dimension?: DimensionName;
  preposition?: string;
}

export function limitForm(subject: string): LimitForm {
  const forms = STATEMENTS.limit.forms.map((form) => form.split(' '));
  const [, , value = '', ...rest] = forms.find((words) => words[1] === subject.toLowerCase()) ?? [];
  return {
    isRange: value.includes('..'),
    dimension: unitsSpelled(rest.at(0) ?? '').at(0)?.dimension,
    preposition: rest.find((word) => word === 'at' || word === 'on'),
  };
}
