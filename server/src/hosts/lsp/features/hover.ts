import type { LangiumDocument } from 'langium';
import type { HoverProvider } from 'langium/lsp';
import type { Hover, HoverParams, MarkupContent } from 'vscode-languageserver';
import { figure } from '../../../language/problems.js';
import type { Line } from '../../../language/syntax/lines.js';
import type { Mention, Word } from '../../../language/syntax/words.js';
import { isKeyword } from '../../../language/vocabulary/statements.js';
import { DIMENSIONS, symbolsOf, unitsSpelled } from '../../../language/vocabulary/units.js';
import { LIMIT_WORDS, TERMS } from '../../../language/vocabulary/words.js';
import { rangeOfTokens } from '../ranges.js';
import { readingOf } from '../reading.js';
import type { FeederSharedServices } from '../services.js';
import { occurrencesIn, sourcesAround } from '../workspace/names.js';
import { describeProperty, describeStatement, escaped, markdown } from './descriptions.js';
import { describeProfile, describeState } from './hover-state.js';

const LONGEST_SHOWN = 300;

export class FeederHover implements HoverProvider {
  constructor(private readonly shared: FeederSharedServices) {}

  getHoverContent(document: LangiumDocument, { position }: HoverParams): Hover | undefined {
    const source = this.shared.workspace.Files.sourceOf(document.uri);
    const found = source.wordAt(position);
    if (!found) return undefined;
    const mention = source.mentionAt(position);
    const contents = mention ? this.describeName(document, mention) : describeWord(found.word, found.statement);
    return contents && { contents, range: rangeOfTokens(found.word.token) };
  }

  private describeName(document: LangiumDocument, mention: Mention): MarkupContent | undefined {
    const { role, name } = mention;
    const reading = readingOf(document, this.shared);
    const study = reading.study ?? reading;
    const definition = mention.defines
      ? { ...mention, source: this.shared.workspace.Files.sourceOf(document.uri) }
      : occurrencesIn(sourcesAround(document.uri, this.shared), role, name).find(({ defines }) => defines);
    if (role !== 'bus' && !definition) return undefined;
    const title = `**${role === 'bus' ? role : definition?.statement.keyword} ${escaped(name)}**`;
    if (role === 'profile') return markdown(title, describeProfile(study.draft, name));
    if (role !== 'conductor') return markdown(title, ...describeState(study, role, name, reading.study?.name));
    const { tokens } = definition?.statement ?? mention.statement;
    const last = tokens[tokens.length - 1];
    const values = definition?.source.text.slice(
      tokens[1].offset + tokens[1].text.length,
      last.offset + last.text.length,
    );
    return markdown(title, escaped(values?.trim().slice(0, LONGEST_SHOWN) ?? ''));
  }
}

function describeWord({ token, role, property }: Word, statement: Line): MarkupContent | undefined {
  const lower = token.text.toLowerCase();
  if (role === 'keyword' && isKeyword(lower)) return describeStatement(lower);
  if (role === 'unit') return describeUnit(token.text, property);
  if (property) return describeProperty(property.key, property.spec);
  const meanings = role === 'term' ? TERMS : role === 'keyword' && statement.keyword === 'limit' ? LIMIT_WORDS : {};
  const meaning = Object.entries<string>(meanings).find(([word]) => word === lower);
  return meaning && markdown(`**${meaning[0]}**: ${meaning[1]}`);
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
