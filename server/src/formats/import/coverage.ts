// Nothing that a format defines may be dropped without a word. So each importer lists what becomes of all of it.

/**
 * - `read`: carried into the feeder.
 * - `inert`: known to have no effect on a power flow or a limit.
 * - `warned`: raises a warning where a file sets it so that it has an effect.
 * - `refused`: an error there.
 */
export type Treatment = 'read' | 'inert' | 'warned' | 'refused';
export type Coverage = ReadonlyMap<string, Treatment>;

/** From lists of names with spaces between them. */
export function coverage(lists: Partial<Record<Treatment, string>>): Coverage {
  const entries = Object.entries(lists) as [Treatment, string][];
  return new Map(
    entries.flatMap(([treatment, names]) =>
      names
        .trim()
        .split(/\s+/)
        .map((name) => [name, treatment] as const),
    ),
  );
}
