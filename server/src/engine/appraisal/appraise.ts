// What an answer's changes are worth, which of them would do, and how far the load may move. All by power flow.
import type { Evaluator } from '../core/evaluator.js';
import type { Period, Settings, SolveResult } from '../core/result.js';
import { withSettings } from '../core/settings.js';
import { replay } from '../core/verdict.js';
import { isBalanced } from '../plan-for.js';
import { flowsIn, Scorer } from '../search/scorer.js';
import { changedAmong, settablesOf, todayOf, type Schedule, type Settable } from './changes.js';
import { fewestChanges } from './fewest.js';
import { flowsForLoadRange, loadRangeOf } from './load-range.js';
import { DEFAULT_WITHIN, type AppraisalOptions, type ChangeWorth, type Fewest, type LoadRange } from './types.js';
import { unlimitedBuses } from './unlimited.js';
import { worthOfChanges } from './worth.js';

/**
 * `work` is the most voltages that each part works out: about a second's, or half a minute's. The search for the
 * fewest changes is held to a count of power flows too, so that it is short beside even the quickest solve.
 */
const EFFORTS = {
  quick: { work: 1e6, breadth: 2, flows: { onTree: 40, otherwise: 500, perPeriod: 4 } },
  full: { work: 4e7, breadth: 20, flows: { onTree: 5e4, otherwise: 5e4, perPeriod: 500 } },
};

export function depthOf({
  appraise = 'quick',
  fewestChanges,
}: AppraisalOptions): Required<AppraisalOptions>['appraise'] {
  return fewestChanges ? 'full' : appraise;
}

export function scheduleOf(evaluator: Evaluator, periods: readonly Settings[]): Schedule {
  return periods.map((settings, t) => withSettings(evaluator.devices, evaluator.present(t), settings));
}

/** Each part is undefined if it would take too much work, or is stopped. */
export class Appraiser {
  private readonly effort: (typeof EFFORTS)['quick'];
  private readonly mostFlows: number;
  private readonly scorer: Scorer;
  private readonly settables: Settable[];
  private knownToday?: Schedule;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly options: AppraisalOptions,
    private readonly shouldStop: () => boolean,
  ) {
    this.effort = EFFORTS[depthOf(options) === 'full' ? 'full' : 'quick'];
    this.mostFlows = flowsIn(this.effort.work, evaluator.flow);
    this.scorer = new Scorer(evaluator, 0, shouldStop);
    this.settables = settablesOf(evaluator.devices);
  }

  changes({ periods }: SolveResult): ChangeWorth[] | undefined {
    if (!this.affords(2 * periods.length)) return undefined;
    const answer = scheduleOf(this.evaluator, periods);
    this.scorer.allow(this.mostFlows);
    return worthOfChanges(this.scorer, this.changedIn(answer), answer, this.today);
  }

  fewest({ periods, objective }: SolveResult): Fewest | undefined {
    if (objective === null || !this.affords(4 * periods.length)) return undefined;
    const { evaluator, scorer, settables, today } = this;
    const { within = DEFAULT_WITHIN } = this.options;
    const { breadth, flows } = this.effort;
    const answer = scheduleOf(evaluator, periods);
    const best = { objective, changes: this.changedIn(answer).length };
    const allowed = (isBalanced(evaluator) ? flows.onTree : flows.otherwise) + flows.perPeriod * periods.length;
    scorer.allow(Math.min(this.mostFlows, allowed));
    const ceiling = objective + within * Math.abs(objective) + periods.length * evaluator.costsAt(0).resolution;
    const schedule = fewestChanges(scorer, { settables, answer, today, ceiling, breadth });
    const found = schedule === answer ? { periods, objective, holds: true } : replay(evaluator, schedule);
    if (typeof found !== 'object' || !found.holds) return undefined;
    const unlimited = unlimitedBuses(evaluator.flow, found.periods);
    return {
      within,
      changes: this.changedIn(schedule).map(({ kind, name }) => ({ kind, name })),
      objective: found.objective,
      periods: found.periods.map(settingsIn),
      voltagesPu: this.limitedVoltagesIn(found.periods),
      ...(unlimited && { unlimited }),
      ...{ best, isAnswer: false, isCutShort: scorer.ranOut },
    };
  }

  /** `written` has the limits that the settings must keep, which lie outside any margin. */
  loadRange({ periods }: SolveResult, written: Evaluator): LoadRange | undefined {
    if (!this.affords(flowsForLoadRange(periods.length))) return undefined;
    return loadRangeOf(written, scheduleOf(written, periods), periods, this.shouldStop);
  }

  private get today(): Schedule {
    return (this.knownToday ??= todayOf(this.evaluator));
  }

  private affords(flows: number): boolean {
    return flows <= this.mostFlows && !this.shouldStop();
  }

  private changedIn(schedule: Schedule): Settable[] {
    return changedAmong(this.settables, schedule, this.today);
  }

  private limitedVoltagesIn(periods: readonly Period[]): Fewest['voltagesPu'] {
    let [lowest, highest] = [Infinity, -Infinity];
    for (const { name, limit } of this.evaluator.flow.points) {
      for (const { voltagesPu } of limit ? periods : []) {
        lowest = Math.min(lowest, voltagesPu[name]);
        highest = Math.max(highest, voltagesPu[name]);
      }
    }
    return lowest <= highest ? [lowest, highest] : null;
  }
}

function settingsIn({ taps, capacitors, dispatch, sources }: Period): Settings {
  return { taps, capacitors, dispatch, ...(sources && { sources }) };
}
