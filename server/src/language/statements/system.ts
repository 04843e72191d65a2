// The `feeder` statement, and what only an unbalanced feeder may say.
import { DEFAULT_HERTZ } from '../../network/devices/conductor.js';
import type { Feeder } from '../../network/feeder.js';
import type { Gathering } from '../gather.js';
import type { Header } from '../generated/ast.js';
import { quote } from '../problems.js';
import { propertySpec } from '../vocabulary/statements.js';
import type { Entry } from './entry.js';
import { prevailing } from './prevailing.js';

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

/**
 * The system by which to read the rest. Phases in a balanced file get one error, and the file is then read as
 * unbalanced, so that regulators side by side are not also called a loop.
 */
export function systemToRead(gathering: Gathering, stated: Feeder['system']): Feeder['system'] {
  if (stated === 'unbalanced') return stated;
  const uses = gathering.entries.flatMap((entry) => unbalancedUse(entry) ?? []);
  if (uses.length === 0) return stated;
  const isInDoubt = gathering.of('Header').some((header) => header.has('system') && !header.text('system'));
  if (!isInDoubt && !gathering.mayHold('feeder')) {
    const [{ entry, key, what }] = uses;
    const others =
      uses.length > 1
        ? ` ${uses.length - 1} more ${uses.length > 2 ? 'statements need' : 'statement needs'} it too.`
        : '';
    const advice =
      stated === 'balanced'
        ? "Put system=unbalanced in the 'feeder' statement."
        : 'That takes system=unbalanced, with base voltages line to line.';
    entry.report('unbalanced-only', key, `${what} is only for unbalanced feeders. ${advice}${others}`);
  }
  return 'unbalanced';
}

function unbalancedUse(entry: Entry): { entry: Entry; key: string; what: string } | undefined {
  for (const { key, syntax } of entry.values) {
    const spec = propertySpec(entry.keyword, key);
    // A value may stand in for a misspelt key, which has its own error.
    if (spec?.unbalanced && syntax.key.toLowerCase() === key) return { entry, key, what: quote(key) };
    if (spec?.type === 'number' && spec.orList && syntax.list) return { entry, key, what: 'A matrix' };
  }
  return undefined;
}

/** An including file overrides what it includes. */
export function hertzOf(headers: readonly Entry[]): number {
  const stating = headers.filter((header) => header.has('frequency')).sort((a, b) => a.depth - b.depth);
  return stating.at(0)?.number('frequency') ?? DEFAULT_HERTZ;
}
