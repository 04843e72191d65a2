// A change to the feeder as the smallest edit of its text, in whichever file holds the statement. What has no statement,
// or lies in an imported model, is overridden by one that is added to the document.
import { isDeepStrictEqual } from 'node:util';
import type { AstNode, LangiumDocument } from 'langium';
import type { TextEdit, WorkspaceEdit } from 'vscode-languageserver';
import type { Change } from '../../../diagnostics/limit-problem.js';
import { tidy } from '../../../diagnostics/phrases.js';
import { isLimit, type Property, type Statement } from '../../../language/generated/ast.js';
import { limitStatement } from '../../../language/read.js';
import { cstOf } from '../../../language/syntax/places.js';
import { writeName } from '../../../language/syntax/text.js';
import { USUAL_TAPS } from '../../../language/vocabulary/statements.js';
import {
  isImported,
  type Capacitor,
  type Feeder,
  type Located,
  type Ltc,
  type VoltageLimit,
} from '../../../network/feeder.js';
import { voltageLimitsByBus } from '../../../network/limits-by-bus.js';
import { ALLOW_STATEMENT } from '../../../network/study/allow.js';
import { saysFixed } from '../../../network/study/hold.js';
import { reachBuses } from '../../../network/topology.js';
import { scaleOfLimit } from '../../../network/voltage-scale.js';
import { rangeOf } from '../ranges.js';
import type { FeederSharedServices } from '../services.js';
import { insertion, lastLineAdded, lineEndingOf, rangeOfParts } from '../text-edits.js';
import { statementOn } from '../words.js';

type Rewrite = [stated: Located, edit: (statement: Statement) => TextEdit | undefined];

/** Undefined if some statement cannot be found as it was read, or is an imported one that nothing can override. */
export function editFor(
  changes: readonly Change[],
  feeder: Feeder,
  document: LangiumDocument,
  { workspace: { Files } }: FeederSharedServices,
): WorkspaceEdit | undefined {
  const edits: Record<string, TextEdit[]> = {};
  const added: string[] = [];
  for (const change of changes) {
    const statements = statementsFor(change, feeder);
    added.push(...statements);
    for (const [stated, editOf] of statements.length > 0 ? [] : rewritesFor(change)) {
      if (!stated.place || isImported(feeder, stated)) return undefined;
      const uri = Files.uriOf(stated.place.file, document.uri);
      const range = rangeOf(stated.place);
      const statement = statementOn(uri === document.uri ? document : Files.documentOf(uri), range.start.line);
      const edit = statement && isDeepStrictEqual(cstOf(statement).range, range) && editOf(statement);
      if (!edit) return undefined;
      (edits[uri.toString()] ??= []).push(edit);
    }
  }
  if (added.length > 0) {
    (edits[document.uri.toString()] ??= []).push(lastLineAdded(document, added.join(lineEndingOf(document))));
  }
  return { changes: edits };
}

/** None where the change is made within statements that are there. */
function statementsFor(change: Change, feeder: Feeder): string[] {
  if (change.kind === 'allow') return [ALLOW_STATEMENT];
  if (change.kind === 'capacitor') return [capacitorStatement(change.capacitor)];
  if (change.kind === 'limit')
    return [...feeder.voltageLimits.filter(({ isDefault }) => isDefault), change.limit].map(limitStatement);
  if (change.kind === 'exception') {
    const { element, limit } = change;
    // A file that states any limit has no default one.
    return [...(element.isDefault ? [element] : []), { ...limit, inVolts: element.inVolts }].map(limitStatement);
  }
  if (change.kind === 'grid' && isImported(feeder, change.element)) {
    const { element, direction, value } = change;
    const others = feeder[`${direction}Limits`]?.filter(({ unit, at }) => unit === element.unit && at) ?? [];
    const sources = feeder.sources.map(({ bus }) => bus).filter((bus) => others.every(({ at }) => !at?.includes(bus)));
    return [`limit ${direction} ${value} ${element.unit} at ${(element.at ?? sources).map(writeName).join(', ')}`];
  }
  if (change.kind !== 'band') return [];
  const { element, lowPu, highPu } = change;
  if (element.isDefault) return [limitStatement({ ...element, lowPu, highPu })];
  return isImported(feeder, element) ? [limitStatement({ lowPu, highPu, at: reachOf(element, feeder) })] : [];
}

/** Where a limit must stand to override an imported one, and no other. */
function reachOf(limit: VoltageLimit, feeder: Feeder): VoltageLimit['at'] {
  if (feeder.voltageLimits.length === 1) return limit.at;
  const limits = [...voltageLimitsByBus(feeder, reachBuses(feeder))];
  // The change has come from another thread, so its limit is a copy.
  const own = feeder.voltageLimits.findLast((each) => isDeepStrictEqual(each, limit));
  return limits.flatMap(([bus, holding]) => (holding === own ? [bus] : []));
}

function capacitorStatement({ name, bus, qKvar, on, connection }: Capacitor): string {
  const wiring = connection ? ` connection=${connection}` : '';
  return `capacitor ${writeName(name)} at ${writeName(bus)} q=${qKvar} kvar on=${on}${wiring}`;
}

function regulatorStatement({ name, from, to, phases }: Ltc): string {
  return `ltc ${writeName(name)} ${writeName(from)} -> ${writeName(to)}${phases ? ` phases=${phases}` : ''} ${USUAL_TAPS}`;
}

function rewritesFor(change: Change): Rewrite[] {
  if (change.kind === 'regulator') {
    const { element, end, units } = change;
    const before = (statement: Statement): TextEdit => {
      const { range, root } = cstOf(statement);
      const ending = root.fullText.includes('\r\n') ? '\r\n' : '\n';
      return insertion(range.start, units.map((unit) => regulatorStatement(unit) + ending).join(''));
    };
    return [
      [element, before],
      [element, (statement) => replace(statement, end, end, writeName(units[0].to))],
    ];
  }
  const own: Rewrite = [change.element, (statement) => editWithin(statement, change)];
  if (change.kind !== 'unfix') return [own];
  const { element, holds = [] } = change;
  const releases = holds.map((hold): Rewrite => {
    const others = hold.devices.filter((name) => name !== element.name);
    return [hold, (statement) => holding(statement, others)];
  });
  return saysFixed(element.name, holds) ? [...releases, own] : releases;
}

/** A `hold` of these devices only. With none left, the statement goes, and so does its line if nothing else is on it. */
function holding(statement: Statement, devices: readonly string[]): TextEdit {
  const { range, root, end } = cstOf(statement);
  if (devices.length > 0) return { range, newText: `${statement.keyword} ${devices.map(writeName).join(', ')}` };
  const isAlone = range.start.character === 0 && /[\r\n]/.test(root.fullText.charAt(end));
  return { range: isAlone ? { ...range, end: { line: range.end.line + 1, character: 0 } } : range, newText: '' };
}

function editWithin(statement: Statement, change: Change): TextEdit | undefined {
  if (change.kind === 'band' || change.kind === 'moves' || change.kind === 'grid')
    return editOfLimit(statement, change);
  const named = (key: string): Property | undefined =>
    'properties' in statement ? statement.properties.find((each) => each.key.toLowerCase() === key) : undefined;
  if (change.kind === 'taps') return replace(named('taps'), 'number', 'high', `${change.low}..${change.high}`);
  if (change.kind === 'unfix') {
    const flag = named('fixed');
    if (!flag) return undefined;
    const { offset, range, root } = cstOf(flag);
    const spaces = /[^\S\r\n]*$/.exec(root.fullText.slice(offset - range.start.character, offset))?.[0].length ?? 0;
    return { range: { ...range, start: { ...range.start, character: range.start.character - spaces } }, newText: '' };
  }
  if (change.kind !== 'rating') return undefined;
  const rating = `${change.rating.value} ${change.rating.unit}`;
  // A rating that comes from a conductor is raised for this line alone.
  return (
    replace(named('rating'), 'number', 'unit', rating) ?? insertion(cstOf(statement).range.end, ` rating=${rating}`)
  );
}

function editOfLimit(statement: Statement, change: Change & { kind: 'band' | 'moves' | 'grid' }): TextEdit | undefined {
  if (!isLimit(statement) || statement.number === undefined) return undefined;
  if (change.kind === 'moves') return replace(statement, 'number', 'number', `${change.moves}`);
  if (change.kind === 'grid') return replace(statement, 'number', 'unit', `${change.value} ${change.element.unit}`);
  const scale = statement.unit === '%' ? 100 : scaleOfLimit(change.element).perPu;
  const low = change.lowPu === change.element.lowPu ? statement.number : tidy(scale * change.lowPu);
  const high = change.highPu === change.element.highPu ? statement.high : tidy(scale * change.highPu);
  return replace(statement, 'number', 'high', `${low}..${high}`);
}

function replace(node: AstNode | undefined, first: string, last: string, newText: string): TextEdit | undefined {
  return node && { range: rangeOfParts(node, first, last), newText };
}
