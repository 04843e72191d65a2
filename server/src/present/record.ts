// What a study asked and assumed, in words. Every study's report ends with it.
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Feeder, Located } from '../network/feeder.js';
import type { Writer } from '../network/schema/statement.js';
import { joined } from '../network/schema/words.js';
import { STUDY_FIELDS, type StudyKeyword } from '../network/study/list.js';
import { OBJECTIVE_TERMS, TERMS } from '../network/study/minimize.js';
import { baselineOf } from './baseline.js';
import { formulaOf } from './curtailment.js';
import { counted, decimal } from './numbers.js';
import { fileName, type Diagnosed, type Report } from './report.js';

/** A model may limit each of its buses by name. The table of buses has those limits. */
const MOST_NAMES = 24;
const MOST_STATEMENTS = 40;
const TOLD_APART: StudyKeyword[] = ['horizon', 'minimize', 'hold', 'dropped'];

export type Term = [title: string, lines: string[]];

/** Where a study does not go by the feeder's own. */
export interface OwnTerms {
  objective?: string;
  periods?: string;
}

export interface Assumption {
  text: string;
  /** The file, and the line if the import was made for this study. */
  where: string;
  /** Absent for an earlier import, whose notes are comments in the text. */
  diagnostic?: Diagnostic;
}

type Recorded = Omit<Report<Diagnosed>, 'study' | 'name'>;

export function isImportNote({ code }: Diagnostic): boolean {
  return code.startsWith('import-');
}

/** Those of the models that were read for this study, and those that an earlier import left in a feeder's text. */
export function assumptionsOf({ result, provenance }: Recorded): Assumption[] {
  const now = result.diagnostics.filter(isImportNote).map((diagnostic) => ({
    text: diagnostic.message,
    where: `${fileName(diagnostic.file ?? '')}, line ${diagnostic.line}`,
    diagnostic,
  }));
  const earlier = (provenance?.files ?? []).flatMap(({ name, imported }) =>
    (imported?.notes ?? []).map((text) => ({ text, where: `noted in ${name} when it was imported` })),
  );
  return [...now, ...earlier];
}

function withFewNames(statement: Located): Located {
  const fields = Object.entries(statement).map(([key, value]) =>
    Array.isArray(value) && value.length > MOST_NAMES
      ? [key, [...value.slice(0, MOST_NAMES), `and ${decimal(value.length - MOST_NAMES)} more`]]
      : [key, value],
  );
  return Object.fromEntries(fields);
}

/** In the language's own words, so that no kind of statement can be forgotten. */
function statementsOf(feeder: Feeder, isWanted: (keyword: StudyKeyword) => boolean): string[] {
  const writer: Writer = { system: feeder.system, conductors: new Map(), name: String, unitsOf: () => undefined };
  const all = STUDY_FIELDS.filter(({ keyword }) => isWanted(keyword)).flatMap((field) =>
    [feeder[field.name] ?? []].flat().flatMap((statement) => {
      const words = field.write(withFewNames(statement), writer);
      const remark = 'isDefault' in statement ? ' (the default)' : '';
      return words ? joined(joined(field.keyword, field.subject), words) + remark : [];
    }),
  );
  const others = all.length - MOST_STATEMENTS;
  return others > 0 ? [...all.slice(0, MOST_STATEMENTS), `and ${counted(others, 'more statement')}`] : all;
}

function ratingLine({ branches }: Feeder): string {
  const rated = branches.filter(({ rating }) => rating).length;
  if (rated === 0) return 'No branch has a rating, so overloads are not checked.';
  return `${decimal(rated)} of ${counted(branches.length, 'branch', 'branches')} may carry no more than their rating.`;
}

function networkLine({ system, branches, loads, capacitors, pvs, batteries, generators = [] }: Feeder): string {
  const counts = [
    counted(branches.length, 'branch', 'branches'),
    counted(loads.length, 'load'),
    counted(capacitors.length, 'capacitor'),
    counted(pvs.length, 'PV plant'),
    counted(batteries.length, 'battery', 'batteries'),
    counted(generators.length, 'generator'),
  ];
  return [system, ...counts.filter((text) => !text.startsWith('0 '))].join(', ');
}

function objectiveLines({ objective }: Feeder): string[] {
  const terms = OBJECTIVE_TERMS.filter((term) => objective.weights[term]);
  const meanings = terms.map((term) => (terms.length > 1 ? `${term}: ${TERMS[term]}` : TERMS[term]));
  return [`minimize ${formulaOf(objective)}`, ...meanings];
}

function baselineLine(feeder: Feeder): string {
  const { explanation } = baselineOf(feeder);
  return explanation ?? 'Present is the feeder at the taps, capacitor steps and outputs that its files state.';
}

function valueText(value: unknown): string {
  if (Array.isArray(value)) return value.map(valueText).join(', ');
  if (typeof value !== 'object' || value === null)
    return typeof value === 'boolean' ? (value ? 'yes' : 'no') : `${value}`;
  const parts = Object.entries(value).map(([key, each]) => [key, valueText(each)]);
  return parts.flatMap(([key, text]) => (text ? `${key} ${text}` : [])).join(', ');
}

function optionLines(options: object = {}): string[] {
  const words = (name: string): string => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return Object.entries(options).flatMap(([name, value]) =>
    valueText(value) ? `${words(name)}: ${valueText(value)}` : [],
  );
}

export function termsOf({ feeder, options, provenance }: Recorded, own: OwnTerms = {}): Term[] {
  const { periods, hours } = feeder.horizon;
  const step = hours < 1 ? `${Number((60 * hours).toPrecision(6))} min` : `${hours} h`;
  const terms: Term[] = [
    ['Network', [networkLine(feeder)]],
    ['Periods', [own.periods ?? `${counted(periods, 'period')} of ${step}`]],
    ['Limits', [...statementsOf(feeder, (keyword) => !TOLD_APART.includes(keyword)), ratingLine(feeder)]],
    ['Limits left out', (feeder.droppedLimits ?? []).map(({ what }) => what)],
    ['Held', statementsOf(feeder, (keyword) => keyword === 'hold')],
    ['Objective', own.objective ? [own.objective] : objectiveLines(feeder)],
    ['Baseline', [baselineLine(feeder)]],
    ['Added by --with', [...(provenance?.statements ?? [])]],
    ['Options', optionLines(options)],
  ];
  return terms.filter(([, lines]) => lines.length > 0);
}
