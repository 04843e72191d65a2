// What a cross-reference can name: a statement of its own file, of what that includes, or of a study that includes it.
import {
  AstUtils,
  DefaultNameProvider,
  DefaultScopeProvider,
  EMPTY_SCOPE,
  MapScope,
  MultiMap,
  WorkspaceCache,
  type AstNode,
  type AstNodeDescription,
  type LangiumDocument,
  type ReferenceInfo,
  type Scope,
  type ScopeComputation,
} from 'langium';
import { isProperty, type Statement } from '../../../language/generated/ast.js';
import { readName } from '../../../language/syntax/text.js';
import { kindNamedBy, targetIn, targetOf } from '../../../language/targets.js';
import { propertySpec } from '../../../language/vocabulary/statements.js';
import type { Target } from '../../../network/schema/targets.js';
import type { FeederServices } from '../services.js';
import { keywordOf, modelOf } from '../words.js';

export class FeederNameProvider extends DefaultNameProvider {
  override getName(node: AstNode): string | undefined {
    const typed = super.getName(node);
    return typed && readName(typed);
  }
}

/** Langium's index would hold the open documents, whatever they include. A scope is made when it is first asked for. */
export const NO_INDEX: ScopeComputation = {
  collectExportedSymbols: () => Promise.resolve([]),
  collectLocalSymbols: () => Promise.resolve(new MultiMap()),
};

export class FeederScopeProvider extends DefaultScopeProvider {
  /** One map for each document and target. Langium's own scope searches the statements anew for every reference. */
  private readonly scopes: WorkspaceCache<Target, WeakMap<AstNode, Scope>>;

  constructor(private readonly services: FeederServices) {
    super(services);
    this.scopes = new WorkspaceCache(services.shared);
  }

  override getScope(context: ReferenceInfo): Scope {
    const target = this.targetAt(context);
    if (!target) return EMPTY_SCOPE;
    const document = AstUtils.getDocument(context.container);
    const scopes = this.scopes.get(target, () => new WeakMap());
    const scope = scopes.get(modelOf(document)) ?? new MapScope(this.declarationsAround(document, target));
    scopes.set(modelOf(document), scope);
    return scope;
  }

  private targetAt(context: ReferenceInfo): Target | undefined {
    const { container } = context;
    if (!isProperty(container)) return targetIn(container as Statement, this.reflection.getReferenceType(context));
    const keyword = keywordOf(container.$container);
    return targetOf(keyword && propertySpec(keyword, container.key.toLowerCase()));
  }

  /** Of several with one name, the nearest. */
  private declarationsAround(document: LangiumDocument, target: Target): Iterable<AstNodeDescription> {
    const declarations = new Map<string, AstNodeDescription>();
    for (const other of this.services.shared.workspace.IncludeGraph.documentsAround(document)) {
      for (const statement of modelOf(other).statements) {
        const name = isTarget(statement, target) && this.nameProvider.getName(statement);
        if (name && !declarations.has(name)) {
          declarations.set(name, this.descriptions.createDescription(statement, name, other));
        }
      }
    }
    return declarations.values();
  }
}

function isTarget(statement: Statement, { kind, accepts }: Target): boolean {
  if (!('name' in statement) || kindNamedBy(statement) !== kind) return false;
  const properties = 'properties' in statement ? statement.properties : [];
  const has = (wanted: string): boolean => properties.some(({ key }) => key.toLowerCase() === wanted);
  return accepts?.({ keyword: statement.keyword.toLowerCase(), has }) ?? true;
}
