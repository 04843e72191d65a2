import { FIX_PREFIX, type Diagnostic, type Severity } from '../../diagnostics/diagnostic.js';
import type { Place } from '../../network/place.js';
import { counted } from '../../present/numbers.js';
import { harmless, shortened, styled, widthOf, type Style } from '../../present/terminal/text.js';

const MOST_DIAGNOSTICS = 20;
/** Beside the fixes, which are all shown. */
const MOST_RELATED = 5;
const LONGEST_MESSAGE = 2000;
const LONGEST_EXCERPT = 110;
/** How much of a long line is kept before the caret. */
const LEAD = 40;

const SEVERITIES: Severity[] = ['error', 'warning', 'info', 'hint'];
const COLOURS: Record<Severity, Style> = { error: 'red', warning: 'yellow', info: 'cyan', hint: 'cyan' };

interface Options {
  stream: NodeJS.WriteStream;
  textOf?: (file: string) => string | undefined;
  all?: boolean;
}

/** Each as `file:line:column: severity code: message`, above its source line. The gravest come first. */
export function diagnosticLines(diagnostics: readonly Diagnostic[], { stream, textOf, all }: Options): string[] {
  const sorted = SEVERITIES.flatMap((severity) => diagnostics.filter((each) => each.severity === severity));
  const shown = all ? sorted : sorted.slice(0, MOST_DIAGNOSTICS);
  const sources = new Map<string, string[] | undefined>();
  const sourceLine = ({ file = '', line }: Place): string | undefined => {
    if (!sources.has(file)) sources.set(file, textOf?.(file)?.split(/\r\n|\r|\n/));
    return sources.get(file)?.[line - 1];
  };
  const words = (message: string): string => harmless(all ? message : shortened(message, LONGEST_MESSAGE));

  const lines = shown.flatMap((diagnostic) => {
    const { severity, code, message, related = [] } = diagnostic;
    const paint = (text: string): string => styled(stream, COLOURS[severity], text);
    const fixes = related.filter((note) => note.message.startsWith(FIX_PREFIX)).length;
    const notes = all ? related : related.slice(0, fixes + MOST_RELATED);
    return [
      `${where(diagnostic)}: ${paint(`${severity} ${code}`)}: ${words(message)}`,
      // A note on an import is about many statements, of which the first shows nothing.
      ...(severity === 'info' && code.startsWith('import-') ? [] : excerpt(diagnostic, sourceLine(diagnostic), paint)),
      ...notes.map((note) => `  ${where({ ...note, file: note.file ?? diagnostic.file })}: ${words(note.message)}`),
      ...leftOut(related.length - notes.length, 'more place').map((line) => `  ${line}`),
    ];
  });
  return [...lines, ...leftOut(sorted.length - shown.length, 'more diagnostic')];
}

function leftOut(count: number, noun: string): string[] {
  return count > 0 ? [`… and ${counted(count, noun)}; --all lists them.`] : [];
}

function where({ file = '', line, column }: Place): string {
  return `${harmless(file)}:${line}:${column}`;
}

function excerpt(place: Place, source: string | undefined, paint: (text: string) => string): string[] {
  const isWholeFile = place.line === 1 && place.endLine === 1 && place.endColumn === 1;
  if (!source?.trim() || isWholeFile) return [];
  const start = Math.min(place.column - 1, source.length);
  const end = place.endLine > place.line ? source.length : Math.max(start, place.endColumn - 1);
  const from = source.length > LONGEST_EXCERPT && end > LONGEST_EXCERPT ? Math.max(0, start - LEAD) : 0;
  const to = from + LONGEST_EXCERPT;
  const piece = (first: number, last: number): string => harmless(source.slice(first, last).replaceAll('\t', ' '));

  const before = (from > 0 ? '…' : '') + piece(from, start);
  const carets = '^'.repeat(Math.max(1, widthOf(piece(start, Math.min(end, to)))));
  const gutter = `  ${place.line}`;
  return [
    `${gutter} | ${before}${piece(start, to)}${to < source.length ? '…' : ''}`,
    `${' '.repeat(gutter.length)} | ${' '.repeat(widthOf(before))}${paint(carets)}`,
  ];
}
