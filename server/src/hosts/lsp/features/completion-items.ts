// The suggestions that follow from the vocabulary alone.
import { CompletionItemKind, InsertTextFormat, type CompletionItem } from 'vscode-languageserver';
import type { PropertySpec } from '../../../language/vocabulary/property.js';
import { KEYWORDS, STATEMENTS, type Keyword } from '../../../language/vocabulary/statements.js';
import { DIMENSIONS, symbolsOf, type DimensionName } from '../../../language/vocabulary/units.js';
import { describeProperty, describeStatement, markdown } from './descriptions.js';

export function statementItems(): CompletionItem[] {
  return KEYWORDS.map((label) => ({
    label,
    kind: CompletionItemKind.Keyword,
    documentation: describeStatement(label),
  }));
}

export function unitItems(dimensions: readonly DimensionName[]): CompletionItem[] {
  return dimensions.flatMap((dimension) => {
    const detail = DIMENSIONS[dimension].noun.replace(/^an? /, '');
    return symbolsOf(dimension).map((label) => ({ label, kind: CompletionItemKind.Unit, detail }));
  });
}

export function wordItems(words: readonly string[], meanings?: Readonly<Record<string, string>>): CompletionItem[] {
  return words.map((label) => ({
    label,
    kind: CompletionItemKind.EnumMember,
    documentation: meanings && markdown(meanings[label]),
  }));
}

/** The properties that may still be given, those that must be first. As a `key`, one replaces a key that has its value. */
export function propertyItems(
  keyword: Keyword,
  given: readonly string[],
  form: 'key' | 'text' | 'snippet',
  isUnbalanced: boolean,
): CompletionItem[] {
  const { properties } = STATEMENTS[keyword];
  const rivalsOf = (key: string): readonly string[] => properties[key].or ?? properties[key].excludes ?? [];
  const isTaken = (key: string): boolean =>
    given.some((other) => other === key || rivalsOf(other).includes(key) || rivalsOf(key).includes(other));
  const isDue = (key: string): boolean =>
    Boolean(properties[key].required || properties[key].or) ||
    given.some((other) => properties[other].needs?.includes(key));
  return Object.keys(properties)
    .filter((key) => !isTaken(key) && (isUnbalanced || !properties[key].unbalanced))
    .sort((a, b) => Number(isDue(b)) - Number(isDue(a)))
    .map((key) => {
      const spec = properties[key];
      const value = form === 'key' || spec.type === 'flag' ? '' : form === 'snippet' ? `=${snippetOf(spec)}` : '=';
      return {
        label: key,
        kind: CompletionItemKind.Property,
        detail: spec.description.replaceAll('`', ''),
        documentation: describeProperty(key, spec),
        insertText: key + value,
        insertTextFormat: form === 'snippet' ? InsertTextFormat.Snippet : InsertTextFormat.PlainText,
      };
    });
}

function snippetOf(spec: PropertySpec): string {
  if (spec.type === 'choice') return `\${1|${spec.choices.join(',')}|}`;
  if (spec.type === 'list') return '[$1]';
  const unit = 'dimensions' in spec && spec.dimensions ? ` ${symbolsOf(spec.dimensions[0])[0]}` : '';
  return spec.type === 'range' ? `$1..$2${unit}` : unit && `$1${unit}`;
}
