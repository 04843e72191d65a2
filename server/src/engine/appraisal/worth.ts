// What each change is worth. Changes act on one another, so each is tried both as the first and as the last.
import type { Score, Scorer } from '../search/scorer.js';
import { withSettingsOf, type Schedule, type Settable } from './changes.js';
import type { ChangeWorth, Worth } from './types.js';

/** Undefined if the scorer runs out. */
export function worthOfChanges(
  scorer: Scorer,
  changed: readonly Settable[],
  answer: Schedule,
  today: Schedule,
): ChangeWorth[] | undefined {
  if (2 * (changed.length + 1) * answer.length > scorer.flowsLeft) return undefined;
  const [before, after] = [today, answer].map((schedule) => scorer.ofSchedule(schedule));
  const changes = changed.map((settable): ChangeWorth => {
    const alone = scorer.ofSchedule(withSettingsOf([settable], answer, today));
    const undone = scorer.ofSchedule(withSettingsOf([settable], today, answer));
    const { kind, name } = settable;
    return { kind, name, alone: worthOf(before, alone, alone), undone: worthOf(undone, after, undone) };
  });
  const rank = ({ alone, undone }: ChangeWorth): number => undone?.saving ?? alone?.saving ?? Number.MAX_VALUE;
  return scorer.ranOut ? undefined : changes.sort((a, b) => rank(b) - rank(a));
}

function worthOf(without: Score, withIt: Score, tried: Score): Worth | null {
  const saving = without.objective - withIt.objective;
  return Number.isFinite(saving) ? { saving, meetsLimits: tried.excess === 0 } : null;
}
