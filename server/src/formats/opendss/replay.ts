// An object's values, where they depend on the order in which they were assigned.
import { LIKE, type Assignment, type DssObject } from './model.js';

export interface Rules<State> {
  /** The values of a new object. */
  start(object: DssObject): State;
  /** One assignment, with its side effects. */
  assign(state: State, word: Assignment, object: DssObject): void;
  /** What `like=` takes from the original, which must not be changed. */
  copy(state: State, original: Readonly<State>, object: DssObject): void;
}

export class Replay<State> {
  private readonly states = new Map<DssObject, State>();

  constructor(private readonly rules: Rules<State>) {}

  /** Remembered, since many objects share one type or original. */
  of(object: DssObject): Readonly<State> {
    let state = this.states.get(object);
    if (state) return state;
    state = this.rules.start(object);
    for (const word of object.history) {
      if (word.name === LIKE && word.named) this.rules.copy(state, this.of(word.named[0]), object);
      else this.rules.assign(state, word, object);
    }
    this.states.set(object, state);
    return state;
  }
}

export function pick<State, Key extends keyof State>(state: State, ...keys: Key[]): Pick<State, Key> {
  return Object.fromEntries(keys.map((key) => [key, state[key]])) as Pick<State, Key>;
}
