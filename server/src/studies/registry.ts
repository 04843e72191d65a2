import { CHECK } from './check/study.js';
import { COMPARE } from './compare/study.js';
import { FLOW } from './flow/study.js';
import { HOSTING } from './hosting/study.js';
import { OPTIMIZE } from './optimize/study.js';
import type { AnyStudy } from './study-kind.js';
import { TUNE } from './tune/study.js';

/** Every study, by the name of its command, its job in the worker, its view and its section of the settings. */
export const STUDIES = {
  solve: OPTIMIZE,
  flow: FLOW,
  hosting: HOSTING,
  check: CHECK,
  compare: COMPARE,
  tune: TUNE,
};

export type StudyName = keyof typeof STUDIES;

export const STUDY_NAMES = Object.keys(STUDIES) as StudyName[];

export function studyNamed(name: StudyName): AnyStudy {
  return STUDIES[name] as unknown as AnyStudy;
}
