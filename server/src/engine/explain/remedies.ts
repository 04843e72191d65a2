// Changes to the text that clear a problem. None is offered before the engine has found a schedule under it.
import { statementOf } from '../../diagnostics/limit-infeasible.js';
import type { Change, DeviceState } from '../../diagnostics/limit-problem.js';
import { ratioAt, tapChangerOf, type Branch, type Feeder } from '../../network/feeder.js';
import { holdsOn } from '../../network/study/hold.js';
import { budgetsOf, withoutBudgets } from '../core/controls.js';
import type { Setpoint } from '../core/setpoint.js';
import { raiseBudgets } from './budgets.js';
import { changesFor, withChanges } from './changes.js';
import { asWritten, without, type Terms } from './constraints.js';
import { tryFeeder } from './horizon.js';
import { nearestValue } from './nearest-value.js';
import type { Case, Shortfalls } from './shortfalls.js';
import type { Trials } from './trials.js';

const MOST_ALTERNATIVES = 2;
const MOST_EXTRA_TAPS = 32;
/** The reader doubts a ratio outside these. */
const RATIOS = { least: 0.6, most: 1.4 };

export class Remedies {
  /** The trials are of the feeder without its move budgets. */
  constructor(
    private readonly feeder: Feeder,
    private readonly trials: Trials,
  ) {}

  /** For each case. */
  async for(shortfalls: Shortfalls): Promise<Change[][][]> {
    const { cases, kept, eased } = shortfalls;
    const all = await this.forAll(shortfalls);
    if (cases.length === 1) return [await this.withAlternatives(cases[0], kept, all)];
    // Each of several problems is cleared by its own change, as that was met beside all the constraints that are kept.
    const changes = changesFor(eased);
    return cases.map(({ constraint }) => {
      const own = changes.filter(({ element }) => element === statementOf(constraint.requirement));
      return changes.length > 1 && own.length > 0 && (all.length > 0 || this.trials.workBudget.sufficed)
        ? [own, ...all]
        : all;
    });
  }

  /** The one remedy that eases every limit, unless it cannot be verified. */
  async forAll({ cases, eased, hasSchedule }: Shortfalls): Promise<Change[][]> {
    const changes = changesFor(eased);
    const isVerified = hasSchedule && budgetsOf(this.feeder).length === 0;
    const whole = isVerified ? changes : await this.verified(changes, cases.at(-1)?.setpoint);
    return whole ? [whole] : [];
  }

  private async withAlternatives(found: Case, kept: Terms, own: Change[][]): Promise<Change[][]> {
    const { constraint, devices, blockers, setpoint } = found;
    const fixed = devices.filter(({ end }) => end === 'fixed').slice(0, MOST_ALTERNATIVES);
    const candidates: Change[][] = fixed.map(({ element }) => {
      const holds = holdsOn(this.feeder, element.name);
      return [{ kind: 'unfix', element, ...(holds.length > 0 && { holds }) }];
    });
    candidates.push(await this.longerRanges(devices, setpoint));
    for (const blocker of blockers.slice(0, MOST_ALTERNATIVES)) {
      const held = new Map([...without(kept, [blocker]), ...asWritten([constraint])]);
      const nearest = await nearestValue(this.trials, held, blocker);
      if (nearest) candidates.push(changesFor(new Map([[blocker, nearest.value]])));
    }
    const remedies = [...own];
    for (const changes of candidates) {
      const remedy = await this.verified(changes, setpoint);
      if (remedy) remedies.push(remedy);
    }
    const subject = statementOf(constraint.requirement);
    const widening = ([change]: Change[]): number =>
      change.kind === 'band' && change.element === subject ? change.highPu - change.lowPu : Number.MAX_VALUE;
    return remedies.sort((a, b) => widening(a) - widening(b));
  }

  private longerRanges(devices: readonly DeviceState[], hint?: Setpoint): Promise<Change[]> {
    return fewestExtraTaps(devices, (changes) => this.isMet(changes, hint));
  }

  /** Leaves the move budgets aside. */
  private async isMet(changes: readonly Change[], hint?: Setpoint): Promise<boolean> {
    const { tree, workBudget } = this.trials;
    return (await tryFeeder(withChanges(tree.feeder, changes), workBudget, hint)).verdict === 'met';
  }

  /** The changes, with any move budget that must rise with them. Undefined unless they then give a schedule. */
  private async verified(changes: Change[], hint?: Setpoint): Promise<Change[] | undefined> {
    if (changes.length === 0) return undefined;
    const { workBudget } = this.trials;
    const changed = withChanges(this.feeder, changes);
    const { verdict } = await tryFeeder(changed, workBudget, hint);
    if (verdict === 'met') return changes;
    if (budgetsOf(changed).length === 0) return undefined;
    const free = await tryFeeder(withoutBudgets(changed), workBudget, hint);
    if (free.verdict !== 'met') return undefined;
    return [...changes, ...(await raiseBudgets(changed, free, workBudget)).changes];
  }
}

/** On the nearest regulator that is used up, or else on all that are. */
export async function fewestExtraTaps(
  devices: readonly DeviceState[],
  isMet: (changes: readonly Change[]) => boolean | Promise<boolean>,
): Promise<Change[]> {
  const usedUp = devices.filter(({ kind, end }) => kind === 'tap' && (end === 'top' || end === 'bottom'));
  for (const some of usedUp.length > 1 ? [usedUp.slice(-1), usedUp] : [usedUp]) {
    const longerBy = (taps: number): Change[] => some.flatMap((device) => extended(device, taps));
    if (longerBy(MOST_EXTRA_TAPS).length === 0 || !(await isMet(longerBy(MOST_EXTRA_TAPS)))) continue;
    let [short, enough] = [0, MOST_EXTRA_TAPS];
    while (short + 1 < enough) {
      const taps = (short + enough) >> 1;
      if (await isMet(longerBy(taps))) enough = taps;
      else short = taps;
    }
    return longerBy(enough);
  }
  return [];
}

function extended(device: DeviceState, taps: number): Change[] {
  const { end } = device;
  const element = device.element as Branch;
  const changer = tapChangerOf(element);
  if (!changer) return [];
  const { low, high } = changer;
  const isSound = (position: number): boolean => {
    const ratio = ratioAt(changer, position);
    return RATIOS.least <= ratio && ratio <= RATIOS.most;
  };
  const [start, way] = end === 'top' ? [high, 1] : [low, -1];
  while (taps > 0 && !isSound(start + way * taps)) taps--;
  if (taps === 0) return [];
  return [{ kind: 'taps', element, ...(end === 'top' ? { low, high: high + taps } : { low: low - taps, high }) }];
}
