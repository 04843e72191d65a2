// A solved three-phase power flow in engineering units, under the user's names.
import { drawnFromStore } from '../../balanced/flow/report.js';
import type { Branch } from '../../../network/feeder.js';
import type { BranchFlow, Dispatch, Period, Violation } from '../../core/result.js';
import type { Circuit, Control, Setpoint } from './circuit.js';
import { isOverloaded, type Evaluator } from './evaluator.js';
import { flowOf, unbalanceOf } from './measure.js';

/** Call the returned function for each period in order: it carries the batteries' energy forward. */
export function periodReporter(circuit: Circuit): (evaluator: Evaluator, setpoint: Setpoint) => Period {
  const { feeder, controls, inverters, points } = circuit;
  const stored = inverters.map(({ kind, element }) => (kind === 'battery' ? element.soc * element.energyKwh : 0));
  const threePhase = circuit.buses.filter((bus) => bus.phases.length === 3);
  return (evaluator, { positions, pKw, qKvar }) => {
    const positionsOf = (kind: Control['kind']): Record<string, number> =>
      Object.fromEntries(
        controls.flatMap((control, c) => (control.kind === kind ? [[control.name, positions[c]]] : [])),
      );
    const dispatch = inverters.map(({ kind, name, element }, g): [string, Dispatch] => {
      if (kind === 'pv') return [name, { pKw: pKw[g], qKvar: qKvar[g] }];
      stored[g] -= drawnFromStore(element, pKw[g]) * feeder.horizon.hours;
      return [name, { pKw: pKw[g], qKvar: qKvar[g], storedKwh: stored[g] }];
    });
    return {
      lossesKw: evaluator.lossesKw,
      demandKw: evaluator.demandKw,
      taps: positionsOf('tap'),
      capacitors: positionsOf('capacitor'),
      dispatch: Object.fromEntries(dispatch),
      voltagesPu: Object.fromEntries(points.map(({ name }, i) => [name, evaluator.voltages[i]])),
      unbalance: Object.fromEntries(threePhase.map((bus) => [bus.name, unbalanceOf(evaluator.flow.network, bus)])),
      violations: violationsOf(evaluator),
    };
  };
}

export function branchFlows(evaluator: Evaluator): Record<string, BranchFlow> {
  const loadings = worstLoadings(evaluator);
  return Object.fromEntries(
    evaluator.circuit.links.flatMap((link) => {
      if (!link.branch) return [];
      const flow = flowOf(evaluator.flow.network, link);
      if (link.branch.rating) flow.loading = loadings.get(link.branch);
      return [[link.branch.name, flow]];
    }),
  );
}

function worstLoadings({ loadings, loadingBranches }: Evaluator): Map<Branch, number> {
  const worst = new Map<Branch, number>();
  loadingBranches.forEach((branch, i) => worst.set(branch, Math.max(worst.get(branch) ?? 0, loadings[i])));
  return worst;
}

function violationsOf(evaluator: Evaluator): Violation[] {
  const violations: Violation[] = [];
  evaluator.circuit.points.forEach(({ bus, phase, limit }, i) => {
    if (!limit || !evaluator.isOutsideLimits(i)) return;
    const voltagePu = evaluator.voltages[i];
    const limitPu = voltagePu < limit.lowPu ? limit.lowPu : limit.highPu;
    violations.push({ kind: 'voltage', bus: bus.name, phase, voltagePu, limitPu });
  });
  for (const [branch, loading] of worstLoadings(evaluator)) {
    if (isOverloaded(loading)) violations.push({ kind: 'rating', branch: branch.name, loading });
  }
  return violations;
}
