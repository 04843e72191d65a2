// The outline: a symbol for each statement.
import { isAstNode, type AstNode, type AstNodeDescription, type LangiumDocument } from 'langium';
import { DefaultDocumentSymbolProvider, DefaultNodeKindProvider } from 'langium/lsp';
import { SymbolKind, type DocumentSymbol } from 'vscode-languageserver';
import { isStatement } from '../../../language/generated/ast.js';
import { cstOf } from '../../../language/syntax/places.js';
import { readName, readPath } from '../../../language/syntax/text.js';
import { keywordOf, wordsOf } from '../words.js';

/** By keyword, or else by the rule of the grammar. */
const SYMBOL_KINDS: Partial<Record<string, SymbolKind>> = {
  line: SymbolKind.Interface,
  load: SymbolKind.Field,
  shunt: SymbolKind.Field,
  Header: SymbolKind.Module,
  Include: SymbolKind.File,
  Source: SymbolKind.Event,
  Bus: SymbolKind.Variable,
  Conductor: SymbolKind.Struct,
  Branch: SymbolKind.Class,
  Device: SymbolKind.Method,
  Profile: SymbolKind.Array,
  Horizon: SymbolKind.Constant,
  Minimize: SymbolKind.Function,
};
const LONGEST_DETAIL = 80;

export class FeederNodeKindProvider extends DefaultNodeKindProvider {
  override getSymbolKind(node: AstNode | AstNodeDescription): SymbolKind {
    const keyword = isStatement(node) ? node.keyword.toLowerCase() : '';
    return SYMBOL_KINDS[keyword] ?? SYMBOL_KINDS[isAstNode(node) ? node.$type : node.type] ?? SymbolKind.Operator;
  }
}

export class FeederDocumentSymbolProvider extends DefaultDocumentSymbolProvider {
  protected override getSymbol(document: LangiumDocument, node: AstNode): DocumentSymbol[] {
    if (!isStatement(node)) return super.getSymbol(document, node);
    const keyword = keywordOf(node);
    if (!keyword) return [];
    const words = wordsOf(node);
    const named = words.at(1);
    const isNamed = named && (named.defines || named.role === 'title' || named.role === 'path');
    const name = !isNamed ? '' : named.role === 'path' ? readPath(named.leaf.text) : readName(named.leaf.text).trim();
    const propertiesAt = words.findIndex(({ property }) => property);
    const rest = name ? words.slice(2, propertiesAt < 0 ? undefined : propertiesAt) : words.slice(1);
    const syntax = cstOf(node);
    const typed =
      rest.length > 0 ? syntax.root.fullText.slice(rest[0].leaf.offset, rest[rest.length - 1].leaf.end) : '';
    const detail = `${name && keyword} ${typed}`.slice(0, LONGEST_DETAIL).replace(/\s+/g, ' ').trim();
    return [{ ...this.createSymbol(document, node, syntax, words[name ? 1 : 0].leaf, name || keyword), detail }];
  }

  protected override getChildSymbols(document: LangiumDocument, node: AstNode): DocumentSymbol[] | undefined {
    return isStatement(node) ? undefined : super.getChildSymbols(document, node);
  }
}
