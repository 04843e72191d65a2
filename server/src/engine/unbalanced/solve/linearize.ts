// The power flow of one period as a linear function of its settings, by finite differences.
import type { Setpoint } from '../flow/circuit.js';
import type { Evaluator } from '../flow/evaluator.js';
import { copyOf, PU_PER_RATING, type Stretch } from './stretch.js';

/** An inverter is nudged by this share of its size. */
const NUDGE = 1e-5;

/** One way in which a setting can change. A capacitor has one each way, since the losses bend sharply with its steps. */
export interface Lever {
  field: keyof Setpoint;
  index: number;
  kind: 'tap' | 'capacitor' | 'inverter';
  /** The change of the setting for one unit of the lever, and the units that the device allows. */
  unit: number;
  low: number;
  high: number;
  /** Per unit of the lever: the change of the objective, and of each watched figure. */
  cost: number;
  effects: Float64Array;
}

export interface Linearization {
  cost: number;
  /** The watched figures: each point's voltage, then each loading on the scale of voltages. */
  figures: Float64Array;
  levers: Lever[];
}

export function figuresOf({ voltages, loadings }: Evaluator): Float64Array {
  const figures = new Float64Array(voltages.length + loadings.length);
  figures.set(voltages);
  loadings.forEach((loading, i) => (figures[voltages.length + i] = PU_PER_RATING * loading));
  return figures;
}

export function limitsOf({ lowLimits, highLimits, loadings }: Evaluator): [low: Float64Array, high: Float64Array] {
  const size = lowLimits.length + loadings.length;
  const [low, high] = [new Float64Array(size).fill(-Infinity), new Float64Array(size).fill(PU_PER_RATING)];
  low.set(lowLimits);
  high.set(highLimits);
  return [low, high];
}

/** Undefined if it is stopped, or the power flow has no solution at `center`. A lever with none beside it is left out. */
export function linearize(stretch: Stretch, t: number, center: Setpoint): Linearization | undefined {
  const { evaluator, outset, effort } = stretch;
  if (!stretch.evaluate(t, center)) return undefined;
  const [figures, objective] = [figuresOf(evaluator), evaluator.objective];
  const levers: Lever[] = [];
  // A whole step tells best what a step does, but the planes under a curved cost must be tangents.
  const tapNudge = stretch.isCurved ? 10 * NUDGE : 1;
  const probe = (lever: Omit<Lever, 'cost' | 'effects'>, units: number): void => {
    const nudged = copyOf(center);
    nudged[lever.field][lever.index] += lever.unit * units;
    if (lever.low >= lever.high || effort.isInterrupted() || !stretch.evaluate(t, nudged)) return;
    const effects = figuresOf(evaluator);
    for (let i = 0; i < effects.length; i++) effects[i] = (effects[i] - figures[i]) / units;
    levers.push({ ...lever, cost: (evaluator.objective - objective) / units, effects });
  };
  outset.controls.forEach(({ kind, low, high }, index) => {
    const [down, up] = [center.positions[index] - low, high - center.positions[index]];
    const lever = { field: 'positions', index, kind } as const;
    if (kind === 'tap') return probe({ ...lever, unit: 1, low: -down, high: up }, (up > down ? 1 : -1) * tapNudge);
    probe({ ...lever, unit: 1, low: 0, high: up }, Math.min(1, up));
    probe({ ...lever, unit: -1, low: 0, high: down }, Math.min(1, down));
  });
  stretch.ranges[t].forEach(({ pLow, pHigh, qLow, qHigh }, index) => {
    const unit = outset.inverters[index].element.sizeKva;
    for (const [field, low, high] of [['pKw', pLow, pHigh] as const, ['qKvar', qLow, qHigh] as const]) {
      const at = center[field][index];
      if (low < high)
        probe({ field, index, kind: 'inverter', unit, low: (low - at) / unit, high: (high - at) / unit }, NUDGE);
    }
  });
  return effort.wasInterrupted ? undefined : { cost: objective, figures, levers };
}
