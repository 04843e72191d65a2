/**
 * Long work that pauses now and then, so that the editor can give it up when the text changes. It pauses with a promise
 * where it must wait for an importer to load.
 */
export type Steps<Result> = Generator<Promise<unknown> | void, Result, void>;

export function withoutPause<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (step.value) throw new Error('An importer has yet to be loaded.');
  }
}

export async function withWaits<Result>(steps: Steps<Result>): Promise<Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (step.value) await step.value;
  }
}
