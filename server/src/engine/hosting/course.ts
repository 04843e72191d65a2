import type { Limits } from '../core/limits.js';
import type { Rest, Rig, Slopes, Today, Trial } from './rig.js';

/** One period as the newcomer grows, with the taps held somewhere or left to their controls. */
export interface Course {
  attempt(kw: number): Trial;
  ranges: Limits;
  /** The number of voltages in a power flow, which is what a trial costs. */
  points: number;
  /** An inverter's curve has corners. */
  hasCurves: boolean;
  /** Absent where the taps are held. */
  controls?: { slopes: Slopes; restOn(show: (positions: Float64Array) => Float64Array): Rest };
}

export function heldAt(rig: Rig, today: Today, positions: Float64Array): Course {
  const { flow, hasCurves } = rig.newcomer;
  const attempt = (kw: number): Trial => rig.tryAt(today, kw, positions);
  return { attempt, ranges: today.ranges, points: flow.points.length, hasCurves };
}

export function underControls(rig: Rig, today: Today): Course {
  const held = heldAt(rig, today, today.state.setpoint.positions);
  if (!rig.isControlled) return held;
  return {
    ...held,
    attempt: (kw) => rig.tryUnderControls(today, kw),
    controls: { slopes: rig.slopesIn(today), restOn: (show) => rig.restOn(today, show) },
  };
}
