// What a load draws at the voltages of the present settings.
import { inverterRanges } from '../../../engine/core/inverters.js';
import type { Dispatch, FlowPeriod } from '../../../engine/core/result.js';
import { presentSetpoint } from '../../../engine/core/setpoint.js';
import { buildCircuit } from '../../../engine/unbalanced/flow/build-circuit.js';
import { BASE_KVA } from '../../../engine/unbalanced/flow/circuit.js';
import { shareAt } from '../../../engine/unbalanced/flow/load-law.js';
import { PhaseFlow } from '../../../engine/unbalanced/flow/power-flow.js';
import type { Feeder, Load } from '../../../network/feeder.js';

/** `period` is counted from 0, and `flow` is its power flow. */
export function drawOf(feeder: Feeder, load: Load, period: number, flow: FlowPeriod): Dispatch {
  if (feeder.system === 'unbalanced') return unbalancedDraw(feeder, load, period);
  const scale = feeder.profiles.find(({ name }) => name === load.profile)?.values[period] ?? 1;
  const { pKw, qKvar } = balancedDraw(load, flow);
  return { pKw: scale * pKw, qKvar: scale * qKvar };
}

function balancedDraw({ bus, pKw, qKvar, zip: [impedance, current, power] }: Load, flow: FlowPeriod): Dispatch {
  const pu = flow.voltagesPu[bus];
  const share = impedance * pu ** 2 + current * pu + power;
  return { pKw: share * pKw, qKvar: share * qKvar };
}

/** A leg may lie between two phases, and a result does not hold their angles, so the flow is solved again. */
function unbalancedDraw(feeder: Feeder, load: Load, period: number): Dispatch {
  const circuit = buildCircuit(feeder);
  const flow = new PhaseFlow(circuit);
  flow.solve(period, presentSetpoint(circuit, inverterRanges(circuit, period)));
  const { unknowns } = flow.network;
  // Each load has a law of its own, which its legs share.
  const law = [...new Set(circuit.legs.map((leg) => leg.law))][feeder.loads.indexOf(load)];
  const draw = { pKw: 0, qKvar: 0 };
  for (const [leg, { plus, minus, rated, law: own }] of circuit.legs.entries()) {
    if (own !== law) continue;
    const [p, q] = flow.ratedPowerOf(leg);
    const across = (part: 0 | 1): number => unknowns[2 * plus + part] - unknowns[2 * minus + part];
    const pu = Math.hypot(across(0), across(1)) / rated;
    draw.pKw += BASE_KVA * p * shareAt(law.p, pu);
    draw.qKvar += BASE_KVA * q * shareAt(law.q, pu);
  }
  return draw;
}
