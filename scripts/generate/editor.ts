// The files that an editor reads without the language server.
import type { Snippet } from '../../server/src/network/schema/property.js';
import { STATEMENTS } from '../../server/src/language/vocabulary/statements.js';

export { textMateGrammar } from './textmate.js';

export function snippets(): Record<string, Snippet> {
  return Object.fromEntries(Object.values(STATEMENTS).flatMap((statement) => Object.entries(statement.snippets)));
}
