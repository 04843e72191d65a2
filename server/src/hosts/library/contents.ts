import type { Loaded } from './load.js';

// Kept beside the study and not in it, so that the feeder's structure is free to change.
export const CONTENTS = new WeakMap<object, Loaded>();

export function contentsOf(study: object): Loaded {
  const loaded = CONTENTS.get(study);
  if (!loaded) throw new TypeError('The study did not come from read().');
  return loaded;
}
