// Tries settings by power flow, each only once, until a count of power flows is used up.
import type { Evaluator } from '../core/evaluator.js';
import { overshootsOf } from '../core/limits.js';
import { workOf, type NetworkFlow } from '../core/network-flow.js';
import { costOfMoves, costOfPeak, keepsLinks } from '../core/schedule.js';
import { SETPOINT_FIELDS, type Setpoint } from '../core/setpoint.js';

/** What a power flow costs besides its voltages, in voltages. */
const FLOW_OVERHEAD = 20;

export interface Score {
  /** The sum over the limits, in pu: 0 where they hold, and Infinity where the power flow has no solution. */
  excess: number;
  objective: number;
}

interface PeriodScore extends Score {
  demand: number;
}

const UNSOLVED: PeriodScore = { excess: Infinity, objective: Infinity, demand: 0 };

/** So many power flows work out this many voltages. */
export function flowsIn(work: number, flow: NetworkFlow): number {
  return Math.floor(work / (workOf(flow) + FLOW_OVERHEAD));
}

/** The limits come before the objective. */
export function compareScores(a: Score, b: Score): number {
  return a.excess - b.excess || a.objective - b.objective || 0;
}

export class Scorer {
  /** Whether some settings went untried. They score as if they had no power flow. */
  ranOut = false;
  private readonly known = new Map<string, PeriodScore>();

  constructor(
    readonly evaluator: Evaluator,
    public flowsLeft: number,
    private readonly shouldStop: () => boolean,
  ) {}

  allow(flows: number): void {
    [this.flowsLeft, this.ranOut] = [flows, false];
  }

  /** Without the price of moves. */
  ofPeriod(period: number, setpoint: Setpoint): PeriodScore {
    const key = `${period} ${SETPOINT_FIELDS.map((field) => setpoint[field].join()).join(' ')}`;
    const known = this.known.get(key);
    if (known) return known;
    if ((this.ranOut ||= this.flowsLeft <= 0 || this.shouldStop())) return UNSOLVED;
    this.flowsLeft--;
    const score = this.evaluator.evaluate(period, setpoint) ? this.latest() : UNSOLVED;
    this.known.set(key, score);
    return score;
  }

  /** For the whole horizon. A budget or a store that is broken counts as 1 pu. */
  ofSchedule(schedule: readonly Setpoint[]): Score {
    const { devices } = this.evaluator;
    const total = { excess: keepsLinks(devices, schedule) ? 0 : 1, objective: costOfMoves(devices, schedule) };
    const demands: number[] = [];
    for (const [t, setpoint] of schedule.entries()) {
      const { excess, objective, demand } = this.ofPeriod(t, setpoint);
      if (excess === Infinity) return UNSOLVED;
      total.excess += excess;
      total.objective += objective;
      demands.push(demand);
    }
    return { ...total, objective: total.objective + costOfPeak(devices, demands) };
  }

  private latest(): PeriodScore {
    const { flow, limits, objective, meetsLimits } = this.evaluator;
    if (meetsLimits) return { excess: 0, objective, demand: flow.demand };
    const excess = overshootsOf(flow, limits, flow.readings).reduce((sum, each) => sum + each.excess, 0);
    // An inverter outside its range breaks a limit that has no reading.
    return { excess: Math.max(excess, Number.EPSILON), objective, demand: flow.demand };
  }
}
