// What is asked of the network: its header, horizon, limits and objective.
import {
  OBJECTIVE_TERMS,
  type Feeder,
  type Horizon,
  type MoveLimit,
  type Objective,
  type VoltageLimit,
} from '../../network/feeder.js';
import { CAPACITY } from '../capacity.js';
import type { Header, Limit, Minimize } from '../generated/ast.js';
import { listOf, quote } from '../problems.js';
import { placeOf } from '../syntax/places.js';
import { readName } from '../syntax/text.js';
import type { Entry } from './entry.js';
import { readFinite, readQuantity } from './quantities.js';

const BAND = { type: 'range', dimensions: ['perUnit'], bound: 'not negative' } as const;
const MOVES = { type: 'number', whole: true, bound: 'not negative' } as const;

/** Of a statement that a file may have once, the one that holds: an including file overrides what it includes. */
export function prevailing<Kind extends Entry>(entries: readonly Kind[]): Kind | undefined {
  const firstInFile = new Map<string | undefined, Kind>();
  let holds: Kind | undefined;
  for (const entry of entries) {
    const first = firstInFile.get(entry.file);
    if (first) {
      const message = `A file has one ${quote(entry.keyword)} statement, and this one has it on line ${first.place.line}.`;
      const related = [{ ...first.place, message: 'The first one.' }];
      entry.problems.add('statement-repeated', entry.placeOfPart('keyword'), message, { related });
      continue;
    }
    firstInFile.set(entry.file, entry);
    if (!holds || entry.depth <= holds.depth) holds = entry;
  }
  return holds;
}

export function buildHeader(entries: readonly Entry<Header>[]): Pick<Feeder, 'title' | 'system'> {
  const titled = [prevailing(entries), ...entries].find((entry) => entry?.node.title !== undefined);
  const stating = entries.filter((entry) => entry.text('system') !== undefined);
  const system = stating.at(0)?.text('system');
  for (const entry of stating) {
    if (entry.text('system') !== system && entry.file !== stating[0].file) {
      const related = [{ ...stating[0].placeOfProperty('system'), message: 'The other system.' }];
      entry.report('system-conflict', 'system', `Another file of this feeder has system=${system}.`, { related });
    }
  }
  return {
    ...(titled && { title: titled.name('title') }),
    system: system === 'single-phase' || system === 'unbalanced' ? system : 'balanced',
  };
}

export function buildHorizon(entry: Entry): Horizon {
  let periods = entry.number('periods');
  if (periods > CAPACITY.periods) {
    entry.report('too-large', 'periods', `A horizon has at most ${CAPACITY.periods.toLocaleString('en')} periods.`);
    periods = NaN;
  }
  return { periods, hours: entry.optional('step') ?? 1 };
}

export function buildVoltageLimit(entry: Entry<Limit>): VoltageLimit {
  const { node, problems } = entry;
  const band = readQuantity('A voltage limit', node, BAND, (part) => entry.placeOfPart(part), problems);
  const { value: lowPu, high: highPu = NaN } = band;
  if (highPu === 0) {
    problems.add('value-out-of-range', entry.placeOfPart('high'), 'The upper limit must be greater than 0.');
  } else if (lowPu > 1.5 || highPu < 0.5) {
    const message = `A band of ${lowPu}..${highPu} pu is far from 1 pu. Check the unit.`;
    problems.add('value-suspicious', entry.placeOfPart('unit'), message);
  }
  return { lowPu, highPu, at: node.loads ? 'loads' : node.preposition ? node.targets.map(readName) : 'all' };
}

export function buildMoveLimit(entry: Entry<Limit>): MoveLimit {
  const { node, problems } = entry;
  const moves = readQuantity('A limit on moves', node, MOVES, (part) => entry.placeOfPart(part), problems).value;
  return { moves, on: node.preposition ? node.targets.map(readName) : undefined };
}

export function buildObjective({ node, file, problems }: Entry<Minimize>): Objective {
  const weights: Objective['weights'] = {};
  for (const [index, term] of node.terms.entries()) {
    const isNumber = (factor: string): boolean => /^[-+−–‐‑‒]?\.?\d/.test(factor);
    const words = term.factors.filter((factor) => !isNumber(factor));
    if (words.length !== 1 || term.factors.length > 2) {
      const message = `A term is one of ${listOf(OBJECTIVE_TERMS, 'or')}, with an optional weight: 0.2 * moves.`;
      if (!node.stray) problems.add('statement-malformed', placeOf(term, file), message);
      continue;
    }
    const typed = term.factors.find(isNumber) ?? '1';
    const sign = index === 0 || node.operators[index - 1] === '+' ? 1 : -1;
    const weight =
      sign * readFinite(typed, () => placeOf(term, file, 'factors', term.factors.indexOf(typed)), problems);
    const name = OBJECTIVE_TERMS.find((known) => known === words[0].toLowerCase());
    if (!name) {
      const place = placeOf(term, file, 'factors', term.factors.indexOf(words[0]));
      const advice = `The terms are ${listOf(OBJECTIVE_TERMS)}.`;
      const likely =
        OBJECTIVE_TERMS.find((known) => known.startsWith(words[0].toLowerCase())) ??
        problems.likely(words[0], OBJECTIVE_TERMS);
      problems.suggest('term-unknown', place, `${quote(words[0])} cannot be minimised.`, likely, advice);
    } else if (weight < 0) {
      problems.add('weight-negative', placeOf(term, file), `The weight of ${quote(name)} may not be negative.`);
    } else {
      weights[name] = (weights[name] ?? 0) + weight;
    }
  }
  return { weights };
}
