import type { Proof, Violation } from '../engine/core/result.js';
import type { Branch, Feeder, Located } from '../network/feeder.js';
import { scaleOf } from '../network/voltage-scale.js';
import type { Diagnostic } from './diagnostic.js';
import { noteAtBus } from './limit-infeasible.js';
import type { BusVoltage, DeviceState } from './limit-problem.js';
import { deviceState } from './limit-shortfall.js';
import { apartFrom, busAndPhase, inPeriod, listed, placeOf, voltageApart } from './phrases.js';

/** A limit of an unbalanced feeder that the nearest settings still break. */
export interface Unmet {
  statement?: Located;
  period: number;
  worst: Violation;
  /** The tap changers on the way to the bus, from the source outward. */
  regulators: DeviceState[];
  /** A phase behind the same tap changer that is already at the band's other end. */
  opposed?: BusVoltage & { phase: string };
  /** A value of the limit, in its own unit, that is proven to be out of reach too. */
  bound?: number;
  /** An earlier diagnostic has said that the limits are not met. */
  follows?: boolean;
}

const CLAIMS: Record<Proof, string> = {
  bound: 'No setting meets the limits.',
  enumeration: 'No setting meets the limits: all were tried.',
};

/** An error where it is proven, and otherwise a warning. */
export function limitUnmet(feeder: Feeder, unmet: Unmet, proof: Proof | null): Diagnostic {
  const { statement, period, worst, regulators, opposed } = unmet;
  const devices = regulators.length > 0 ? `, with ${listed(regulators.map(deviceState))}` : '';
  const sentences = [
    !unmet.follows && (proof ? CLAIMS[proof] : 'No setting was found that meets the limits, though one may exist.'),
    boundOf(feeder, unmet),
    `The nearest leaves ${breach(feeder, worst)}${inPeriod(feeder, period)}${devices}.`,
    opposed &&
      `Behind the same tap changer, bus ${busAndPhase(feeder, opposed)} is already at ${scaleOf(feeder).text(opposed.voltagePu, 3)}.`,
  ];
  const notes = regulators.map((state) => ({ ...placeOf(state.element), message: `${deviceState(state)}.` }));
  const about =
    worst.kind === 'voltage' ? noteAtBus(feeder, worst.bus, `Bus ${busAndPhase(feeder, worst)} is the worst.`) : [];
  return {
    severity: proof ? 'error' : 'warning',
    code: proof ? 'limit-infeasible' : 'limit-unmet',
    message: sentences.filter(Boolean).join(' '),
    ...placeOf(statement),
    related: [...about, ...notes],
    ...(worst.kind === 'rating'
      ? { branches: [worst.branch] }
      : { buses: [...new Set([worst.bus, ...(opposed ? [opposed.bus] : [])])] }),
    period: period + 1,
  };
}

function boundOf(feeder: Feeder, { statement, period, worst, bound }: Unmet): string | undefined {
  if (bound === undefined) return undefined;
  const when = `${inPeriod(feeder, period)} while the other limits hold`;
  if (worst.kind === 'voltage') {
    const reach = bound < worst.limitPu ? 'lowest bus reaches at most' : 'highest bus stays at or above';
    return `The ${reach} ${scaleOf(feeder).inFull(bound)} ${scaleOf(feeder).unit}${when}.`;
  }
  const { name, rating } = (statement ?? {}) as Partial<Branch>;
  return rating && `${name} carries at least ${bound} ${rating.unit}${when}.`;
}

function breach(feeder: Feeder, worst: Violation): string {
  if (worst.kind === 'rating') return `${worst.branch} at ${apartFrom(100 * worst.loading, 100, 1)} % of its rating`;
  if (worst.kind === 'exchange') {
    const { direction, bus, value, limit, unit } = worst;
    return `the ${direction} at source ${bus} at ${apartFrom(value, limit, 1)} ${unit}, over this limit`;
  }
  const { voltagePu, limitPu } = worst;
  const by = `${voltageApart(feeder, Math.abs(voltagePu - limitPu), 0).split(' ')[0]} ${voltagePu < limitPu ? 'below' : 'above'} this limit`;
  return `bus ${busAndPhase(feeder, worst)} at ${voltageApart(feeder, voltagePu, limitPu)}, ${by}`;
}
