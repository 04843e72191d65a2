import { group, type Field } from '../../schema/field.js';
import type { Presence } from '../../schema/property.js';
import type { Statement } from '../../schema/statement.js';
import { plain, quantity, range } from '../../schema/values.js';
import { figure } from '../../schema/wording.js';
import type { Branch } from '../list.js';
import { FIXED } from './device.js';

/** Tap positions either side of 0, and capacitor steps. */
export const MOST_POSITIONS = 10_000;

/** The ratio is 1 + step × (tap − neutral), and is positive at every position. */
export interface TapChanger {
  low: number;
  high: number;
  /** A fraction, not a percentage. It may be negative. */
  step: number;
  neutral: number;
  /** The present position. */
  tap: number;
  fixed?: boolean;
}

export function ratioAt({ step, neutral }: Pick<TapChanger, 'step' | 'neutral'>, position: number): number {
  return 1 + step * (position - neutral);
}

export function tapChangerOf(branch: Branch): TapChanger | undefined {
  return branch.kind === 'line' ? undefined : branch.tapChanger;
}

/** On a branch that may be without one, its properties need `taps`. */
export function tapChangerField(presence: 'required' | 'optional'): Field<TapChanger> {
  const isRequired = presence === 'required';
  const withTaps: Presence = isRequired ? {} : { needs: ['taps'] };
  const position = { whole: true, default: 0, ...withTaps };
  return group<TapChanger>({
    fields: {
      ...range('taps', ['low', 'high'], 'The lowest and the highest tap position.', {
        whole: true,
        ...(isRequired ? { required: true } : { needs: ['step'] }),
      }),
      step: quantity('step', 'share', 'The change of ratio from one tap to the next. It may be negative.', {
        required: isRequired,
        ...withTaps,
        otherwise: () => NaN,
      }),
      neutral: plain('neutral', 'The position at which the ratio is 1.', {
        ...position,
        // Where the positions are all above 0, the reader doubts a neutral of 0 unless it is stated.
        write: (neutral, { low }) => (neutral !== 0 || low > 0) && `neutral=${neutral}`,
      }),
      tap: plain('tap', 'The present position.', position),
      fixed: FIXED,
    },
    listed: ['tap', 'neutral'],
    check: checkTapChanger,
  });
}

function checkTapChanger({ low, high, step, neutral, tap }: TapChanger, statement: Statement): void {
  if (Math.max(-low, high) > MOST_POSITIONS) {
    return statement.report('too-large', 'taps', `Tap positions must lie within ±${MOST_POSITIONS}.`);
  }
  if (step === 0)
    return statement.report('value-out-of-range', 'step', "'step' may not be 0: no tap would do anything.");
  if (tap < low || tap > high) {
    const nearest = Math.min(high, Math.max(low, statement.has('tap') ? tap : neutral || 0));
    if (statement.has('tap')) {
      statement.correct('tap-out-of-range', 'tap', `Tap ${tap} is outside the range ${low}..${high}.`, nearest);
    } else {
      const message = `The present position is 0 unless it is given, which is outside ${low}..${high}. Add tap=${nearest}, or the position that it has.`;
      statement.report('tap-out-of-range', 'taps', message);
    }
  }
  const ratios = [low, high].map((position) => ratioAt({ step, neutral }, position));
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)];
  const span = `The ratio runs from ${figure(least)} to ${figure(most)}`;
  if (least <= 0) {
    const message = `${span}, but must be positive at every tap. Check the step and its unit.`;
    statement.report('ratio-not-positive', 'step', message);
  } else if (least < 0.6 || most > 1.4 || (low < high && most - least < 0.005 && Math.abs(step) < 3e-4)) {
    statement.report('value-suspicious', 'step', `${span}. Check the step and its unit: 0.625 % is usual.`);
  } else if (!statement.has('neutral') && low > 0 && least > 0) {
    const message = `${span}, because the neutral position is 0 unless it is given. Is neutral=${Math.round((low + high) / 2)} missing?`;
    statement.report('value-suspicious', 'taps', message);
  }
}
