// A RegControl makes its transformer a tap changer. Its set point is not kept: the study chooses the taps.
import type { TapChanger } from '../../network/feeder.js';
import { ImportError } from '../import/log.js';
import { subjectOf, Unsupported, type Draft } from './draft.js';
import { last, valueOf, type DssObject } from './model.js';
import type { TransformerData } from './transformer-data.js';
import { numberOf, tidy, wholeOf } from './values.js';

const MOST_TAPS = 10_000;
/** In steps. A tap written with five decimals is this near its position. */
const ON_POSITION = 2e-3;

export interface Regulation {
  /** Counted from 0. */
  winding: number;
  tapChanger: TapChanger;
}

export function regulatedTransformerOf({ script }: Draft, control: DssObject): DssObject {
  const word = last(control, 'transformer');
  if (!word) throw new ImportError(`The regcontrol ${control.name} needs 'transformer'.`, control.place);
  return script.model.get('transformer', word.text, word.place);
}

/** Position n is OpenDSS's tap of 1 + n × step, on the same winding. */
export function regulationOf(draft: Draft, control: DssObject, { windings }: TransformerData): Regulation {
  const named = last(control, 'winding', 'tapwinding')?.name ?? 'winding';
  const winding = valueOf(control, named, 1, (word) => wholeOf(word, 1, windings.length)) - 1;
  if (winding > 1) throw new Unsupported('regulator[s] on a third winding', 'Make it the first or the second.');
  const { maxtap, mintap, numtaps, tap, tapSerial } = windings[winding];
  const step = tidy((maxtap - mintap) / numtaps);
  const [low, high] = [Math.ceil((mintap - 1) / step - ON_POSITION), Math.floor((maxtap - 1) / step + ON_POSITION)];
  if (!(step > 0 && mintap > 0 && low <= high && Math.max(-low, high) <= MOST_TAPS)) {
    throw new ImportError(
      `The transformer of ${control.name} has no usable MinTap, MaxTap and NumTaps.`,
      control.place,
    );
  }
  const number = last(control, 'tapnum');
  const ratio = number && number.serial > tapSerial ? (maxtap + mintap) / 2 + numberOf(number) * step : tap;
  const position = Math.min(high, Math.max(low, Math.round((ratio - 1) / step)));
  if (Math.abs(position - (ratio - 1) / step) > ON_POSITION) {
    draft.log.warn('regulator[s] whose tap is not at a position', subjectOf(control), 'Moved to the nearest one.');
  }
  return { winding, tapChanger: { low: low + 0, high, step, neutral: 0, tap: position + 0 } };
}
