// Where a name stands, across includes in both directions.
import type { URI } from 'langium';
import type { Mention, NameKind } from '../../../language/syntax/words.js';
import type { FeederSharedServices } from '../services.js';
import type { Source } from './source.js';

export interface Occurrence extends Mention {
  source: Source;
}

/** The files that are read together with this one, in any study. It comes first, and then what it includes. */
export function sourcesAround(uri: URI, { workspace }: FeederSharedServices): Source[] {
  const { IncludeGraph: graph, Files } = workspace;
  const files = [uri, ...graph.rootsOf(uri)].flatMap((root) => graph.filesOf(root));
  return [...new Map(files.map((file) => [file.toString(), file])).values()].map((file) => Files.sourceOf(file));
}

/**
 * The files in which a name means what it means in this one, or would. A shared file that holds the name ties all
 * its studies together. One that does not leaves each study its own meaning.
 */
export function scopeOf({ role, name }: Mention, uri: URI, shared: FeederSharedServices): Source[] {
  const scope = new Set([shared.workspace.Files.sourceOf(uri)]);
  for (const source of scope) {
    if (source.mentions(role).has(name)) for (const other of sourcesAround(source.uri, shared)) scope.add(other);
  }
  return [...scope];
}

export function occurrencesIn(sources: readonly Source[], kind: NameKind, name: string): Occurrence[] {
  return sources.flatMap((source) =>
    (source.mentions(kind).get(name) ?? []).map((mention) => ({ ...mention, source })),
  );
}
