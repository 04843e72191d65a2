import type { Violation } from '../engine/core/result.js';
import type { Diagnostic } from './diagnostic.js';
import { excessOf } from './limit-violated.js';
import { listed } from './phrases.js';

/** The note names so many. The diagnostic's `buses` has them all. */
const MOST_NAMED = 30;

/** With every bus at which the nearest settings break the limit, the worst first. */
export function withFailingBuses(diagnostic: Diagnostic, violations: readonly Violation[]): Diagnostic {
  const voltages = violations.filter((each) => each.kind === 'voltage').sort((a, b) => excessOf(b) - excessOf(a));
  const failing = [...new Set(voltages.map(({ bus }) => bus))];
  if (failing.length < 2) return diagnostic;
  const { file, line, column, endLine, endColumn, buses = [], related = [] } = diagnostic;
  const names = [
    ...failing.slice(0, MOST_NAMED),
    ...(failing.length > MOST_NAMED ? [`${failing.length - MOST_NAMED} more`] : []),
  ];
  const message = `At the nearest settings, ${failing.length} buses fail: ${listed(names)}.`;
  const note = { ...(file !== undefined && { file }), line, column, endLine, endColumn, message };
  return { ...diagnostic, buses: [...new Set([...buses, ...failing])], related: [note, ...related] };
}
