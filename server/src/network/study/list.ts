// The one list of the statements that say what is asked of a network.
import type { Located } from '../element.js';
import type { Clause } from '../schema/study-statement.js';
import { ALLOW, type WithAllowance } from './allow.js';
import { HOLD, type WithHolds } from './hold.js';
import { DROPPED, type WithDroppedLimits } from './dropped.js';
import { HORIZON, type WithHorizon } from './horizon.js';
import { LIMIT, type WithLimits } from './limit.js';
import { MINIMIZE, type WithObjective } from './minimize.js';

/** What is asked of a network: over which periods, within which limits, and to what end. */
export interface StudyCase
  extends WithHorizon, WithLimits, WithObjective, WithAllowance, WithHolds, WithDroppedLimits {}

/** By keyword, in the order of the reference and of the writer. */
export const STUDY_STATEMENTS = {
  horizon: HORIZON,
  limit: LIMIT,
  allow: ALLOW,
  hold: HOLD,
  minimize: MINIMIZE,
  dropped: DROPPED,
};

export type StudyKeyword = keyof typeof STUDY_STATEMENTS;
type StatedField = { [Keyword in StudyKeyword]: keyof (typeof STUDY_STATEMENTS)[Keyword]['fields'] }[StudyKeyword];

/** Fails to compile with the name of a field that no statement fills. */
type NoneOf<Forgotten extends never> = Forgotten;
export type Unstated = NoneOf<Exclude<keyof StudyCase, StatedField>>;

export interface StudyField extends Clause<Located, Located | Located[] | undefined> {
  keyword: StudyKeyword;
  name: StatedField;
}

export const STUDY_FIELDS = Object.entries(STUDY_STATEMENTS).flatMap(([keyword, { fields }]) =>
  Object.entries(fields).map(([name, clause]) => ({ ...clause, keyword, name }) as StudyField),
);

/** That of a file with no statement of the study. */
export function blankStudyCase(): StudyCase {
  const fields = STUDY_FIELDS.map(({ name, absent }) => [name, absent()]);
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined)) as StudyCase;
}
