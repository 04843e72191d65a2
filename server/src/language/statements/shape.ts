// Whether a line has the shape of its statement.
import type { Statement } from '../generated/ast.js';
import { listOf, quote, type Problems } from '../problems.js';
import { placeOf, textFrom } from '../syntax/places.js';
import { readName } from '../syntax/text.js';
import { KEYWORDS, STATEMENTS, type Keyword } from '../vocabulary/statements.js';
import { COMMENT_MARK } from './habits.js';
import { reportShapeHabit, withoutCommas } from './shape-habits.js';

const OTHER_WORDS = new Map<string, Keyword>([
  ['regulator', 'ltc'],
  ['reg', 'ltc'],
  ['oltc', 'ltc'],
  ['xfmr', 'transformer'],
  ['cap', 'capacitor'],
  ['solar', 'pv'],
  ['reactor', 'shunt'],
  ['substation', 'source'],
  ['slack', 'source'],
  ['linecode', 'conductor'],
  ['loadshape', 'profile'],
  ['branch', 'line'],
  ['trafo', 'transformer'],
  ['cable', 'line'],
  ['switch', 'line'],
  ['node', 'bus'],
  ['storage', 'battery'],
  ['import', 'include'],
]);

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

function missingPart(node: Statement): string | undefined {
  switch (node.$type) {
    case 'Branch':
      if (isBlank(node.to)) return "a name and two buses with '->' between them";
      return isBlank(node.name) || isBlank(node.from) ? 'a name before its two buses' : undefined;
    case 'Device':
      return isBlank(node.name) ? 'a name' : isBlank(node.bus) ? "'at' and a bus after its name" : undefined;
    case 'Declaration':
      return isBlank(node.name) ? 'a name' : undefined;
    case 'Profile':
      return isBlank(node.name) ? 'a name' : !node.list && isBlank(node.path) ? 'a list or a file' : undefined;
    case 'Include':
      return isBlank(node.path) ? 'a file' : undefined;
    case 'Limit': {
      if (!node.subject) return "'voltage' or 'moves'";
      const isVoltage = node.subject.toLowerCase() === 'voltage';
      if (node.number === undefined) return isVoltage ? 'a range' : 'a number';
      if (!node.preposition) return undefined;
      const preposition = isVoltage ? 'at' : 'on';
      const complete = node.loads || node.targets.length === node.commas.length + 1;
      if (complete && node.preposition.toLowerCase() === preposition) return undefined;
      return `'${preposition}' and names with commas between them`;
    }
    case 'Minimize': {
      const complete =
        node.terms.length === node.operators.length + 1 &&
        node.terms.every((term) => term.factors.length === term.stars.length + 1);
      return complete ? undefined : "terms with '+' between them";
    }
    default:
      return undefined;
  }
}
