import type { Branch } from '../../../network/feeder.js';
import type { Meters } from '../../core/meters.js';
import type { NetworkFlow, Point } from '../../core/network-flow.js';
import type { BranchFlow } from '../../core/result.js';
import type { Setpoint } from '../../core/setpoint.js';

import { loadsOf, type Loads } from '../loads.js';
import { squaredLoading } from '../ratings.js';
import type { Tree } from '../tree.js';
import { demandOf, deviationOf, exchangeReading, lossesOf } from './evaluate.js';
import { treeMeters } from './meters.js';
import { PowerFlow } from './power-flow.js';

/** The power flow on the tree, as the core reads it. */
export class BalancedFlow implements NetworkFlow {
  readonly points: Point[];
  readonly ratedBranches: Branch[];
  readonly readings: Float64Array;
  readonly freeVoltage: NetworkFlow['freeVoltage'];
  losses = 0;
  demand = 0;
  deviation = 0;
  /** The node of each point. */
  readonly nodes: Int32Array;
  private readonly flow: PowerFlow;
  private readonly makeLoads: (period: number, loadScale?: number) => Loads;
  private latest?: Loads;
  private madeMeters?: Meters;

  constructor(readonly devices: Tree) {
    const { nodeOf, names, limitAt, limits } = devices;
    this.freeVoltage = devices.freeVoltage;
    this.nodes = new Int32Array(nodeOf.values());
    this.points = Array.from(this.nodes, (j) => ({ name: names[j], bus: names[j], limit: limitAt[j] }));
    this.ratedBranches = limits.ratings.map(({ branch }) => branch);
    this.readings = new Float64Array(this.points.length + this.ratedBranches.length + limits.exchanges.length);
    this.flow = new PowerFlow(devices);
    this.makeLoads = loadsOf(devices);
  }

  get busCount(): number {
    return this.points.length;
  }

  get meters(): Meters {
    return (this.madeMeters ??= treeMeters(this.flow));
  }

  get vars(): Float64Array {
    return this.flow.vars;
  }

  loadsAt(period: number): Loads {
    if (this.latest?.period !== period) this.latest = this.makeLoads(period);
    return this.latest;
  }

  solve(period: number, setpoint: Setpoint, loadScale = 1): boolean {
    const loads = loadScale === 1 ? this.loadsAt(period) : this.makeLoads(period, loadScale);
    return this.flow.solve(loads, setpoint) && this.measure();
  }

  solveNearby(period: number, setpoint: Setpoint): boolean {
    if (!this.flow.solved) return this.solve(period, setpoint);
    return this.flow.solveNearby(this.loadsAt(period), setpoint) && this.measure();
  }

  branchFlows(): [Branch, BranchFlow][] {
    const { tree, p, q, l, v } = this.flow;
    return tree.spans.map(({ branch, first, last, baseAmps, nearG, nearB, conductances }) => {
      const nearV = v[tree.parent[first]];
      const sentP = p[first] + tree.r[first] * l[first] + nearG * nearV;
      const sentQ = q[first] + tree.x[first] * l[first] + nearB * nearV;
      let losses = conductances.reduce((sum, [node, g]) => sum + g * v[node], 0);
      for (let j = first; j <= last; j++) losses += tree.r[j] * l[j];
      const flow: BranchFlow = {
        pKw: sentP * tree.baseKva,
        qKvar: sentQ * tree.baseKva,
        currentA: Math.sqrt((sentP * sentP + sentQ * sentQ) / nearV) * baseAmps,
        lossesKw: losses * tree.baseKva,
      };
      return [branch, flow];
    });
  }

  private measure(): true {
    const { flow, nodes, readings } = this;
    const { ratings, exchanges } = flow.tree.limits;
    for (let i = 0; i < nodes.length; i++) readings[i] = Math.sqrt(flow.v[nodes[i]]);
    for (let i = 0; i < ratings.length; i++) readings[nodes.length + i] = Math.sqrt(squaredLoading(flow, ratings[i]));
    exchanges.forEach((each, i) => (readings[nodes.length + ratings.length + i] = exchangeReading(flow, each)));
    this.losses = lossesOf(flow);
    this.demand = demandOf(flow);
    this.deviation = deviationOf(flow);
    return true;
  }
}
