// Warnings about the names that the vocabulary marks as not followed.
import type { ImportLog, Subject } from '../import/log.js';
import { isEnabled, last, type DssObject, type Model } from './model.js';
import { CLASSES, type Treatment } from './vocabulary.js';
import type { Word } from './words.js';

/** The values that leave a feature off: of a number or a flag, and of the properties that take other words. */
const OFF = /^\s*([+-]?[0.]+|no?|f(alse)?)\s*$/i;
const NO_OBJECT = /^none$/i;
const OFF_BY_NAME = new Map([
  ...['yearly', 'daily', 'duty', 'effcurve', 'rcurve', 'lcurve'].map((name) => [name, NO_OBJECT] as const),
  ['dispmode', /^[de]/i],
  ['controlmode', /^gfl/i],
  ['mode', /^d/i],
]);

/** `what` is a noun with its plural ending in brackets. */
export function warnOfUnread(log: ImportLog, treatment: Treatment | undefined, what: string, subject: Subject): void {
  if (treatment === 'limit') log.dropLimit(what, subject, 'This limit is left out.');
  else log.warn(what, subject, "This is left out, so OpenDSS's results may differ.");
}

export function isOff({ name = '', text }: Word): boolean {
  return (OFF_BY_NAME.get(name) ?? OFF).test(text);
}

export function warnOfUnreadProperties(model: Model, log: ImportLog): void {
  for (const [kind, { properties }] of CLASSES) {
    const unread = [...properties.treatments].filter(
      ([, treatment]) => treatment === 'warned' || treatment === 'limit',
    );
    for (const object of unread.length > 0 ? model.all(kind).filter(isEnabled) : []) {
      for (const [name, treatment] of unread) {
        const word = last(object, name);
        if (!word || isOff(word) || hasTighterLimit(object, name)) continue;
        warnOfUnread(log, treatment, `${kind} object[s] with '${name}'`, { name: object.name, place: word.place });
      }
    }
  }
}

/** An answer within the normal rating is within the emergency one. */
function hasTighterLimit(object: DssObject, name: string): boolean {
  if (!name.startsWith('emerg')) return false;
  const types = object.assignments.flatMap(({ named }) => named ?? []);
  return [object, ...types].some((holder) => last(holder, 'normamps', 'normhkva'));
}
