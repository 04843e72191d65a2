// The vocabulary in Markdown, for hover and completion.
import { MarkupKind, type MarkupContent } from 'vscode-languageserver';
import type { Statement } from '../../../language/generated/ast.js';
import { listOf } from '../../../language/problems.js';
import type { PropertySpec } from '../../../network/schema/property.js';
import { STATEMENTS, type Keyword } from '../../../language/vocabulary/statements.js';
import { symbolsOf } from '../../../network/schema/units.js';
import { keywordOf } from '../words.js';

export function markdown(...paragraphs: (string | undefined)[]): MarkupContent {
  return { kind: MarkupKind.Markdown, value: paragraphs.filter(Boolean).join('\n\n') };
}

/** Users' text stays text: no link, picture or emphasis comes of it. */
export function escaped(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, '\\$&').replace(/\p{Cc}/gu, ' ');
}

function codeList(words: readonly string[], conjunction = 'or'): string {
  return listOf(
    words.map((word) => `\`${word}\``),
    conjunction,
  );
}

export function describeStatement(keyword: Keyword): MarkupContent {
  const { forms, description, properties } = STATEMENTS[keyword];
  const keys = Object.keys(properties).filter((key) => !properties[key].unbalanced);
  const phased = Object.keys(properties).filter((key) => properties[key].unbalanced);
  const takes = keys.length > 0 ? `It takes ${codeList(keys, 'and')}.` : undefined;
  const also = phased.length > 0 ? `On an unbalanced feeder it also takes ${codeList(phased, 'and')}.` : undefined;
  return markdown(['```feeder', ...forms, '```'].join('\n'), description, takes, also);
}

/** Of a keyword within a statement. */
export function meaningOfWord(statement: Statement, word: string): string | undefined {
  const keyword = keywordOf(statement);
  return keyword && STATEMENTS[keyword].words?.[word];
}

export function describeProperty(key: string, spec: PropertySpec): MarkupContent {
  const units = 'dimensions' in spec ? spec.dimensions?.map(symbolsOf) : undefined;
  const notes = [
    units && `In ${codeList(units.flatMap((symbols) => (symbols.length > 5 ? symbols.slice(0, 3) : symbols)))}.`,
    spec.type === 'choice' && `One of ${codeList(spec.choices)}.`,
    spec.unbalanced && 'Only with `system=unbalanced`.',
    spec.required && 'Required.',
    spec.or && `Give this or ${codeList(spec.or)}.`,
    spec.excludes && `Not with ${codeList(spec.excludes)}.`,
    spec.needs?.length && `Needs ${codeList(spec.needs, 'and')}.`,
  ];
  return markdown(`**${key}**: ${spec.description}`, notes.filter(Boolean).join(' '));
}
