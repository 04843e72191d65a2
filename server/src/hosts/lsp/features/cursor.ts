// Where the cursor stands in the syntax tree, and which parts of the grammar are due there.
import {
  AstUtils,
  GrammarAST,
  GrammarUtils,
  type AstNode,
  type CstNode,
  type Grammar,
  type LangiumDocument,
} from 'langium';
import { findFirstFeatures, findNextFeatures, type CompletionContext } from 'langium/lsp';
import type { Position } from 'vscode-languageserver';
import { isLimit, isProfile, type Statement } from '../../../language/generated/ast.js';
import { limitForm } from '../../../language/statements/limit-form.js';
import { isTerminal, isWord } from '../../../language/syntax/automaton.js';
import type { DimensionName } from '../../../network/schema/units.js';
import { isBefore } from '../ranges.js';
import { commentsOf, statementOn, wordsOf, type Word } from '../words.js';

type Feature = GrammarAST.AbstractElement;

export interface Cursor extends CompletionContext {
  statement?: Statement;
  /** All of the statement's words. */
  words: readonly Word[];
  /** The last whole word before the cursor. */
  previous?: Word;
  /** The word that is being typed, and the part of it that lies before the cursor. */
  word?: Word;
  typed: string;
}

/** Undefined in a comment, and on a number, where a suggestion would take the Enter that ends the line. */
export function cursorAt(document: LangiumDocument, position: Position, grammar: Grammar): Cursor | undefined {
  const touches = ({ range }: CstNode): boolean => isBefore(range.start, position) && !isBefore(range.end, position);
  if (commentsOf(document).some(touches)) return undefined;
  const statement = statementOn(document, position.line);
  const words = statement ? wordsOf(statement) : [];
  const before = words.filter(({ leaf }) => isBefore(leaf.range.start, position));
  const last = before.at(-1)?.leaf;
  const word = last && touches(last) && !isSign(last.tokenType.name) ? before.pop() : undefined;
  if (word?.role === 'number') return undefined;
  const previous = before.at(-1);
  const { textDocument } = document;
  const offset = textDocument.offsetAt(position);
  return {
    ...{ document, textDocument, position, offset, statement, words, previous, word },
    node: previous?.leaf.astNode,
    tokenOffset: word?.leaf.offset ?? offset,
    tokenEndOffset: word?.leaf.end ?? offset,
    typed: word?.leaf.text.slice(0, offset - word.leaf.offset) ?? '',
    features: (previous ? dueAfter(previous, grammar) : firstOf('Statement', grammar)).map((feature) => ({ feature })),
  };
}

/** A keyword's text, or the name of the terminal that a feature takes. */
export function kindOf(feature: Feature): string {
  if (GrammarAST.isKeyword(feature)) return feature.value;
  const call = GrammarAST.isCrossReference(feature) ? feature.terminal : feature;
  return (GrammarAST.isRuleCall(call) && call.rule.ref?.name) || '';
}

export function assignedTo(feature: Feature): string | undefined {
  return AstUtils.getContainerOfType(feature, GrammarAST.isAssignment)?.feature;
}

/** The units that may follow this word. */
export function dimensionsAfter({ statement, property }: Word): readonly DimensionName[] {
  if (isLimit(statement)) return [limitForm(statement.subject ?? '').dimension ?? []].flat();
  return (property && 'dimensions' in property.spec && property.spec.dimensions) || [];
}

function isSign(kind: string): boolean {
  return !isWord(kind) && !isTerminal(kind);
}

function ruleOf(feature: AstNode | undefined): GrammarAST.ParserRule | undefined {
  return AstUtils.getContainerOfType(feature, GrammarAST.isParserRule);
}

function ruleNamed(name: string, { rules }: Grammar): GrammarAST.ParserRule {
  return rules.find((rule) => rule.name === name) as GrammarAST.ParserRule;
}

function firstOf(rule: string, grammar: Grammar): Feature[] {
  return findFirstFeatures(ruleNamed(rule, grammar).definition).map((stack) => stack[stack.length - 1].feature);
}

/** The grammar makes every part optional, so all the later ones could follow too. Only the next is due. */
function dueAfter(previous: Word, grammar: Grammar): Feature[] {
  const isInStray = ruleOf(previous.leaf.grammarSource)?.name === 'Stray';
  const next = (isInStray ? amongStray(previous, grammar) : following(previous.leaf)).filter(
    (feature) => !isPassedOver(feature, previous),
  );
  return next.filter((feature) => partOf(feature) === partOf(next[0]));
}

/** What may follow a token within its statement, the nearest first. */
function following(leaf: CstNode): Feature[] {
  const stack: { feature: Feature }[] = [];
  for (let node: CstNode | undefined = leaf; node?.grammarSource; node = node.container) {
    stack.unshift({ feature: node.grammarSource });
  }
  const features = findNextFeatures([stack], []).map(({ feature }) => feature);
  return features.slice(
    0,
    features.findIndex((feature) => ruleOf(feature)?.name === 'Stray'),
  );
}

/** After a slip, a line's later properties are still completed. */
function amongStray({ statement, leaf }: Word, grammar: Grammar): Feature[] {
  const kind = leaf.tokenType.name;
  if (!('properties' in statement) || ['KEY', '..', '['].includes(kind)) return [];
  const parts = kind === '=' ? ['text'] : kind === 'NUMBER' || kind === ']' ? ['unit', 'key'] : ['key'];
  const assignments = AstUtils.streamAllContents(ruleNamed('Property', grammar)).filter(GrammarAST.isAssignment);
  return parts.flatMap((part) => assignments.find(({ feature }) => feature === part)?.terminal ?? []);
}

/** The optional part of a rule to which a feature belongs. Alternatives belong to the same. */
function partOf(feature: Feature): AstNode | undefined {
  const isOptional = (node: AstNode): node is Feature =>
    GrammarAST.isAbstractElement(node) && GrammarUtils.isOptionalCardinality(node.cardinality);
  return AstUtils.getContainerOfType(feature, isOptional) ?? ruleOf(feature);
}

/** Whether the grammar allows it here, though nothing calls for it. */
function isPassedOver(feature: Feature, previous: Word): boolean {
  const { statement } = previous;
  const [kind, part] = [kindOf(feature), assignedTo(feature)];
  if (isSign(kind)) return kind !== '->' && kind !== '[';
  if (kind === 'UNIT') return dimensionsAfter(previous).length === 0;
  if (part === 'preposition' && isLimit(statement)) return kind !== limitForm(statement.subject ?? '').preposition;
  // A profile's one property is for a file.
  return part === 'title' || (part === 'key' && isProfile(statement) && statement.list !== undefined);
}
