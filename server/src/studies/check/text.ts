import { hasErrors } from '../../diagnostics/diagnostic.js';
import type { Subject } from '../../present/terminal/overview.js';
import { harmless } from '../../present/terminal/text.js';
import type { CheckResult } from './types.js';

/** The diagnostics are printed before it, and errors need nothing added. */
export function checkReport({ file, feeder }: Subject, { diagnostics }: CheckResult): string[] {
  if (hasErrors(diagnostics)) return [];
  const isOpen = diagnostics.some(({ code }) => code === 'limit-undecided' || code === 'limit-unmet');
  const allowing = feeder.allowExistingViolations ? ' beyond the existing violations, which are allowed' : '';
  return [
    harmless(
      `${file}: no errors found${allowing}${isOpen ? ', but it is not decided whether the limits can be met' : ''}`,
    ),
  ];
}
