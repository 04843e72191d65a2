// The limits that some period cannot meet even on its own, each with how near it gets and why.
import { isBand, type DeviceState, type LimitProblem, type Shortfall } from '../../diagnostics/limit-problem.js';
import type { Battery } from '../../network/feeder.js';
import type { Setpoint } from '../core/setpoint.js';
import { blockersOf, shareBlame } from './blame.js';
import { causeOf, edgeOfFlow, exportBehind } from './causes.js';
import { feederUnder } from './changes.js';
import { holding, strictness, worstOf, type Constraint, type Terms } from './constraints.js';
import { devicesAround } from './devices.js';
import { nearestValue, type Reach } from './nearest-value.js';
import { Trials, type Verdict } from './trials.js';

/** A store this many times as large sets no bound on one period. */
const AMPLE = 1e6;

export interface Case {
  constraint: Constraint;
  problem: LimitProblem;
  blockers: Constraint[];
  devices: DeviceState[];
  setpoint?: Setpoint;
  /** Whether the eased value may go further than it must. */
  isCutShort?: boolean;
}

export interface Shortfalls {
  cases: Case[];
  kept: Terms;
  /** The values at which the blamed constraints can be met, together and beside those that are kept. */
  eased: Terms;
  /** Whether a schedule that keeps the stores was found under them. */
  hasSchedule?: boolean;
}

export async function findShortfalls(trials: Trials, failing: number): Promise<Shortfalls> {
  const { kept, blamed } = await shareBlame(trials, failing);
  const eased = new Map<Constraint, number>();
  const cases: Case[] = [];
  for (const { constraint, period } of blamed) {
    const held = new Map([...kept, ...eased]);
    const nearest = await nearestValue(trials, held, constraint);
    if (nearest) eased.set(constraint, nearest.value);
    const unexplained = { kind: 'unexplained', requirement: constraint.requirement, period } as const;
    const found = nearest?.worst && (await describe(trials, held, constraint, nearest.worst));
    const plain = { constraint, problem: unexplained, blockers: [], devices: [] };
    cases.push({ ...(found ?? plain), isCutShort: nearest?.isCutShort });
  }
  return { cases, kept, eased };
}

async function describe(trials: Trials, held: Terms, constraint: Constraint, reach: Reach): Promise<Case | undefined> {
  const { period, setpoint, reached, bound } = reach;
  const flow = trials.flowAt(period, setpoint);
  if (!flow || bound === undefined) return undefined;
  const { requirement } = constraint;
  const { node } = worstOf(constraint, flow);
  const scene = { trials, held, constraint, reach, node, flow };
  const isVoltage = isBand(requirement);
  const seen = isVoltage && {
    cause: causeOf(scene),
    exported: exportBehind(scene),
    devices: devicesAround(trials.snapshotAt(period), node, setpoint, strictness(constraint)),
  };

  const verdictOn = async (asked: Constraint, beside: Terms): Promise<Verdict> =>
    (await trials.under(holding(beside, asked, bound))(period)).verdict;
  const atBus = { ...constraint, nodes: [node], exchanges: constraint.exchanges?.filter((each) => each.node === node) };
  const isOnePlace = requirement.kind === 'rating' || constraint.nodes.length === 1;
  const boundIsForBus = isOnePlace || (await verdictOn(atBus, held)) === 'unmet';
  const blockers = await blockersOf(held, (rest) => verdictOn(boundIsForBus ? atBus : constraint, rest));
  const problem: Shortfall = {
    kind: 'shortfall',
    ...{ requirement, period, bus: trials.tree.names[node], reached, bound, boundIsForBus, devices: [], ...seen },
    held: [...blockers].map(([other, value]) => ({ ...other.requirement, value })),
  };
  const { horizon, batteries } = trials.tree.feeder;
  const isExport = requirement.kind === 'exchange' && requirement.direction === 'export';
  if (horizon.periods === 1 && requirement.kind !== 'high' && !isExport)
    problem.unableToGive = batteries.filter(({ fixed }) => !fixed);
  else problem.tooSmall = await storesTooSmall(trials, holding(held, constraint, bound), period);
  // Where no limit holds a control back, the power flow itself does.
  if (isVoltage && blockers.size === 0) problem.cause = edgeOfFlow(scene) ?? problem.cause;
  return { constraint, problem, blockers: [...blockers.keys()], devices: problem.devices, setpoint };
}

/** The batteries whose stores hold them below their size, if larger stores would meet these terms in the period. */
async function storesTooSmall(trials: Trials, terms: Terms, period: number): Promise<Battery[]> {
  const { tree, constraints, workBudget } = trials;
  const ranges = trials.snapshotAt(period).inverters;
  const small = tree.inverters.flatMap((inverter, g) => {
    const [{ pLow, pHigh }, { size }] = [ranges[g], inverter];
    const most = tree.feeder.horizon.periods > 1 ? pHigh : -pLow;
    return inverter.kind === 'battery' && !inverter.element.fixed && most < size ? [inverter.element] : [];
  });
  if (small.length === 0) return [];
  const batteries = tree.feeder.batteries.map((each) =>
    small.includes(each) ? { ...each, energyKwh: AMPLE * each.energyKwh } : each,
  );
  const larger = { ...feederUnder(tree.feeder, constraints, terms), batteries };
  const { verdict } = await Trials.of(larger, workBudget, (ample) => ample.under(ample.written)(period));
  return verdict === 'met' ? small : [];
}
