// A RegControl makes its transformer a tap changer. Its rule is read in controls.ts.
import type { TapChanger } from '../../network/feeder.js';
import { ImportError } from '../import/log.js';
import { subjectOf, Unsupported, type Draft } from './draft.js';
import { last, valueOf, type Assignment, type DssObject, type Model } from './model.js';
import { TAP_POSITION, type TransformerData } from './transformer-data.js';
import { numberOf, tidy, wholeOf } from './values.js';

const MOST_TAPS = 10_000;
/** In steps. A tap written with five decimals is this near its position. */
const ON_POSITION = 2e-3;

export interface Regulation {
  /** Counted from 0. */
  winding: number;
  tapChanger: TapChanger;
}

export function regulatedTransformerOf(model: Model, control: DssObject, place = control.place): DssObject {
  const word = last(control, 'transformer');
  if (!word) throw new ImportError(`The regcontrol ${control.name} needs 'transformer' first.`, place);
  return model.get('transformer', word.text, word.place);
}

/** Counted from 1. */
function tappedWindingOf(control: DssObject, most: number): number {
  return valueOf(control, last(control, 'winding', 'tapwinding')?.name ?? 'winding', 1, (word) =>
    wholeOf(word, 1, most),
  );
}

/** `tapnum` moves the tap at once, on the transformer and the winding that the control has at that moment. */
export function followTapNumber(model: Model, control: DssObject, word: Assignment): void {
  model.spend(control.assignments.length, word.place);
  const text = `${tappedWindingOf(control, 99)} ${Math.round(numberOf(word))}`;
  model.assign(regulatedTransformerOf(model, control, word.place), TAP_POSITION, { ...word, text });
}

/** Position n is OpenDSS's tap of 1 + n × step, on the same winding. */
export function regulationOf(draft: Draft, control: DssObject, { windings }: TransformerData): Regulation {
  const winding = tappedWindingOf(control, windings.length) - 1;
  if (winding > 1) throw new Unsupported('regulator[s] on a third winding', 'Make it the first or the second.');
  const { maxtap, mintap, numtaps, tap: ratio } = windings[winding];
  const step = tidy((maxtap - mintap) / numtaps);
  const [low, high] = [Math.ceil((mintap - 1) / step - ON_POSITION), Math.floor((maxtap - 1) / step + ON_POSITION)];
  if (!(step > 0 && mintap > 0 && low <= high && Math.max(-low, high) <= MOST_TAPS)) {
    throw new ImportError(
      `The transformer of ${control.name} has no usable MinTap, MaxTap and NumTaps.`,
      control.place,
    );
  }
  const position = Math.min(high, Math.max(low, Math.round((ratio - 1) / step)));
  if (windings.some((other, i) => i !== winding && other.tap !== 1) && last(control, 'tapnum') && ratio === 1) {
    const why = "As in OpenDSS, a 'tapnum' before 'winding' moves the first winding, where it stays as a fixed tap.";
    draft.log.warn('regulator[s] with a tap on the other winding', subjectOf(control), why);
  }
  if (Math.abs(position - (ratio - 1) / step) > ON_POSITION) {
    draft.log.warn('regulator[s] whose tap is not at a position', subjectOf(control), 'Moved to the nearest one.');
  }
  return { winding, tapChanger: { low: low + 0, high, step, neutral: 0, tap: position + 0 } };
}
