// Names that are given twice, and names that stand for nothing.
import type { Code } from '../../diagnostics/codes.js';
import type { Place } from '../../network/place.js';
import { TARGETS, type Target } from '../../network/schema/targets.js';
import { HELD_KINDS } from '../../network/study/hold.js';
import { quote } from '../problems.js';
import type { Entry } from '../statements/entry.js';
import { namingFeaturesOf } from '../syntax/automaton.js';
import { writeName } from '../syntax/text.js';
import { kindNamedBy, targetIn, targetOf } from '../targets.js';
import { propertySpec } from '../vocabulary/statements.js';
import type { CheckContext } from './context.js';

const NO_SUCH_BUS = 'No source or branch names bus';

export function checkDuplicateNames({ gathering, problems }: CheckContext): void {
  const groups = new Map<string, Map<string, Entry>>();
  for (const entry of gathering.entries) {
    if (!('name' in entry.node)) continue;
    const kind = kindNamedBy(entry.node);
    // A bus may have both a `source` and a `bus` statement.
    const group = kind === 'bus' ? entry.keyword : kind;
    const named = groups.get(group) ?? new Map<string, Entry>();
    groups.set(group, named);
    const name = entry.name();
    const first = named.get(name);
    if (!first) {
      named.set(name, entry);
      continue;
    }
    const { file } = first.place;
    const where = `line ${first.place.line}${file === entry.place.file ? '' : ` of ${file ?? 'the main file'}`}`;
    const related = [{ ...first.placeOfPart('name'), message: 'The first one.' }];
    const message = `${quote(name)} already names the ${first.keyword} on ${where}.`;
    problems.add('name-duplicate', entry.placeOfPart('name'), message, { related });
  }
}

/** Every cross-reference of the grammar, against the statements of this feeder. */
export function checkReferences(context: CheckContext): void {
  const { entries } = context.gathering;
  const scopes = new Map<Target, Set<string>>();
  const check = (target: Target, name: string, place: () => Place): void => {
    let known = scopes.get(target);
    if (!known) {
      const named = entries.filter(({ node }) => 'name' in node && kindNamedBy(node) === target.kind);
      known = new Set(named.filter((entry) => target.accepts?.(entry) ?? true).map((entry) => entry.name()));
      scopes.set(target, known);
    }
    if (!known.has(name)) reportUnknown(context, target.unknown, target.complaint, name, known, place);
  };
  for (const entry of entries) {
    for (const { key, syntax, text } of entry.values) {
      const target = syntax.target && targetOf(propertySpec(entry.keyword, key));
      if (target && text !== undefined) check(target, text, () => entry.placeOfProperty(key, 'target'));
    }
    for (const { feature, refersTo } of namingFeaturesOf(entry.node.$type)) {
      if (refersTo) entry.eachName(feature, (name, place) => check(targetIn(entry.node, refersTo), name, place));
    }
  }
}

/** A bus has no declaration. It exists once a source or a branch names it. */
export function checkBuses(context: CheckContext): void {
  const { gathering, problems, buses } = context;
  for (const entry of gathering.entries) {
    const { node } = entry;
    if (node.$type === 'Branch' || node.$type === 'Source') continue;
    const code = node.$type === 'Bus' ? 'bus-unused' : 'bus-unknown';
    for (const { feature, refersTo } of namingFeaturesOf(node.$type)) {
      if (refersTo) continue;
      entry.eachName(feature, (name, place) => {
        if (buses.has(name)) return;
        const meansLoads = node.$type === 'Limit' && node.buses.length === 1 && name.toLowerCase() === 'load';
        if (meansLoads) problems.suggest(code, place(), `${NO_SUCH_BUS} ${quote(name)}.`, 'loads');
        else reportUnknown(context, code, NO_SUCH_BUS, name, buses, place);
      });
    }
  }
}

function reportUnknown(
  { gathering, problems }: CheckContext,
  code: Code,
  complaint: string,
  name: string,
  known: ReadonlySet<string>,
  place: () => Place,
): void {
  if (gathering.mayHold(name)) return;
  const likely = problems.likely(name, known);
  const isKind = complaint === TARGETS['device with a setting'].complaint && Object.hasOwn(HELD_KINDS, name);
  problems.suggest(code, place(), `${complaint} ${quote(name)}.`, isKind ? `all ${name}` : likely && writeName(likely));
}
