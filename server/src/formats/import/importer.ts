// What every importer is given, and what it gives.
import { noEquipment } from '../../network/devices/list.js';
import type { Feeder } from '../../network/feeder.js';
import { blankStudyCase } from '../../network/study/list.js';
import type { ImportLog } from './log.js';

export const FORMAT_IDS = ['matpower', 'pandapower', 'opendss', 'tables'] as const;
export type FormatId = (typeof FORMAT_IDS)[number];

/** What a file holds, for one whose ending and content do not tell. */
export type FileFormat = 'feeder' | FormatId;
export const FILE_FORMATS: readonly FileFormat[] = ['feeder', ...FORMAT_IDS];

export interface SourceFile {
  path: string;
  bytes: Uint8Array;
}

/** What a file may leave unsaid, as the user typed it. What the file does say goes first. */
export interface ImportOptions {
  baseKv?: string;
  baseMva?: string;
  impedanceUnit?: string;
  powerUnit?: string;
  lengthUnit?: string;
  powerFactor?: string;
  source?: string;
  chargingUnit?: string;
  ratingUnit?: string;
  /** Lists of names with semicolons between them. See `columnListsOf`. */
  columns?: string;
  periods?: string;
}

export interface ImportJob {
  /** At least one, and only one unless the format takes several. */
  files: readonly SourceFile[];
  options: ImportOptions;
  /** The user's word on the format, which goes before the file's ending and its content. */
  format?: FormatId;
  /** For the files that a file names. It throws where one cannot be read. */
  readFile: (path: string) => Uint8Array;
  log: ImportLog;
}

/** The units in which the user gave a line's values, such as `ohm/mi`. They may be none that the language has. */
export type LineUnits = Partial<Record<'r' | 'x' | 'b' | 'length', string>>;

export interface Imported {
  /** Each element has its place in the user's file. It need not be valid: the reader checks it next. */
  feeder: Feeder;
  /** What the file calls the buses, where that is not what identifies them. */
  busLabels?: Map<string, string>;
  /** By the line's name. The text keeps them, so that it can be checked against the file. */
  lineUnits?: Map<string, LineUnits>;
}

/** Throws an ImportError where it cannot go on. */
export type Importer = (job: ImportJob) => Imported;

/** Far above real use. Past them an import is refused at once. */
export const IMPORT_CAPACITY = {
  /** Of one file, and of a workbook once unpacked. */
  megabytes: 256,
  /** In one table or matrix. */
  rows: 500_000,
  cells: 20_000_000,
  /** Of brackets, signs and loops in MATLAB. */
  depth: 100,
  /** Numbers worked out by a case's MATLAB statements. */
  operations: 100_000_000,
} as const;

export function blankFeeder(): Feeder {
  return { system: 'balanced', ...noEquipment(), ...blankStudyCase() };
}
