// A step of the descent, in the words that SBTA's iterations use.
import type { Iteration } from '../../core/result.js';
import { positionsByName } from '../../core/settings.js';
import type { Proposal, Step } from './proposer.js';

/** One for each period. Its error is the most by which the linear model misjudges a squared voltage. */
export function iterationsOf({ window, center, region }: Step, proposal: Proposal, seconds: number): Iteration[] {
  const { evaluator, devices, first } = window;
  const { points, readings } = evaluator.flow;
  const voltages = readings.subarray(0, points.length);
  return proposal.schedule.flatMap((setpoint, t) => {
    if (!window.evaluate(t, setpoint)) return [];
    const expected = proposal.readings[t];
    const ranges = devices.controls.flatMap((control, c): [string, Iteration['ranges'][string]][] => {
      if (control.kind !== 'tap') return [];
      const at = center.schedule[t].positions[c];
      const input = voltages.filter((_, i) => points[i].bus === control.element.from);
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
      taps: positionsByName(devices, setpoint.positions, 'tap'),
      ranges: Object.fromEntries(ranges),
      seconds: seconds / proposal.schedule.length,
    };
  });
}
