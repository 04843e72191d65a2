// The limits within which a study may set a PV plant, a battery or a generator. Positive is into the feeder.
import { givenWith, group, type Field } from '../../schema/field.js';
import type { Presence } from '../../schema/property.js';
import type { Statement } from '../../schema/statement.js';
import { plain, POSITIVE, range } from '../../schema/values.js';

export interface PowerRange {
  lowKw: number;
  highKw: number;
}

export interface VarRange {
  lowKvar: number;
  highKvar: number;
}

export interface Capability {
  powerRange?: PowerRange;
  varRange?: VarRange;
}

export function powerRange(help: string): Field<PowerRange | undefined> {
  const fields = range('power', ['lowKw', 'highKw'], help, { dimension: 'activePower' });
  return givenWith('power', group<PowerRange>({ fields }));
}

export function varRange(help: string): Field<VarRange | undefined> {
  const fields = range('vars', ['lowKvar', 'highKvar'], help, { dimension: 'reactivePower' });
  return givenWith('vars', group<VarRange>({ fields }));
}

export function leastPowerFactor(presence?: Pick<Presence, 'needs' | 'excludes'>): Field<number | undefined> {
  return plain('minpf', 'The least power factor, leading or lagging, to which it may be set.', {
    ...POSITIVE,
    ...presence,
  });
}

export function checkPowerFactor(statement: Statement): void {
  if (statement.number('minpf') > 1) statement.report('value-out-of-range', 'minpf', 'A power factor is at most 1.');
}

export function checkIncludesZero(statement: Statement, key: 'power' | 'vars', why: string): void {
  if (statement.number(key) > 0 || statement.high(key) < 0)
    statement.report('value-out-of-range', key, `The range must include 0: ${why}.`);
}
