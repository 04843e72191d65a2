// Langium's parser, mended where version 4.2.1 takes time in the square of a file's length.
import {
  createParser,
  CstNodeBuilder,
  CstUtils,
  isCompositeCstNode,
  LeafCstNodeImpl,
  DefaultValueConverter,
  GrammarAST,
  LangiumParser,
  type CompositeCstNode,
  type CstNode,
  type LangiumCoreServices,
  type LexerResult,
  type ValueType,
} from 'langium';
import { readName } from './text.js';

type Token = LexerResult['tokens'][number];

const NO_TOKENS: readonly Token[] = [];

export function createFeederParser(services: LangiumCoreServices): LangiumParser {
  const parser = new LangiumParser(services);
  // Both are private to Langium. With no comment taken out on the way, the builder is given all of them at the end.
  Object.assign(parser, { nodeBuilder: new LinearCstBuilder(), extractHiddenTokens: () => NO_TOKENS });
  createParser(services.Grammar, parser, services.parser.Lexer.definition).finalize();
  return parser;
}

/** Values stay as they were typed, for messages to quote. A cross-reference holds the name that its text stands for. */
export class FeederValueConverter extends DefaultValueConverter {
  override convert(input: string, { grammarSource }: CstNode): ValueType {
    return GrammarAST.isCrossReference(grammarSource) ? readName(input) : input;
  }
}

/**
 * For each statement Langium's own builder searches all the earlier ones, even with no comment to add, and for each
 * token its parser moves all the later comments. This one puts the comments into the finished tree in one pass.
 */
class LinearCstBuilder extends CstNodeBuilder {
  override addHiddenNodes(comments: Token[]): void {
    if (comments.length === 0) return;
    const { root } = this.current;
    let next = 0;
    const isDue = (offset: number): boolean => next < comments.length && comments[next].startOffset < offset;
    const addUpTo = (offset: number, node: CompositeCstNode): void => {
      while (isDue(offset)) {
        const token = comments[next++];
        const range = CstUtils.tokenToRange(token);
        const leaf = new LeafCstNodeImpl(token.startOffset, token.image.length, range, token.tokenType, true);
        leaf.root = root;
        node.content.push(leaf);
      }
    };
    const weave = (node: CompositeCstNode): void => {
      const children = [...node.content];
      node.content.length = 0;
      for (const child of children) {
        addUpTo(child.offset, node);
        node.content.push(child);
        if (isCompositeCstNode(child) && isDue(child.end)) weave(child);
      }
    };
    weave(root);
    addUpTo(Infinity, root);
  }
}
