// Buses that no source reaches.
import type { Branch } from '../../network/feeder.js';
import { BusGroups } from '../../network/groups.js';
import { listOf, quote } from '../problems.js';
import { writeName } from '../syntax/text.js';
import type { CheckContext } from './context.js';

export function checkSupply(context: CheckContext): void {
  const { feeder, gathering, problems, buses, supplied, start } = context;
  if (feeder.sources.length === 0) {
    if (gathering.mayHold('source')) return;
    const message = `The feeder has no source. Add one, such as: source ${writeName(feeder.branches.at(0)?.from ?? '1')} base=12.47 kV`;
    return problems.add('source-missing', start, message);
  }
  if (supplied.size === buses.size) return;

  const wired = new BusGroups();
  for (const source of feeder.sources) wired.join(feeder.sources[0].bus, source.bus);
  for (const branch of feeder.branches) wired.join(branch.from, branch.to);
  const fed = wired.find(feeder.sources[0].bus);
  const islands = new Map<string, Branch[]>();
  for (const branch of feeder.branches) {
    const root = wired.find(branch.from);
    if (root !== fed && !islands.get(root)?.push(branch)) islands.set(root, [branch]);
  }
  if (islands.size > 0) reportIslands(context, islands.values());
  checkSwitchedOff(context, (bus) => buses.has(bus) && wired.find(bus) === fed);
}

function reportIslands(context: CheckContext, islands: Iterable<Branch[]>): void {
  const { gathering, origins, problems, reached } = context;
  // A slip in a name leaves the bus that was meant at the end of its branch, so ends are the likelier ones.
  const feeding = new Set(reached.map((bus) => bus.parent));
  const ends = reached.filter((_, index) => !feeding.has(index)).map((bus) => bus.name);
  const all = reached.map((bus) => bus.name);
  for (const branches of islands) {
    const names = [...new Set(branches.flatMap((branch) => [branch.from, branch.to]))];
    if (names.some((name) => gathering.mayHold(name))) continue;
    const fedWithin = new Set(branches.map((branch) => branch.to));
    const head = branches.find((branch) => !fedWithin.has(branch.from)) ?? branches[0];
    const likely = problems.likely(head.from, ends) ?? problems.likely(head.from, all);
    const message = `No branch joins buses ${listOf(names.map(quote), 'and', 6)} to a source.`;
    problems.suggest('island', origins.of(head).placeOfPart('from'), message, likely && writeName(likely));
  }
}

function checkSwitchedOff(context: CheckContext, isWired: (bus: string) => boolean): void {
  const { feeder, gathering, origins, problems } = context;
  const closed = new BusGroups();
  for (const branch of feeder.branches) if (!branch.open) closed.join(branch.from, branch.to);
  const live = new Set(feeder.sources.map((source) => closed.find(source.bus)));
  const isOff = (bus: string): boolean => isWired(bus) && !live.has(closed.find(bus));
  const switches = new Map<string, Branch>();
  for (const branch of feeder.branches) {
    if (!branch.open) continue;
    for (const group of [closed.find(branch.from), closed.find(branch.to)]) {
      if (!switches.has(group)) switches.set(group, branch);
    }
  }
  const reported = new Set<string>();
  for (const entry of gathering.of('Device')) {
    const bus = entry.name('bus');
    const group = closed.find(bus);
    const open = switches.get(group);
    if (!open || !isOff(bus) || reported.has(group)) continue;
    reported.add(group);
    const message = `${quote(entry.name())} has no supply: bus ${quote(bus)} is cut off, as ${quote(open.name)} is open.`;
    const related = [{ ...origins.of(open).placeOfProperty('open'), message: 'The open branch.' }];
    problems.add('bus-switched-off', entry.placeOfPart('bus'), message, { related });
  }
  for (const limit of feeder.voltageLimits) {
    if (!Array.isArray(limit.at)) continue;
    origins.of(limit).eachName('buses', (bus, place) => {
      if (isOff(bus))
        problems.add('limit-unused', place(), `Bus ${quote(bus)} is switched off, so no limit holds there.`);
    });
  }
}
