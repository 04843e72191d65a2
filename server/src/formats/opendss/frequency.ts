// The one frequency of the whole circuit. OpenDSS remembers its default between runs, so scripts often leave it unsaid.
import { subjectOf, type Draft } from './draft.js';
import { isEnabled, last, valueOf } from './model.js';
import { positiveOf } from './values.js';

/** Lines are not among them: their values are carried over to the circuit's frequency. */
const RATED_CLASSES = ['vsource', 'transformer', 'capacitor', 'reactor'];

export function settleFrequency({ script: { model, options }, log }: Draft): void {
  const [source] = model.all('vsource');
  const own = last(source, 'frequency');
  if (own && !options.hasFrequency && positiveOf(own) !== options.frequency) {
    options.frequency = positiveOf(own);
    const why = `All is taken at ${options.frequency} Hz. OpenDSS does that only after Set DefaultBaseFrequency=${options.frequency}.`;
    log.warn('source[s] at a frequency that the script does not set', subjectOf(source), why);
  }
  const { frequency, solvedAt } = options;
  const why = `The circuit is at ${frequency} Hz. For another, put Set DefaultBaseFrequency before New Circuit.`;
  if (solvedAt && positiveOf(solvedAt) !== frequency) {
    log.refuse('solution[s] at another frequency', { name: solvedAt.text, place: solvedAt.place }, why);
  }
  for (const object of RATED_CLASSES.flatMap((kind) => model.all(kind)).filter(isEnabled)) {
    if (['basefreq', 'frequency'].some((name) => valueOf(object, name, frequency, positiveOf) !== frequency)) {
      log.refuse('element[s] at another frequency', subjectOf(object), why);
    }
  }
}
