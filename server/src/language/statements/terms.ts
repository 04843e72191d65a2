// The weighted sum of a `minimize` statement.
import type { Minimize } from '../generated/ast.js';
import { listOf, quote } from '../problems.js';
import { placeOf } from '../syntax/places.js';
import type { Entry } from './entry.js';
import { readFinite } from './quantities.js';

export function readWeights<Term extends string>(
  { node, file, problems }: Entry<Minimize>,
  terms: readonly Term[],
): Partial<Record<Term, number>> {
  const weights: Partial<Record<Term, number>> = {};
  for (const [index, term] of node.terms.entries()) {
    const isNumber = (factor: string): boolean => /^[-+−–‐‑‒]?\.?\d/.test(factor);
    const words = term.factors.filter((factor) => !isNumber(factor));
    if (words.length !== 1 || term.factors.length > 2) {
      const message = `A term is one of ${listOf(terms, 'or')}, with an optional weight: 0.2 * moves.`;
      if (!node.stray) problems.add('statement-malformed', placeOf(term, file), message);
      continue;
    }
    const typed = term.factors.find(isNumber) ?? '1';
    const sign = index === 0 || node.operators[index - 1] === '+' ? 1 : -1;
    const weight =
      sign * readFinite(typed, () => placeOf(term, file, 'factors', term.factors.indexOf(typed)), problems);
    const name = terms.find((known) => known === words[0].toLowerCase());
    if (!name) {
      const place = placeOf(term, file, 'factors', term.factors.indexOf(words[0]));
      const advice = `The terms are ${listOf(terms)}.`;
      const likely =
        terms.find((known) => known.startsWith(words[0].toLowerCase())) ?? problems.likely(words[0], terms);
      problems.suggest('term-unknown', place, `${quote(words[0])} cannot be minimised.`, likely, advice);
    } else if (weight < 0) {
      problems.add('weight-negative', placeOf(term, file), `The weight of ${quote(name)} may not be negative.`);
    } else {
      weights[name] = (weights[name] ?? 0) + weight;
    }
  }
  return weights;
}
