// The page's only way to the AC power flow, and the only place that knows how its voltages are keyed.
import { periodFlows, type PeriodFlows } from '../../../server/src/engine/run-flow.js';
import type { Feeder } from '../../../server/src/network/feeder.js';
import { nodeName, PHASES } from '../../../server/src/network/phases.js';
import type { BranchFlow, FlowPeriod, Settings, Violation } from '../../../server/src/engine/core/result.js';
import { baselineOf, type Baseline } from '../../../server/src/present/baseline.js';
import { digestPeriod, type PeriodDigest } from '../../../server/src/present/digest.js';
import type { Link, Network } from './topology.js';

/** The feeder in one period at one set of settings. */
export interface State extends PeriodDigest {
  /** For each phase, by the index of the bus. NaN where a bus has no such phase, or no supply. */
  voltages: Float64Array[];
  /** The voltage unbalance at a bus, by its name. Undefined unless it has three phases of its own. */
  unbalanceAt: (bus: string) => number | undefined;
  flowOf: (link: Link) => BranchFlow | undefined;
  /** The indices of the buses that are outside their limits. */
  outside: Set<number>;
  overloaded: Set<string>;
  /** The buses and the branches that are outside their written limits only as far as the study allows. */
  allowed: { buses: Set<number>; branches: Set<string> };
}

export class Flows {
  /** One without a name, unless the feeder is unbalanced. */
  readonly phases: readonly string[];
  readonly baseline: Baseline;
  private readonly flowIn: PeriodFlows;
  private readonly keys: string[][];
  private readonly busOfKey: Map<string, number>;

  constructor(
    private readonly feeder: Feeder,
    { buses, indexOf }: Network,
    today?: readonly Settings[],
  ) {
    this.flowIn = periodFlows(feeder, today);
    this.baseline = baselineOf(feeder, this.flowIn);
    this.phases = feeder.system === 'unbalanced' ? PHASES : [''];
    this.keys = this.phases.map((phase) => buses.map(({ name }) => (phase ? nodeName(name, phase) : name)));
    this.busOfKey = new Map(indexOf);
    for (const keys of this.keys) keys.forEach((key, index) => this.busOfKey.set(key, index));
  }

  /** The index of the bus that a name, or a key of `voltagesPu`, belongs to. */
  busOf(key: string): number | undefined {
    return this.busOfKey.get(key);
  }

  /** Undefined where the power flow has no solution. */
  stateAt(period: number, settings?: Settings): State | undefined {
    return this.stateOf(this.flowIn(period, settings));
  }

  /** The same for a feeder of one period that has these buses and branches, and other devices. */
  stateOfVariant(feeder: Feeder, settings: Settings): State | undefined {
    return this.stateOf(periodFlows(feeder)(0, settings));
  }

  baselineAt(period: number): State | undefined {
    return this.stateOf(this.baseline.flowIn(period));
  }

  baselineDigest(period: number): PeriodDigest | undefined {
    const flow = this.baseline.flowIn(period);
    return flow && digestPeriod(flow, this.feeder);
  }

  private stateOf(flow: FlowPeriod | undefined): State | undefined {
    if (!flow) return undefined;
    const { voltagesPu, unbalance = {}, branches, violations, allowed = [] } = flow;
    const busesIn = (list: Violation[]): Set<number> =>
      new Set(list.flatMap((it) => (it.kind === 'voltage' ? (this.busOf(it.bus) ?? []) : [])));
    const branchesIn = (list: Violation[]): Set<string> =>
      new Set(list.flatMap((it) => (it.kind === 'rating' ? [it.branch] : [])));
    const voltageOf = (key: string): number => (Object.hasOwn(voltagesPu, key) ? voltagesPu[key] : NaN);
    return {
      ...digestPeriod(flow, this.feeder),
      voltages: this.keys.map((keys) => new Float64Array(keys.map(voltageOf))),
      unbalanceAt: (bus) => (Object.hasOwn(unbalance, bus) ? unbalance[bus] : undefined),
      flowOf: ({ branch: { name } }) => (Object.hasOwn(branches, name) ? branches[name] : undefined),
      outside: busesIn(violations),
      overloaded: branchesIn(violations),
      allowed: { buses: busesIn(allowed), branches: branchesIn(allowed) },
    };
  }
}

/** Of a bus's phases, the voltage that is farthest from `centre`. */
export function worstVoltage({ voltages }: State, bus: number, centre: number = 1): number {
  let worst = NaN;
  for (const phase of voltages) {
    if (Number.isNaN(worst) || Math.abs(phase[bus] - centre) > Math.abs(worst - centre)) worst = phase[bus];
  }
  return worst;
}
