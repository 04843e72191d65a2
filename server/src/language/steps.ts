/** Long work that pauses now and then, so that the editor can give it up when the text changes. */
export type Steps<Result> = Generator<void, Result, void>;

export function withoutPause<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
