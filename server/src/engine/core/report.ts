// The latest evaluation in engineering units, under the user's names.
import type { Evaluator } from './evaluator.js';
import { amountAt } from './exchanges.js';
import { overshootsOf, statedOnly, type Limits, type Overshoot } from './limits.js';
import type { NetworkFlow } from './network-flow.js';
import type { BranchFlow, Dispatch, Period, Violation } from './result.js';
import type { Setpoint } from './setpoint.js';
import { positionsByName } from './settings.js';
import { drawnFromStore } from './stores.js';

/** Call the returned function after each period's evaluation, in order: it carries the batteries' energy forward. */
export function periodReporter(evaluator: Evaluator): (setpoint: Setpoint) => Period {
  const { flow, devices } = evaluator;
  const { baseKva, inverters, feeder } = devices;
  const { points, readings } = flow;
  const stored = inverters.map((g) => (g.kind === 'battery' ? g.element.soc * g.element.energyKwh : 0));
  // Filling a copy is far quicker than adding the keys anew, and it is safe for a bus named __proto__.
  const everyPoint = Object.fromEntries(points.map(({ name }) => [name, 0]));
  return (setpoint) => {
    const voltagesPu = { ...everyPoint };
    for (let i = 0; i < points.length; i++) voltagesPu[points[i].name] = readings[i];
    const dispatch = inverters.map((inverter, g): [string, Dispatch] => {
      const power = { pKw: setpoint.p[g] * baseKva, qKvar: flow.vars[g] * baseKva };
      if (inverter.kind !== 'battery') return [inverter.name, power];
      stored[g] -= drawnFromStore(inverter.element, power.pKw) * feeder.horizon.hours;
      return [inverter.name, { ...power, storedKwh: stored[g] }];
    });
    const sources = devices.adjustableSources.map(({ element }, s): [string, number] => [
      element.bus,
      setpoint.voltages[s],
    ]);
    const broken = overshootsOf(flow, evaluator.limits, readings);
    return {
      lossesKw: flow.losses * baseKva,
      demandKw: flow.demand * baseKva,
      taps: positionsByName(devices, setpoint.positions, 'tap'),
      capacitors: positionsByName(devices, setpoint.positions, 'capacitor'),
      dispatch: Object.fromEntries(dispatch),
      ...(sources.length > 0 && { sources: Object.fromEntries(sources) }),
      voltagesPu,
      ...(flow.unbalance && { unbalance: flow.unbalance() }),
      violations: violationsOf(flow, evaluator.limits, broken),
      ...(feeder.allowExistingViolations && { allowed: allowedIn(evaluator, broken) }),
    };
  };
}

export function branchFlowsOf(flow: NetworkFlow): Record<string, BranchFlow> {
  const { ratedBranches, readings, points } = flow;
  const flows = new Map(flow.branchFlows());
  ratedBranches.forEach((branch, i) => {
    const rated = flows.get(branch);
    if (rated) rated.loading = Math.max(rated.loading ?? 0, readings[points.length + i]);
  });
  return Object.fromEntries(Array.from(flows, ([{ name }, each]) => [name, each]));
}

function allowedIn({ flow, written }: Evaluator, broken: readonly Overshoot[]): Violation[] {
  const isBroken = new Set(broken.map(({ reading }) => reading));
  const allowed = overshootsOf(flow, written, flow.readings).filter(({ reading }) => !isBroken.has(reading));
  return violationsOf(flow, written, allowed);
}

export function violationsOf(flow: NetworkFlow, limits: Limits, overshoots: readonly Overshoot[]): Violation[] {
  const { points, ratedBranches, readings } = flow;
  return statedOnly(flow, overshoots).map(({ reading, side }): Violation => {
    const value = readings[reading];
    if (reading >= points.length + ratedBranches.length) {
      const exchange = flow.devices.exchanges[reading - points.length - ratedBranches.length];
      const { bus, direction, limit } = exchange;
      const [amount, most] = [value, limits.high[reading]].map((each) => amountAt(exchange, each));
      return { kind: 'exchange', bus, direction, unit: limit.unit, value: amount, limit: most };
    }
    if (reading >= points.length)
      return { kind: 'rating', branch: ratedBranches[reading - points.length].name, loading: value };
    const { bus, phase } = points[reading];
    return { kind: 'voltage', bus, ...(phase && { phase }), voltagePu: value, limitPu: limits[side][reading] };
  });
}
