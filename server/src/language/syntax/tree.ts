// A concrete syntax tree with Langium's interfaces. Langium's own builder takes quadratic time over many statements,
// and its nodes take most of a large file's time and memory.
import type { AstNode, CompositeCstNode, CstNode, CstNodeBuilder, LeafCstNode, RootCstNode } from 'langium';

type Range = CstNode['range'];
type GrammarSource = CstNode['grammarSource'];
type Token = Parameters<CstNodeBuilder['buildLeafNode']>[0];

const NOWHERE: Range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

abstract class Syntax {
  abstract readonly offset: number;
  abstract readonly end: number;

  constructor(
    readonly container: Composite | undefined,
    readonly grammarSource: GrammarSource,
  ) {}

  get hidden(): boolean {
    return false;
  }

  get root(): RootCstNode {
    return this.container?.root ?? (this as Syntax as Root);
  }

  get text(): string {
    return this.root.fullText.slice(this.offset, this.end);
  }

  get length(): number {
    return this.end - this.offset;
  }
}

class Leaf extends Syntax implements LeafCstNode {
  declare readonly container: Composite;
  readonly offset: number;
  readonly end: number;
  readonly tokenType: Token['tokenType'];
  private readonly line: number;
  private readonly character: number;

  constructor(container: Composite, grammarSource: GrammarSource, token: Token) {
    super(container, grammarSource);
    this.offset = token.startOffset;
    this.end = token.startOffset + token.image.length;
    this.tokenType = token.tokenType;
    this.line = (token.startLine ?? 1) - 1;
    this.character = (token.startColumn ?? 1) - 1;
  }

  get astNode(): AstNode {
    return this.container.astNode;
  }

  get range(): Range {
    const { line, character } = this;
    return { start: { line, character }, end: { line, character: character + this.length } };
  }
}

class Composite extends Syntax implements CompositeCstNode {
  content: CstNode[] = [];
  private owner: AstNode | undefined = undefined;

  get astNode(): AstNode {
    const node = this.owner ?? this.container?.astNode;
    if (!node) throw new Error('The syntax belongs to no node.');
    return node;
  }

  set astNode(node: AstNode | undefined) {
    this.owner = node;
  }

  get offset(): number {
    return this.content.at(0)?.offset ?? 0;
  }

  get end(): number {
    return this.content.at(-1)?.end ?? 0;
  }

  get range(): Range {
    return { start: (this.content.at(0)?.range ?? NOWHERE).start, end: (this.content.at(-1)?.range ?? NOWHERE).end };
  }
}

class Root extends Composite implements RootCstNode {
  constructor(readonly fullText: string) {
    super(undefined, undefined);
  }
}

export class CompactTreeBuilder implements Omit<CstNodeBuilder, 'current'> {
  private open: Composite = new Root('');

  buildRootNode(text: string): RootCstNode {
    return (this.open = new Root(text));
  }

  buildCompositeNode(feature: GrammarSource): CompositeCstNode {
    const node = new Composite(this.open, feature);
    this.open.content.push(node);
    return (this.open = node);
  }

  buildLeafNode(token: Token, feature?: GrammarSource): LeafCstNode {
    const leaf = new Leaf(this.open, feature, token);
    this.open.content.push(leaf);
    return leaf;
  }

  construct(item: { $type: string | symbol | undefined; $cstNode: CstNode }): void {
    const node = this.open;
    if (typeof item.$type === 'string') node.astNode = item as AstNode;
    item.$cstNode = node;
    // A copy has no spare capacity.
    node.content = node.content.slice();
    if (node.content.length === 0) this.removeNode(node);
    this.open = node.container ?? new Root('');
  }

  removeNode(node: CstNode): void {
    const siblings = node.container?.content ?? [];
    const index = siblings.lastIndexOf(node);
    if (index >= 0) siblings.splice(index, 1);
  }

  addHiddenNodes(): void {
    // The lexer gives none.
  }
}
