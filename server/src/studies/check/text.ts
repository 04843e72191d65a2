import { hasErrors } from '../../diagnostics/diagnostic.js';
import type { Subject } from '../../present/terminal/overview.js';
import { harmless } from '../../present/terminal/text.js';
import type { CheckResult } from './types.js';

/** The diagnostics are printed before it, and errors need nothing added. */
export function checkReport({ file }: Subject, { diagnostics }: CheckResult): string[] {
  if (hasErrors(diagnostics)) return [];
  const isOpen = diagnostics.some(({ code }) => code === 'limit-undecided' || code === 'limit-unmet');
  return [harmless(`${file}: no errors found${isOpen ? ', but it is not decided whether the limits can be met' : ''}`)];
}
