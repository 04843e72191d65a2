// The limits that some period cannot meet even on its own, each with how near it gets and why.
import type { LimitProblem, Shortfall } from '../findings/limit-problem.js';
import type { Setpoint } from '../network/snapshot.js';
import { blockersOf, shareBlame } from './blame.js';
import { causeOf, exportBehind } from './causes.js';
import { holding, strictness, worstOf, type Demand, type Terms } from './demands.js';
import { devicesAround } from './devices.js';
import { nearestValue, type Reach } from './nearest.js';
import type { Trials } from './trials.js';

export interface Case {
  demand: Demand;
  problem: LimitProblem;
  blockers: Demand[];
  setpoint?: Setpoint;
}

export interface Shortfalls {
  cases: Case[];
  kept: Terms;
  /** The values at which the blamed demands can be met, together and beside those that are kept. */
  eased: Terms;
}

export async function findShortfalls(trials: Trials, failing: number): Promise<Shortfalls> {
  const { kept, blamed } = await shareBlame(trials, failing);
  const eased = new Map<Demand, number>();
  const cases: Case[] = [];
  for (const { demand, period } of blamed) {
    const held = new Map([...kept, ...eased]);
    const nearest = await nearestValue(trials, held, demand);
    if (nearest) eased.set(demand, nearest.value);
    const unexplained = { kind: 'unexplained', requirement: demand.requirement, period } as const;
    const found = nearest?.worst && (await describe(trials, held, demand, nearest.worst));
    cases.push(found ?? { demand, problem: unexplained, blockers: [] });
  }
  return { cases, kept, eased };
}

async function describe(trials: Trials, held: Terms, demand: Demand, reach: Reach): Promise<Case | undefined> {
  const { period, setpoint, reached, bound } = reach;
  const flow = trials.flowAt(period, setpoint);
  if (!flow || bound === undefined) return undefined;
  const { requirement } = demand;
  const { node } = worstOf(demand, flow);
  const scene = { trials, held, demand, reach, node, flow };
  const isVoltage = requirement.kind !== 'rating';
  const seen = isVoltage && {
    cause: causeOf(scene),
    exported: exportBehind(scene),
    devices: devicesAround(trials.tree, node, setpoint, strictness(demand)),
  };

  const atBus = { ...demand, nodes: [node] };
  const boundIsForBus =
    !isVoltage ||
    demand.nodes.length === 1 ||
    (await trials.under(holding(held, atBus, bound))(period)).verdict === 'unmet';
  const blockers = await blockersOf(trials, held, boundIsForBus ? atBus : demand, bound, period);
  const problem: Shortfall = {
    kind: 'shortfall',
    ...{ requirement, period, bus: trials.tree.names[node], reached, bound, boundIsForBus, devices: [], ...seen },
    held: [...blockers].map(([other, value]) => ({ ...other.requirement, value })),
  };
  const { horizon, batteries } = trials.tree.feeder;
  if (horizon.periods === 1 && requirement.kind !== 'high')
    problem.unableToGive = batteries.filter(({ fixed }) => !fixed);
  return { demand, problem, blockers: [...blockers.keys()], setpoint };
}
