// A step of the descent, in the words that SBTA's iterations use.
import type { Iteration } from '../../core/result.js';
import type { Circuit } from '../flow/circuit.js';
import type { Proposal } from './propose.js';
import type { TrustRegion } from './step-model.js';
import type { Stretch, Trial } from './stretch.js';

export function tapsByName({ controls }: Circuit, positions: Float64Array): Record<string, number> {
  return Object.fromEntries(controls.flatMap(({ kind, name }, c) => (kind === 'tap' ? [[name, positions[c]]] : [])));
}

/** One for each period. Its error is the most by which the linear model misjudges a squared voltage. */
export function iterationsOf(
  stretch: Stretch,
  center: Trial,
  region: TrustRegion,
  proposal: Proposal,
  seconds: number,
): Iteration[] {
  const { evaluator, outset, first } = stretch;
  return proposal.schedule.flatMap((setpoint, t) => {
    if (!stretch.evaluate(t, setpoint)) return [];
    const { voltages, circuit } = evaluator;
    const expected = proposal.figures[t];
    const ranges = outset.controls.flatMap((control, c): [string, Iteration['ranges'][string]][] => {
      if (control.kind !== 'tap') return [];
      const at = center.schedule[t].positions[c];
      const input = voltages.filter((_, i) => circuit.points[i].bus.name === control.element.from);
      const taps: [number, number] = [
        Math.max(control.low, at - region.taps),
        Math.min(control.high, at + region.taps),
      ];
      return [[control.name, { taps, voltagePu: [Math.min(...input), Math.max(...input)] }]];
    });
    return {
      period: first + t + 1,
      error: voltages.reduce((most, voltage, i) => Math.max(most, Math.abs(voltage ** 2 - expected[i] ** 2)), 0),
      objective: proposal.cost / proposal.schedule.length,
      taps: tapsByName(circuit, setpoint.positions),
      ranges: Object.fromEntries(ranges),
      seconds: seconds / proposal.schedule.length,
    };
  });
}
