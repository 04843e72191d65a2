// From the gathered statements to the feeder. Where there were errors it holds NaN, and is fit only for more checks.
import type { Branch, Feeder, Horizon, Located } from '../network/feeder.js';
import type { Gathering } from './gather.js';
import { buildBranch } from './statements/branches.js';
import { buildConductor, withConductor } from './statements/conductors.js';
import { buildBattery, buildCapacitor, buildLoad, buildPv, buildShunt, buildSource } from './statements/devices.js';
import type { Entry } from './statements/entry.js';
import type { Origins } from './statements/origins.js';
import { ProfileBuilder } from './statements/profiles.js';
import {
  buildHeader,
  buildHorizon,
  buildMoveLimit,
  buildObjective,
  buildVoltageLimit,
  prevailing,
} from './statements/study.js';
import { hertzOf, systemToRead } from './statements/system.js';
import type { Keyword } from './vocabulary/statements.js';

export function buildFeeder(gathering: Gathering, origins: Origins): Feeder {
  const stated = (keyword: Keyword): Entry[] => gathering.entries.filter((entry) => entry.keyword === keyword);
  const each = <Kind extends Entry, Built extends Located>(entries: Kind[], build: (entry: Kind) => Built): Built[] =>
    entries.map((entry) => origins.record(entry, build(entry)));
  const one = <Kind extends Entry, Built extends Located>(
    entries: Kind[],
    build: (entry: Kind) => Built,
  ): Built | undefined => {
    const holds = prevailing(entries);
    return each(entries, build).find((built) => origins.of(built) === holds);
  };

  const header = buildHeader(gathering.of('Header'));
  const system = systemToRead(gathering, header.system);
  const hertz = hertzOf(gathering.of('Header'));
  const conductorEntries = new Map(stated('conductor').map((entry) => [entry.name(), entry]));
  const conductors = each(system === 'unbalanced' ? stated('conductor') : [], (entry) => buildConductor(entry, hertz));
  const conductorNamed = new Map(conductors.map((conductor) => [conductor.name, conductor]));
  const branchOf = (entry: Entry): Branch => {
    const branch = buildBranch(entry, conductorEntries);
    if (branch.kind !== 'line') return branch;
    return withConductor(entry, branch, conductorNamed.get(entry.text('conductor') ?? ''));
  };
  const horizon: Horizon = one(gathering.of('Horizon'), buildHorizon) ?? { periods: 1, hours: 1 };
  const loadProfile = horizon.place && origins.of(horizon).text('loads');
  const profiles = new ProfileBuilder(gathering.files);
  // Later limits override earlier ones, and a study's must override those of the network that it includes.
  const limits = gathering.of('Limit').sort((a, b) => b.depth - a.depth);
  const limitsOn = (subject: string): typeof limits =>
    limits.filter((entry) => entry.node.subject?.toLowerCase() === subject);
  return {
    ...header,
    system,
    sources: each(stated('source'), buildSource),
    buses: each(stated('bus'), (entry) => ({
      name: entry.name(),
      x: entry.optional('x'),
      y: entry.optional('y'),
      baseKv: entry.optional('base'),
      place: entry.place,
    })),
    ...(conductors.length > 0 && { conductors }),
    branches: each(gathering.of('Branch'), branchOf),
    loads: each(stated('load'), (entry) => buildLoad(entry, loadProfile)),
    shunts: each(stated('shunt'), buildShunt),
    capacitors: each(stated('capacitor'), buildCapacitor),
    pvs: each(stated('pv'), buildPv),
    batteries: each(stated('battery'), (entry) => buildBattery(entry, horizon)),
    profiles: each(gathering.of('Profile'), (entry) => profiles.build(entry)),
    horizon,
    voltageLimits: each(limitsOn('voltage'), buildVoltageLimit),
    moveLimits: each(limitsOn('moves'), buildMoveLimit),
    objective: one(gathering.of('Minimize'), buildObjective) ?? { weights: { losses: 1 } },
  };
}
