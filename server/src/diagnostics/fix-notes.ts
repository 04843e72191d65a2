// Outside the editor's text, a fix is a note on the statement that it would change.
import type { Finding } from '../engine/explain/check-limits.js';
import { FIX_PREFIX, type Diagnostic, type RelatedPlace } from './diagnostic.js';
import type { Change } from './limit-problem.js';
import { statementChangedBy } from './limit-remedy.js';
import { placeOf } from './phrases.js';

/** A note whose fix the panel can apply. The changes are no part of the published result. */
export interface FixNote extends RelatedPlace {
  changes: Change[];
}

export function isFixNote(note: RelatedPlace): note is FixNote {
  return 'changes' in note;
}

/** A fix that serves several findings is said once, on the first. */
export function withFixesAsNotes(findings: readonly Finding[], keepsChanges = false): Diagnostic[] {
  const said = new Set<string>();
  return findings.map(({ diagnostic, fixes }) => {
    const notes = fixes.flatMap(({ inFull, changes }) => {
      const key = JSON.stringify(changes.map((change) => (change.kind === 'allow' ? change.kind : change)));
      if (said.has(key)) return [];
      said.add(key);
      return {
        ...placeOf(statementChangedBy(changes[0])),
        message: `${FIX_PREFIX}${inFull}.`,
        ...(keepsChanges && { changes }),
      };
    });
    return notes.length > 0 ? { ...diagnostic, related: [...notes, ...(diagnostic.related ?? [])] } : diagnostic;
  });
}

export function withoutChanges({ related, ...diagnostic }: Diagnostic): Diagnostic {
  const plain = ({ changes, ...note }: Partial<FixNote> & RelatedPlace): RelatedPlace => note;
  return related ? { ...diagnostic, related: related.map(plain) } : diagnostic;
}
