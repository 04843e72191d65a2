// The page finds a study's view by its name: that of `solve` is what studies/solve.ts exports as `view`.
import type { Digest } from '../../server/src/present/digest.js';
import type { OwnTerms } from '../../server/src/present/record.js';
import type { Diagnosed, Report } from '../../server/src/present/report.js';
import type { Findings } from '../../server/src/present/summary.js';
import type { HostMessage, Solved } from '../shared/protocol.js';
import type { Role, Session } from './model/session.js';
import type { Child } from './ui/dom.js';

export interface ViewParts<Shown extends Diagnosed> {
  session: Session;
  solved: Solved<Shown>;
  /** The errors and warnings, for the view to place. */
  problems: Child;
  /** Passes on the host's messages for as long as this result is shown. */
  listen: (listener: (message: HostMessage) => void) => void;
}

export interface StudyView<Shown extends Diagnosed> {
  /** Stands before "of FILE". */
  title: string;
  /** What the record says in place of the feeder's own objective or periods. */
  ownTerms?: (result: Shown) => OwnTerms;
  /** The label of the button that runs the study again. */
  again: string;
  /** The settings that the diagram, the profile and the tables show beside the baseline. Without it, they show only that. */
  answerOf?: (result: Shown) => Digest | undefined;
  /** For settings that were given, and not optimized. */
  roleOf?: (solved: Solved<Shown>) => Role;
  /** What is kept of a pinned result, and compared with the next. */
  findings: (solved: Solved<Shown>) => Findings;
  /** The study's files that the panel offers. */
  formats: (session: Session) => string[];
  /** Those that a report on its own can write, with no host behind it. */
  downloads: Record<string, (report: Report<Shown>) => Iterable<string>>;
  /** The page adds the title and its buttons above, and the tables, the notes and the record below. The verdict comes first. */
  draw: (parts: ViewParts<Shown>) => Child[];
  /** How the answer was found. It comes last. */
  drawMethod?: (parts: ViewParts<Shown>) => Child;
}

export function viewOf(study: string): StudyView<Diagnosed> {
  // The bundler takes in every file that this pattern can name.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return (require(`./studies/${study}.ts`) as { view: StudyView<Diagnosed> }).view;
}
