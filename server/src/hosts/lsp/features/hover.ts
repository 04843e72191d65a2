import type { AstNode, LangiumDocument } from 'langium';
import { AstNodeHoverProvider } from 'langium/lsp';
import type { Hover, HoverParams, MarkupContent } from 'vscode-languageserver';
import { isConductor, type Statement } from '../../../language/generated/ast.js';
import { figure } from '../../../language/problems.js';
import { textFrom } from '../../../language/syntax/places.js';
import { DIMENSIONS, symbolsOf, unitsSpelled } from '../../../network/schema/units.js';
import { TERMS } from '../../../network/study/minimize.js';
import { readingOf } from '../reading.js';
import type { FeederServices } from '../services.js';
import { asMention, keywordOf, wordAt, type Mention, type Word } from '../words.js';
import { notesOn } from './bus-notes.js';
import { describeProperty, describeStatement, escaped, markdown, meaningOfWord } from './descriptions.js';
import { describeProfile, describeState } from './hover-state.js';

const LONGEST_SHOWN = 300;

export class FeederHoverProvider extends AstNodeHoverProvider {
  constructor(private readonly services: FeederServices) {
    super(services);
  }

  /** Langium's own has only declarations and keywords. Buses, properties and units have something to say too. */
  override async getHoverContent(document: LangiumDocument, { position }: HoverParams): Promise<Hover | undefined> {
    const word = wordAt(document, position);
    if (!word) return undefined;
    const mention = asMention(word);
    const contents = mention ? this.describeName(document, mention) : describeWord(word);
    return contents && { contents, range: word.leaf.range };
  }

  /** What a declaration says by itself, without a power flow. */
  protected override getAstNodeHoverContent(node: AstNode): string | undefined {
    if (!isConductor(node)) return undefined;
    const values = textFrom(node, 'name')?.slice(node.name?.length);
    return escaped(values?.trim().slice(0, LONGEST_SHOWN) ?? '');
  }

  private describeName(document: LangiumDocument, { role, name, leaf }: Mention): MarkupContent | undefined {
    const declaration = role === 'bus' ? undefined : (this.references.findDeclarations(leaf).at(0) as Statement);
    if (role !== 'bus' && !declaration) return undefined;
    const title = `**${declaration ? keywordOf(declaration) : role} ${escaped(name)}**`;
    if (role === 'conductor') return markdown(title, declaration && this.getAstNodeHoverContent(declaration));
    const reading = readingOf(document, this.services.shared);
    const study = reading.study ?? reading;
    if (role === 'profile') return markdown(title, describeProfile(study.draft, name));
    const notes = role === 'bus' ? notesOn(name, document, this.services.shared) : [];
    return markdown(title, ...describeState(study, role, name, reading.study?.name), ...notes);
  }
}

function describeWord({ leaf, statement, role, property }: Word): MarkupContent | undefined {
  const lower = leaf.text.toLowerCase();
  const keyword = keywordOf(statement);
  if (role === 'keyword' && lower === keyword) return describeStatement(keyword);
  if (role === 'unit') return describeUnit(leaf.text, property);
  if (property) return describeProperty(property.key, property.spec);
  const meaning =
    role === 'term' ? TERMS[lower as keyof typeof TERMS] : role === 'keyword' && meaningOfWord(statement, lower);
  return meaning ? markdown(`**${lower}**: ${meaning}`) : undefined;
}

function describeUnit(typed: string, property: Word['property']): MarkupContent | undefined {
  const meanings = unitsSpelled(typed);
  const wanted = property && 'dimensions' in property.spec ? property.spec.dimensions : undefined;
  const unit = meanings.find(({ dimension }) => wanted?.includes(dimension)) ?? meanings.at(0);
  if (!unit) return undefined;
  const { noun, units } = DIMENSIONS[unit.dimension];
  const [usual] = symbolsOf(unit.dimension);
  const size = unit.size / Object.values(units)[0];
  return markdown(`**${unit.symbol}**: ${noun}.${size === 1 ? '' : ` 1 ${unit.symbol} is ${figure(size)} ${usual}.`}`);
}
