// What the parts of the table importer share.
import type { Feeder } from '../../network/feeder.js';
import type { ImportLog } from '../import/log.js';
import type { Names } from '../import/names.js';
import type { Bases } from './bases.js';
import type { Section } from './section.js';
import type { Units } from './units.js';

export interface Reading {
  section: Section;
  units: Units;
  bases: Bases;
  feeder: Feeder;
  names: Names;
  log: ImportLog;
}

/** A name that is only a number gets a letter, since branches and loads share one set of names. */
export function nameOf(stated: string | undefined, letter: string, otherwise: string | number): string {
  return stated === undefined || /^\d+$/.test(stated) ? letter + (stated ?? otherwise) : stated;
}
