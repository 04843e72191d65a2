// A Capacitor's steps, after all that was assigned to it.
import type { Assignment } from './model.js';
import type { Rules } from './replay.js';
import { badValue, numbersOf, wholeOf } from './values.js';

const MOST_STEPS = 10_000;

/** Its lists are replaced and never changed, so that a copy may share them. */
export interface Steps {
  steps: number;
  /** Which of the sizes was given last. */
  given: 'kvar' | 'cuf' | 'cmatrix';
  /** Of as many steps as were given. OpenDSS gives every step the size of the first. */
  kvars: number[];
  microfarads: number[];
  /** Whether each step is in. It is short of `steps` where OpenDSS leaves the rest to chance. */
  states: boolean[];
}

export const CAPACITOR_RULES: Rules<Steps> = {
  start: () => ({ steps: 1, given: 'kvar', kvars: [1200], microfarads: [0], states: [true] }),
  assign,
  copy: (bank, original) => void Object.assign(bank, original),
};

function assign(bank: Steps, word: Assignment): void {
  const { name } = word;
  if (name === 'kvar' || name === 'cuf') {
    const sizes = numbersOf(word).slice(0, bank.steps);
    if (!(sizes[0] >= 0)) throw badValue(word, 'a positive number');
    bank[name === 'kvar' ? 'kvars' : 'microfarads'] = sizes;
    bank.given = name;
  } else if (name === 'cmatrix') bank.given = name;
  else if (name === 'states') {
    const given = numbersOf(word);
    bank.states = Array.from({ length: bank.steps }, (_, i) => given[i] === 1);
  } else if (name === 'numsteps') setCount(bank, wholeOf(word, 1, MOST_STEPS));
}

/** A single step is shared among the new ones, which are all switched in. Several keep their size and state. */
function setCount(bank: Steps, steps: number): void {
  if (bank.steps === 1) {
    if (bank.given === 'kvar') bank.kvars = [bank.kvars[0] / steps];
    bank.states = Array.from({ length: steps }, () => true);
  }
  bank.steps = steps;
  bank.kvars = bank.kvars.slice(0, steps);
  bank.microfarads = bank.microfarads.slice(0, steps);
  bank.states = bank.states.slice(0, steps);
}
