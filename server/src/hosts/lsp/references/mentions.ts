// Where each name stands. Buses need this, since they have no declaration for a cross-reference to point at. So do the
// files that studies share: one word there means another statement in each study.
import { MultiMap, type LangiumDocument } from 'langium';
import type { Model } from '../../../language/generated/ast.js';
import type { NameKind } from '../../../language/targets.js';
import type { FeederSharedServices } from '../services.js';
import { asMention, documentOf, modelOf, wordsOf, type Mention } from '../words.js';

type Name = Pick<Mention, 'role' | 'name'>;

export class Mentions {
  private readonly indexes = new WeakMap<Model, Map<NameKind, MultiMap<string, Mention>>>();

  constructor(private readonly shared: FeederSharedServices) {}

  /** Each name of one kind in a document, with the places where it stands. */
  ofKind(document: LangiumDocument, kind: NameKind): MultiMap<string, Mention> {
    const model = modelOf(document);
    const index = this.indexes.get(model) ?? indexOf(model);
    this.indexes.set(model, index);
    return index.get(kind) ?? new MultiMap();
  }

  in(documents: readonly LangiumDocument[], { role, name }: Name): Mention[] {
    return documents.flatMap((document) => this.ofKind(document, role).get(name));
  }

  /**
   * The documents in which a name means what it means here, or would. A shared file that holds the name ties all its
   * studies together. One that does not leaves each study its own meaning.
   */
  reachOf(mention: Mention): LangiumDocument[] {
    const own = documentOf(mention);
    const reach = new Map([[own.uri.toString(), own]]);
    for (const document of reach.values()) {
      if (!this.ofKind(document, mention.role).has(mention.name)) continue;
      for (const other of this.shared.workspace.IncludeGraph.documentsAround(document)) {
        if (!reach.has(other.uri.toString())) reach.set(other.uri.toString(), other);
      }
    }
    return [...reach.values()];
  }
}

function indexOf({ statements }: Model): Map<NameKind, MultiMap<string, Mention>> {
  const index = new Map<NameKind, MultiMap<string, Mention>>();
  for (const statement of statements) {
    for (const word of wordsOf(statement)) {
      const mention = asMention(word);
      if (!mention) continue;
      const named = index.get(mention.role) ?? new MultiMap();
      index.set(mention.role, named.add(mention.name, mention));
    }
  }
  return index;
}
