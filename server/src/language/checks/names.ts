// Names that are given twice, and names that stand for nothing.
import type { Place } from '../../network/place.js';
import { tapChangerOf } from '../../network/feeder.js';
import type { Code } from '../../diagnostics/codes.js';
import { quote } from '../problems.js';
import type { Entry } from '../statements/entry.js';
import { placesOf } from '../syntax/places.js';
import { writeName } from '../syntax/text.js';
import type { CheckContext } from './context.js';

export function checkDuplicateNames({ gathering, problems }: CheckContext): void {
  const groups = new Map<string, Map<string, Entry>>();
  for (const entry of gathering.entries) {
    if (!('name' in entry.node)) continue;
    // Branches and devices share their names, since results and `--set` know them by name alone.
    const group = entry.node.$type === 'Branch' || entry.node.$type === 'Device' ? 'element' : entry.keyword;
    const named = groups.get(group) ?? new Map<string, Entry>();
    groups.set(group, named);
    const name = entry.name();
    const first = named.get(name);
    if (!first) {
      named.set(name, entry);
      continue;
    }
    const where = `line ${first.place.line}${first.file === entry.file ? '' : ` of ${first.file ?? 'the main file'}`}`;
    const related = [{ ...first.placeOfPart('name'), message: 'The first one.' }];
    const message = `${quote(name)} already names the ${first.keyword} on ${where}.`;
    problems.add('name-duplicate', entry.placeOfPart('name'), message, { related });
  }
}

export function checkReferences({ feeder, gathering, origins, problems, buses }: CheckContext): void {
  const checker =
    (code: Code, known: ReadonlySet<string>, complaint: string) =>
    (name: string | undefined, place: () => Place): void => {
      if (name === undefined || known.has(name) || gathering.mayHold(name)) return;
      const likely = problems.likely(name, known);
      problems.suggest(code, place(), `${complaint} ${quote(name)}.`, likely && writeName(likely));
    };
  const namesOf = (keyword: string): Set<string> =>
    new Set(gathering.entries.filter((entry) => entry.keyword === keyword).map((entry) => entry.name()));
  const changers = new Set(feeder.branches.filter(tapChangerOf).map((branch) => branch.name));
  const checkBus = checker('bus-unknown', buses, 'No source or branch names bus');
  const checkBusStatement = checker('bus-unused', buses, 'No source or branch names bus');
  const checkProfile = checker('profile-unknown', namesOf('profile'), 'There is no profile');
  const checkConductor = checker('conductor-unknown', namesOf('conductor'), 'There is no conductor');
  const checkChanger = checker('ltc-unknown', changers, 'There is no LTC or transformer with taps named');

  for (const entry of gathering.entries) {
    if (entry.node.$type === 'Device') checkBus(entry.name('bus'), () => entry.placeOfPart('bus'));
    if (entry.keyword === 'bus') checkBusStatement(entry.name(), () => entry.placeOfPart('name'));
    checkProfile(entry.text('profile'), () => entry.placeOfProperty('profile', 'text'));
    checkProfile(entry.text('loads'), () => entry.placeOfProperty('loads', 'text'));
    checkConductor(entry.text('conductor'), () => entry.placeOfProperty('conductor', 'text'));
  }
  for (const limit of feeder.voltageLimits) {
    if (!Array.isArray(limit.at)) continue;
    forEachTarget(origins.of(limit), limit.at, (name, place) => {
      const meansLoads = limit.at.length === 1 && name.toLowerCase() === 'load' && !buses.has(name);
      if (meansLoads)
        problems.suggest('bus-unknown', place(), `No source or branch names bus ${quote(name)}.`, 'loads');
      else checkBus(name, place);
    });
  }
  for (const limit of feeder.moveLimits) forEachTarget(origins.of(limit), limit.on ?? [], checkChanger);
}

export function forEachTarget(
  limit: Entry,
  names: readonly string[],
  visit: (name: string, place: () => Place) => void,
): void {
  const placeOfTarget = placesOf(limit.node, limit.file, 'targets');
  for (const [index, name] of names.entries()) visit(name, () => placeOfTarget(index));
}
