// The suggestions that follow from the vocabulary alone.
import { CompletionItemKind, InsertTextFormat, type CompletionItem } from 'vscode-languageserver';
import type { Statement } from '../../../language/generated/ast.js';
import type { PropertySpec } from '../../../network/schema/property.js';
import { STATEMENTS, type Keyword } from '../../../language/vocabulary/statements.js';
import { DIMENSIONS, symbolsOf, unitsSpelled, type DimensionName } from '../../../network/schema/units.js';
import { describeProperty, describeStatement, markdown, meaningOfWord } from './descriptions.js';

/** A statement is also found by what other tools call it, so that `regu` offers `ltc`. */
export function statementItem(label: Keyword, typed: string): CompletionItem {
  const start = typed.toLowerCase();
  const item = { label, kind: CompletionItemKind.Keyword, documentation: describeStatement(label) };
  if (label.startsWith(start)) return item;
  const other = STATEMENTS[label].otherNames?.find((word) => word.startsWith(start));
  return other === undefined ? item : { ...item, filterText: other, detail: other };
}

/** A keyword within a statement. */
export function keywordItem(label: string, statement: Statement | undefined): CompletionItem {
  const meaning = statement && meaningOfWord(statement, label);
  return {
    label,
    kind: CompletionItemKind.EnumMember,
    documentation: meaning === undefined ? undefined : markdown(meaning),
  };
}

/**
 * An item that has been typed in full, in any spelling that is read, takes that spelling. The editor lets Enter end the
 * line only where the chosen item would change nothing, and `kvar` would change `kVAR`.
 */
export function withTypedSpelling(item: CompletionItem, typed: string): CompletionItem {
  const text = item.insertText ?? item.label;
  const isUnit = item.kind === CompletionItemKind.Unit;
  const isTyped = isUnit ? unitsSpelled(typed).some(({ symbol }) => symbol === text) : typed.toLowerCase() === text;
  return isTyped ? { ...item, filterText: typed, insertText: typed, preselect: true } : item;
}

export function choiceItems(spec: PropertySpec | undefined): CompletionItem[] {
  if (spec?.type === 'phases') return wordItems(['a', 'b', 'c', 'ab', 'bc', 'ca', 'abc']);
  return spec?.type === 'choice' ? wordItems(spec.choices) : [];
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
