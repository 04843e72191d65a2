// The tokens of a document's syntax tree, with what each means.
import { AstUtils, GrammarAST, type CstNode, type LangiumDocument, type LeafCstNode } from 'langium';
import type { Position } from 'vscode-languageserver';
import { isModel, isTerm, type Model, type Statement } from '../../language/generated/ast.js';
import { isWord } from '../../language/syntax/automaton.js';
import { cstOf, featureOf, leavesOf } from '../../language/syntax/places.js';
import { readName } from '../../language/syntax/text.js';
import { kindNamedBy, targetIn, targetOf, type NameKind } from '../../language/targets.js';
import type { PropertySpec } from '../../network/schema/property.js';
import { propertySpec, type Keyword } from '../../language/vocabulary/statements.js';
import { TERMS } from '../../network/study/minimize.js';
import { isBefore } from './ranges.js';

export interface Word {
  leaf: LeafCstNode;
  statement: Statement;
  role: NameKind | 'keyword' | 'property' | 'number' | 'unit' | 'choice' | 'term' | 'path' | 'title' | 'other';
  /** It is its statement's own name. */
  defines: boolean;
  /** The property of which it is the key or a part of the value. */
  property?: { key: string; spec: PropertySpec };
}

/** A word that is a name. */
export interface Mention extends Word {
  role: NameKind;
  name: string;
}

const ROLES: Partial<Record<string, Word['role']>> = { NUMBER: 'number', UNIT: 'unit', PATH: 'path', BUS: 'bus' };
const NAME_KINDS = new Set<string>(['bus', 'element', 'profile', 'conductor'] satisfies NameKind[]);

export function modelOf({ parseResult }: LangiumDocument): Model {
  return parseResult.value as Model;
}

/** The text from which the tree was parsed. The editor's may be newer. */
export function parsedText(document: LangiumDocument): string | undefined {
  return modelOf(document).$cstNode?.root.fullText;
}

export function keywordOf(statement: Statement): Keyword | undefined {
  return statement.$type === 'Unknown' ? undefined : (statement.keyword.toLowerCase() as Keyword);
}

export function commentsOf(document: LangiumDocument): LeafCstNode[] {
  return leavesOf(cstOf(modelOf(document)), true);
}

/** The statement that stands on this line of text. */
export function statementOn(document: LangiumDocument, line: number): Statement | undefined {
  const statement = modelOf(document).statements.findLast((each) => cstOf(each).range.start.line <= line);
  return statement && line <= cstOf(statement).range.end.line ? statement : undefined;
}

/** One for each token. Those in `stray` have their meanings too, so that a slip does not blank the rest of its line. */
export function wordsOf(statement: Statement): Word[] {
  const keyword = keywordOf(statement);
  let property: Word['property'];
  let isValue = false;
  return leavesOf(cstOf(statement)).map((leaf) => {
    if (!keyword) return { leaf, statement, role: 'other', defines: false };
    const [kind, feature] = [leaf.tokenType.name, featureOf(leaf)];
    const isKey = kind === 'KEY' || (kind === 'NAME' && !isValue && (feature === 'key' || feature === undefined));
    if (isKey) {
      const key = leaf.text.toLowerCase();
      const spec = propertySpec(keyword, key);
      property = spec && { key, spec };
    }
    const role = isKey ? (property ? 'property' : 'other') : roleOf(leaf, statement, feature, property?.spec);
    isValue = kind === '=';
    return { leaf, statement, role, defines: feature === 'name', property };
  });
}

function roleOf(leaf: LeafCstNode, statement: Statement, feature?: string, spec?: PropertySpec): Word['role'] {
  const { tokenType, grammarSource } = leaf;
  if (isWord(tokenType.name)) return 'keyword';
  if (tokenType.name === 'REFERENCE') return targetOf(spec)?.kind ?? 'other';
  if (tokenType.name !== 'NAME') return ROLES[tokenType.name] ?? 'other';
  if (feature === 'name') return kindNamedBy(statement);
  if (GrammarAST.isCrossReference(grammarSource)) return targetIn(statement, grammarSource.type.ref?.name ?? '').kind;
  if (isTerm(leaf.astNode)) return Object.hasOwn(TERMS, leaf.text.toLowerCase()) ? 'term' : 'other';
  if (spec?.type === 'name' && spec.of === 'bus') return 'bus';
  if (feature === 'title' || spec?.type === 'name') return 'title';
  return spec?.type === 'choice' || spec?.type === 'phases' ? 'choice' : 'other';
}

/** The word that the position touches. A sign gives way to the word beside it. */
export function wordAt(document: LangiumDocument, position: Position): Word | undefined {
  const statement = statementOn(document, position.line);
  return (statement ? wordsOf(statement) : []).findLast(
    ({ leaf: { range }, role }) =>
      role !== 'other' && !isBefore(position, range.start) && !isBefore(range.end, position),
  );
}

export function wordOf(leaf: CstNode): Word | undefined {
  const statement = AstUtils.getContainerOfType(leaf.astNode, (node): node is Statement => isModel(node.$container));
  return statement && wordsOf(statement).find((word) => word.leaf === leaf);
}

export function asMention(word: Word | undefined): Mention | undefined {
  if (!word || !NAME_KINDS.has(word.role)) return undefined;
  return { ...word, role: word.role as NameKind, name: readName(word.leaf.text) };
}

export function documentOf({ statement }: Word): LangiumDocument {
  return AstUtils.getDocument(statement);
}
