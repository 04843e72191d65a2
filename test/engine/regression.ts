import { readFileSync } from 'node:fs';
import { readFeeder } from '../../server/src/language/read.js';

/** A feeder of the folder `regressions`. Its first line says what makes it hard. */
export function regression(name) {
  return readFeeder(readFileSync(new URL(`regressions/${name}.feeder`, import.meta.url), 'utf8')).feeder;
}
