import type { Change } from '../../diagnostics/limit-problem.js';
import type { Branch, Feeder, Located, VoltageLimit } from '../../network/feeder.js';
import { FREE_VOLTAGE } from '../core/tolerances.js';
import type { Constraint, Terms } from './constraints.js';

/** More than any feeder carries. Removing a limit on named sources would put them under the general one. */
const UNLIMITED_KW = 1e9;
/** The changes that bring new statements. */
const ADDITIONS: Change['kind'][] = ['exception', 'allow', 'limit', 'regulator', 'capacitor'];

/** The changes that write these terms. Both sides of a limit make one change. */
export function changesFor(eased: Terms): Change[] {
  const bands = new Map<VoltageLimit, Change & { kind: 'band' }>();
  const caps: Change[] = [];
  for (const [{ requirement }, value] of eased) {
    if (requirement.kind === 'rating') {
      caps.push({ kind: 'rating', element: requirement.branch, rating: { value, unit: requirement.unit } });
      continue;
    }
    if (requirement.kind === 'exchange') {
      caps.push({ kind: 'grid', element: requirement.limit, direction: requirement.direction, value });
      continue;
    }
    const { limit } = requirement;
    const band = bands.get(limit) ?? { kind: 'band', element: limit, lowPu: limit.lowPu, highPu: limit.highPu };
    bands.set(limit, { ...band, [requirement.kind === 'low' ? 'lowPu' : 'highPu']: value });
  }
  return [...bands.values(), ...caps];
}

/** The feeder as its text would read after the changes, of which at most one edits each element. */
export function withChanges(feeder: Feeder, changes: readonly Change[]): Feeder {
  const edits = changes.filter(({ kind }) => !ADDITIONS.includes(kind));
  const limits = changes.flatMap((change) => ('limit' in change ? [change.limit] : []));
  const capacitors = changes.flatMap((change) => (change.kind === 'capacitor' ? [change.capacitor] : []));
  const regulators = changes.filter((change) => change.kind === 'regulator');
  const behindRegulator = (branch: Branch): Branch[] => {
    const added = regulators.find(({ element }) => element.name === branch.name);
    return added ? [...added.units, { ...branch, [added.end]: added.units[0].to }] : [branch];
  };
  const changeTo = new Map<Located, Change>(edits.map((change) => [change.element, change]));
  const changed = <Item extends Located>(items: Item[]): Item[] =>
    items.map((item) => {
      const change = changeTo.get(item);
      return change ? { ...item, ...fieldsOf(change) } : item;
    });
  return {
    ...feeder,
    ...(changes.some(({ kind }) => kind === 'allow') && { allowExistingViolations: {} }),
    voltageLimits: [...changed(feeder.voltageLimits), ...limits],
    moveLimits: changed(feeder.moveLimits),
    switchingLimits: changed(feeder.switchingLimits ?? []),
    importLimits: changed(feeder.importLimits ?? []),
    exportLimits: changed(feeder.exportLimits ?? []),
    branches: changed(feeder.branches).flatMap(behindRegulator),
    capacitors: [...changed(feeder.capacitors), ...capacitors],
    pvs: changed(feeder.pvs),
    batteries: changed(feeder.batteries),
    generators: changed(feeder.generators ?? []),
  };
}

/** The feeder with these terms for its limits. The constraints that they leave out are dropped. */
export function feederUnder(feeder: Feeder, constraints: readonly Constraint[], terms: Terms): Feeder {
  const values = new Map(terms);
  const unrated = new Set<string>();
  for (const constraint of constraints.filter((each) => !terms.has(each))) {
    const { requirement } = constraint;
    if (requirement.kind === 'rating') unrated.add(requirement.branch.name);
    else if (requirement.kind === 'exchange') values.set(constraint, UNLIMITED_KW);
    else if (requirement.kind === 'low') values.set(constraint, Math.min(requirement.value, FREE_VOLTAGE.low));
    else values.set(constraint, Math.max(requirement.value, FREE_VOLTAGE.high));
  }
  const changed = withChanges(feeder, changesFor(values));
  const branches = changed.branches.map((each) => (unrated.has(each.name) ? { ...each, rating: undefined } : each));
  return { ...changed, branches };
}

function fieldsOf(change: Change): object {
  if (change.kind === 'grid') return { value: change.value };
  if (change.kind === 'moves') return { moves: change.moves };
  const { kind, element, ...fields } = change;
  if (kind !== 'taps' && kind !== 'unfix') return fields;
  const own = kind === 'taps' ? fields : { fixed: false };
  return 'tapChanger' in element ? { tapChanger: { ...element.tapChanger, ...own } } : own;
}
