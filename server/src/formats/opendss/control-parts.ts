// What the readers of OpenDSS's controls share.
import { Unsupported } from './draft.js';

export function notFollowed(why: string): Unsupported {
  return new Unsupported(
    'control rule[s] that are not followed',
    `${why} Today its device keeps the setting that the script states.`,
  );
}

/** Leaves out the fields that are undefined. */
export function defined<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}
