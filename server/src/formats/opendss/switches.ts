// Open conductors, and branches that stay live from their other end.
import { subjectOf, type Draft, type Terminal } from './draft.js';
import { MOST_CONDUCTORS } from './geometry.js';
import { indices } from './matrices.js';
import { isEnabled, type DssObject } from './model.js';

/** Conductor 0 is all of the terminal's phases. */
export function operate({ opened }: DssObject, terminal: number, conductor: number, opens: boolean): void {
  if (opened.delete(`${terminal}.0`)) for (const i of indices(MOST_CONDUCTORS)) opened.add(`${terminal}.${i + 1}`);
  if (conductor === 0) for (const key of opened) if (key.startsWith(`${terminal}.`)) opened.delete(key);
  if (opens) opened.add(`${terminal}.${conductor}`);
  else opened.delete(`${terminal}.${conductor}`);
}

/** Forgets the conductors that the object does not have. A terminal with all its phases open is open as a whole. */
export function settleOpenings({ opened }: DssObject, phases: number): void {
  for (const terminal of new Set([...opened].map((key) => key.split('.')[0]))) {
    const keys = indices(phases).map((i) => `${terminal}.${i + 1}`);
    const open = opened.has(`${terminal}.0`) ? keys : keys.filter((key) => opened.has(key));
    for (const key of opened) if (key.startsWith(`${terminal}.`)) opened.delete(key);
    for (const key of open.length === phases ? [`${terminal}.0`] : open) opened.add(key);
  }
}

/** With one of three windings open, the other two still carry power. */
export function carriesNothing(object: DssObject, terminals: number): boolean {
  return !isEnabled(object) || [...object.opened].filter((key) => key.endsWith('.0')).length >= terminals - 1;
}

/** A branch that is open at one terminal only, as a closed one whose terminal is a bus of its own. Changes `terminals`. */
export function withLooseEnd({ log }: Draft, object: DssObject, terminals: Terminal[]): DssObject {
  const end = terminals.findIndex((_, i) => object.opened.has(`${i + 1}.0`));
  if (end < 0 || object.opened.size > 1 || !isEnabled(object)) return object;
  terminals[end].bus = `${object.name}.open`;
  log.change('branch[es] open at one end', subjectOf(object), 'Each stays live from the other, up to a bus NAME.open.');
  return { ...object, opened: new Set() };
}
