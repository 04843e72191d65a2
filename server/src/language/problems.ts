import { distance } from 'fastest-levenshtein';
import type { Diagnostic, RelatedPlace } from '../diagnostics/diagnostic.js';
import type { Place } from '../network/place.js';
import { quote } from '../network/schema/wording.js';
import { CAPACITY } from './capacity.js';
import { CODES, type Code } from '../diagnostics/codes.js';
import type { ImportedModel } from './imported/model.js';

export { figure, listOf, quote } from '../network/schema/wording.js';

export interface Problem extends Diagnostic {
  /** Text that likely belongs in place of the marked text. */
  replacement?: string;
}

export interface Details {
  replacement?: string;
  related?: RelatedPlace[];
}

/** Bounds the work spent on guessing names, which would otherwise grow with errors × names. */
const MOST_COMPARISONS = 2_000_000;

export class Problems {
  readonly listed: Problem[] = [];
  /** Those in which a problem may lie. */
  readonly models: ImportedModel[] = [];
  errors = 0;
  unlisted = 0;
  private others = 0;
  private comparisons = 0;

  add(code: Code, place: Place, message: string, { replacement, related }: Details = {}): void {
    const severity = CODES[code];
    const stated: Problem = { severity, code, message, ...place };
    if (replacement !== undefined) stated.replacement = replacement;
    if (related?.length) stated.related = related;
    const model = this.models.find((each) => each.has(place));
    const problem = model ? model.reworded(stated, place) : stated;
    if (!problem) return;
    // Counted apart, so that no number of warnings can crowd out an error.
    const count = severity === 'error' ? ++this.errors : ++this.others;
    if (count > CAPACITY.diagnostics) this.unlisted++;
    else this.listed.push(problem);
  }

  /** Adds "Did you mean …?" where there is a likely replacement. */
  suggest(code: Code, place: Place, message: string, replacement: string | undefined, otherwise = ''): void {
    const advice = replacement === undefined ? otherwise : `Did you mean ${quote(replacement)}?`;
    this.add(code, place, `${message} ${advice}`.trimEnd(), { replacement });
  }

  /** The candidate that the word is most likely a slip for. */
  likely(word: string, candidates: Iterable<string>): string | undefined {
    const lower = word.toLowerCase();
    const letters = sorted(lower);
    let best: string | undefined;
    let least = word.length < 2 ? 1 : word.length < 6 ? 2 : 3;
    for (const candidate of candidates) {
      if (++this.comparisons > MOST_COMPARISONS) break;
      if (Math.abs(candidate.length - word.length) > 2) continue;
      const other = candidate.toLowerCase();
      let slips = distance(lower, other);
      if (slips === 2 && sorted(other) === letters) slips = 1;
      if (slips < least) [best, least] = [candidate, slips];
    }
    return best;
  }
}

function sorted(word: string): string {
  return [...word].sort().join('');
}
