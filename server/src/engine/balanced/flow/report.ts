// A solved power flow in engineering units, under the user's names.
import type { BranchFlow, Dispatch, Period, Violation } from '../../core/result.js';
import type { Setpoint } from '../snapshot.js';
import type { Control, Tree } from '../tree.js';
import { demandOf, isOutsideLimits, lossesOf, squaredLoading } from './evaluate.js';
import { LIMIT_TOLERANCE } from '../../core/tolerances.js';
import type { Branch, Battery } from '../../../network/feeder.js';
import type { PowerFlow } from './power-flow.js';

/** Call the returned function for each period in order: it carries the batteries' energy forward. */
export function periodReporter(tree: Tree): (flow: PowerFlow, setpoint: Setpoint) => Period {
  const { baseKva, inverters, feeder } = tree;
  const stored = inverters.map((g) => (g.kind === 'battery' ? g.element.soc * g.element.energyKwh : 0));
  // Filling a copy is far quicker than adding the keys anew, and it is safe for a bus named __proto__.
  const everyBus = Object.fromEntries([...tree.nodeOf.keys()].map((name) => [name, 0]));
  return (flow, setpoint) => {
    const voltagesPu = { ...everyBus };
    for (let j = 0; j < tree.size; j++) if (tree.isBus[j]) voltagesPu[tree.names[j]] = Math.sqrt(flow.v[j]);
    const dispatch = inverters.map((inverter, g): [string, Dispatch] => {
      const power = { pKw: setpoint.p[g] * baseKva, qKvar: setpoint.q[g] * baseKva };
      if (inverter.kind === 'pv') return [inverter.name, power];
      stored[g] -= drawnFromStore(inverter.element, power.pKw) * feeder.horizon.hours;
      return [inverter.name, { ...power, storedKwh: stored[g] }];
    });
    return {
      lossesKw: lossesOf(flow) * baseKva,
      demandKw: demandOf(flow) * baseKva,
      taps: positionsByName(tree, setpoint.positions, 'tap'),
      capacitors: positionsByName(tree, setpoint.positions, 'capacitor'),
      dispatch: Object.fromEntries(dispatch),
      voltagesPu,
      violations: violationsOf(flow),
    };
  };
}

/** The power that leaves a battery's store while it gives `power` to the feeder. */
export function drawnFromStore({ efficiency }: Battery, power: number): number {
  return power > 0 ? power / efficiency : power * efficiency;
}

export function positionsByName(
  tree: Tree,
  positions: ArrayLike<number>,
  kind: Control['kind'],
): Record<string, number> {
  const ofKind = tree.controlsAsWritten.filter((c) => tree.controls[c].kind === kind);
  return Object.fromEntries(ofKind.map((c) => [tree.controls[c].name, positions[c]]));
}

export function branchFlows(flow: PowerFlow): Record<string, BranchFlow> {
  const { tree, p, q, l, v } = flow;
  const loadings = loadingsOf(flow);
  return Object.fromEntries(
    tree.spans.map(({ branch, first, last, baseAmps, nearG, nearB, conductances }): [string, BranchFlow] => {
      const nearV = v[tree.parent[first]];
      const sentP = p[first] + tree.r[first] * l[first] + nearG * nearV;
      const sentQ = q[first] + tree.x[first] * l[first] + nearB * nearV;
      let losses = conductances.reduce((sum, [node, g]) => sum + g * v[node], 0);
      for (let j = first; j <= last; j++) losses += tree.r[j] * l[j];
      const branchFlow: BranchFlow = {
        pKw: sentP * tree.baseKva,
        qKvar: sentQ * tree.baseKva,
        currentA: Math.sqrt((sentP * sentP + sentQ * sentQ) / nearV) * baseAmps,
        lossesKw: losses * tree.baseKva,
      };
      if (branch.rating) branchFlow.loading = loadings.get(branch);
      return [branch.name, branchFlow];
    }),
  );
}

function loadingsOf(flow: PowerFlow): Map<Branch, number> {
  const loadings = new Map<Branch, number>();
  for (const rating of flow.tree.ratings) {
    const branch = flow.tree.branchAt[rating.node];
    if (branch) loadings.set(branch, Math.max(loadings.get(branch) ?? 0, Math.sqrt(squaredLoading(flow, rating))));
  }
  return loadings;
}

function violationsOf(flow: PowerFlow): Violation[] {
  const { tree, v } = flow;
  const violations: Violation[] = [];
  for (let j = 0; j < tree.size; j++) {
    const limit = tree.limitAt[j];
    if (!limit || !isOutsideLimits(flow, j)) continue;
    const limitPu = v[j] < tree.vLow[j] ? limit.lowPu : limit.highPu;
    violations.push({ kind: 'voltage', bus: tree.names[j], voltagePu: Math.sqrt(v[j]), limitPu });
  }
  for (const [branch, loading] of loadingsOf(flow)) {
    if (loading ** 2 > 1 + LIMIT_TOLERANCE) violations.push({ kind: 'rating', branch: branch.name, loading });
  }
  return violations;
}
