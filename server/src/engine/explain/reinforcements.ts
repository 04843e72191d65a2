// New equipment that would meet the limits as they are written. None is offered before a power flow of every period has.
import type { Change } from '../../diagnostics/limit-problem.js';
import type { Breach } from '../../diagnostics/limit-violated.js';
import type { Feeder } from '../../network/feeder.js';
import type { Period } from '../core/result.js';
import type { Setpoint } from '../core/setpoint.js';
import { withSettings } from '../core/settings.js';
import { evaluatorOf } from '../evaluator-of.js';
import { patternSearch } from '../search/pattern-search.js';
import { flowsIn, Scorer, type Score } from '../search/scorer.js';
import { withChanges } from './changes.js';
import { Sites } from './reinforcement-sites.js';

/** For each kind of equipment, the most voltages that are worked out: a second or two's. */
const WORK = 1.5e6;
/** Setting up a feeder's power flow costs about as much as solving it so many times. */
const SETUP_FLOWS = 20;

export interface ReinforcementRequest {
  nearest: readonly Period[];
  /** The breach that the equipment is placed for. */
  breach: Breach;
  /** Changes that go with it, for the limits that it cannot mend. */
  beside: readonly Change[];
  shouldStop: () => boolean;
}

/** At most one remedy with a regulator, and one with the smallest capacitor that was found to do. */
export function reinforcementsFor(feeder: Feeder, request: ReinforcementRequest): Change[][] {
  const { nearest, breach, beside, shouldStop } = request;
  if (shouldStop()) return [];
  const sites = new Sites(feeder, breach, nearest[breach.period]);
  const withRegulator = trialsOf(feeder, request);
  const regulator = sites.regulators().find((change) => withRegulator(change) === 0);
  const capacitor = smallestOf(sites.capacitors(), trialsOf(feeder, request));
  return [regulator, capacitor].flatMap((change) => (change ? [[change, ...beside]] : []));
}

/** Tries each size at every site. A site is given up once a larger bank there does no better. */
function smallestOf(sites: readonly Change[][], excessWith: (change: Change) => number): Change | undefined {
  let open = sites.map((sizes) => ({ sizes, excess: Infinity }));
  for (let size = 0; open.length > 0 && size < sites[0].length; size++) {
    const improving: typeof open = [];
    for (const { sizes, excess: before } of open) {
      const excess = excessWith(sizes[size]);
      if (excess === 0) return sizes[size];
      if (excess < before) improving.push({ sizes, excess });
    }
    open = improving;
  }
  return undefined;
}

/** Gives the excess that is left with a piece of equipment: 0 if the limits are met, and Infinity once the work is spent. */
function trialsOf(
  feeder: Feeder,
  { nearest, breach, beside, shouldStop }: ReinforcementRequest,
): (change: Change) => number {
  let flowsLeft: number | undefined;
  return (change) => {
    if ((flowsLeft ?? Infinity) < nearest.length || shouldStop()) return Infinity;
    const evaluator = evaluatorOf(withChanges(feeder, [change, ...beside]));
    const scorer = new Scorer(evaluator, (flowsLeft ?? flowsIn(WORK, evaluator.flow)) - SETUP_FLOWS, shouldStop);
    const excess = leastExcess(scorer, change, nearest, breach.period);
    flowsLeft = scorer.flowsLeft;
    return excess;
  };
}

/** From the nearest settings: the new equipment moves first, and then every tap and capacitor. Inverters stay. */
function leastExcess(scorer: Scorer, change: Change, nearest: readonly Period[], worstPeriod: number): number {
  const { evaluator } = scorer;
  const { controls } = evaluator.devices;
  const elements: unknown[] =
    change.kind === 'regulator' ? change.units : change.kind === 'capacitor' ? [change.capacitor] : [];
  const movable = [...controls.keys()].filter((c) => controls[c].low < controls[c].high);
  const added = movable.filter((c) => elements.includes(controls[c].element));
  const schedule: Setpoint[] = [];
  for (const t of new Set([worstPeriod, ...nearest.keys()])) {
    const scoreOf = (setpoint: Setpoint): Score => ({ excess: scorer.ofPeriod(t, setpoint).excess, objective: 0 });
    const from = (start: Setpoint, free: readonly number[]): Setpoint =>
      patternSearch(controls, free, start, scoreOf, ({ excess }) => excess === 0);
    const start = withSettings(evaluator.devices, evaluator.present(t), nearest[t]);
    // A capacitor may help only once the regulators have made room for it, which no single step shows.
    if (change.kind === 'capacitor' && nearest[t].violations.length > 0) for (const c of added) start.positions[c] = 1;
    schedule[t] =
      change.kind === 'capacitor'
        ? from(
            start,
            movable.filter((c) => !added.includes(c)),
          )
        : from(from(start, added), movable);
    const { excess } = scoreOf(schedule[t]);
    if (excess > 0) return excess;
  }
  return scorer.ofSchedule(schedule).excess;
}
