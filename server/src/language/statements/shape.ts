// Whether a line has the shape of its statement.
import type { Statement } from '../generated/ast.js';
import { listOf, quote, type Problems } from '../problems.js';
import { isStray, isTerminal, isWord, START } from '../syntax/automaton.js';
import { placeOf, textFrom, tokensOf } from '../syntax/places.js';
import type { Position } from '../syntax/position.js';
import { readName } from '../syntax/text.js';
import { KEYWORDS, STATEMENTS, type Keyword } from '../vocabulary/statements.js';
import { COMMENT_MARK } from './habits.js';
import { limitForm } from './limit-form.js';
import { reportShapeHabit, withoutCommas } from './shape-habits.js';

const OTHER_WORDS = new Map(
  KEYWORDS.flatMap((keyword) => (STATEMENTS[keyword].otherNames ?? []).map((word) => [word, keyword] as const)),
);

/** Reports a line that begins with no keyword, and returns the one that was likely meant. */
export function reportUnknownStatement(
  node: Statement,
  file: string | undefined,
  problems: Problems,
): string | undefined {
  const place = placeOf(node, file, 'keyword');
  if (node.keyword === '/*') {
    problems.add('statement-malformed', place, "This comment has no closing '*/'.");
    return undefined;
  }
  if (/^maximi[sz]e$/i.test(node.keyword)) {
    problems.add('statement-unknown', place, 'An objective can only be minimised: minimize losses');
    return undefined;
  }
  const isComment = COMMENT_MARK.test(node.keyword);
  const likely = isComment
    ? undefined
    : (OTHER_WORDS.get(node.keyword.toLowerCase()) ?? problems.likely(node.keyword, KEYWORDS));
  const advice = isComment ? "A comment begins with '//'." : `A line begins with ${listOf(KEYWORDS, 'or')}.`;
  problems.suggest('statement-unknown', place, `${quote(node.keyword)} does not begin a statement.`, likely, advice);
  return likely;
}

/** Reports what is missing or left over. False where too little is there to use the statement. */
export function checkShape(keyword: Keyword, node: Statement, file: string | undefined, problems: Problems): boolean {
  if (reportShapeHabit(node, file, problems)) return false;
  const missing = missingPart(node);
  if (missing === undefined && node.stray === undefined) return true;
  const forms = STATEMENTS[keyword].forms.join('  or  ');
  const stray = textFrom(node, 'stray');
  const unclosed = stray?.startsWith('/*')
    ? "This comment has no closing '*/'."
    : stray !== undefined && /^("[^"]*(\\"[^"]*)?|“[^”]*)$/.test(stray.slice(0, 1000))
      ? 'This text has no closing quote.'
      : undefined;
  const replacement = missing === undefined ? withoutCommas(stray ?? '') : undefined;
  if (replacement !== undefined) {
    const message = 'Properties have spaces between them, and no commas.';
    problems.add('statement-malformed', placeOf(node, file, 'stray'), message, { replacement });
    return true;
  }
  const cause =
    missing === undefined
      ? `${quote(stray?.split(/[\r\n]/, 1)[0] ?? '')} does not belong here.`
      : `This ${keyword} statement needs ${missing}.`;
  problems.add('statement-malformed', placeOf(node, file, 'stray'), unclosed ?? `${cause} The form is: ${forms}`);
  return missing === undefined;
}

function isBlank(name: string | undefined): boolean {
  return name === undefined || (name.length === 2 && readName(name) === '');
}

/** What a statement lacks, in words that follow "needs". */
export function missingPart(node: Statement): string | undefined {
  switch (node.$type) {
    case 'Branch':
      if (isBlank(node.to)) return "a name and two buses with '->' between them";
      return isBlank(node.name) || isBlank(node.from) ? 'a name before its two buses' : undefined;
    case 'Device':
      return isBlank(node.name) ? 'a name' : isBlank(node.bus) ? "'at' and a bus after its name" : undefined;
    case 'Source':
    case 'Bus':
    case 'Conductor':
      return isBlank(node.name) ? 'a name' : undefined;
    case 'Profile':
      return isBlank(node.name) ? 'a name' : !node.list && isBlank(node.path) ? 'a list or a file' : undefined;
    case 'Control':
      return node.device?.$refText ? undefined : 'the name of the device that it controls';
    case 'Include':
      if (isBlank(node.path)) return 'a file';
      return node.tables.length < node.commas.length ? 'a file after each comma' : undefined;
    case 'Limit': {
      if (!node.subject)
        return inWords(START.step('limit').to.expected.filter(({ assignment }) => assignment?.feature === 'subject'));
      const { isRange, preposition } = limitForm(node.subject);
      if (node.number === undefined) return isRange ? 'a range' : 'a number';
      if (!node.preposition) return undefined;
      if (!preposition) return 'nothing after its value';
      const complete = node.loads || node.buses.length + node.elements.length === node.commas.length + 1;
      if (complete && node.preposition.toLowerCase() === preposition) return undefined;
      return `'${preposition}' and names with commas between them`;
    }
    case 'Minimize': {
      const complete =
        node.terms.length === node.operators.length + 1 &&
        node.terms.every((term) => term.factors.length === term.stars.length + 1);
      return complete ? undefined : "terms with '+' between them";
    }
    case 'Header':
    case 'Horizon':
    case 'Unknown':
      return undefined;
    default:
      return missingByGrammar(node);
  }
}

/**
 * For a statement with no wording of its own. A keyword or a comma must have what the grammar puts after it, and a
 * statement that can have a name must have one.
 */
function missingByGrammar(node: Statement): string | undefined {
  const isHead = (position: Position): boolean => position.nodes.length === 1 && !isStray(position);
  let state = START;
  for (const { kind } of tokensOf(node)) {
    const { to } = state.step(kind);
    if (state.named && (to !== state.named || isBlank((node as { name?: string }).name))) return 'a name';
    if (!isHead(to.position)) break;
    if (state.position.kind === ',' && kind === ',') break;
    state = to;
  }
  if (state.named) return 'a name';
  return isTerminal(state.position.kind) ? undefined : inWords(state.expected.filter(isHead)) || undefined;
}

const TERMINALS: Partial<Record<string, string>> = { BUS: 'a bus', PATH: 'a file', NUMBER: 'a number', NAME: 'a name' };

function inWords(expected: readonly Position[]): string {
  const words = expected.flatMap(({ kind }) => (isWord(kind) ? `'${kind}'` : (TERMINALS[kind] ?? [])));
  return listOf([...new Set(words)], 'or');
}
