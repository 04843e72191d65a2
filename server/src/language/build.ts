// From the gathered statements to the feeder. Where there were errors it holds NaN, and is fit only for more checks.
import type { Conductor } from '../network/devices/conductor.js';
import {
  isElementKeyword,
  KINDS,
  noEquipment,
  type AnyElement,
  type ElementKeyword,
  type Equipment,
  type ListName,
} from '../network/devices/list.js';
import type { Feeder, Located } from '../network/feeder.js';
import type { Surroundings } from '../network/schema/statement.js';
import { blankStudyCase, STUDY_FIELDS, type StudyCase } from '../network/study/list.js';
import type { Gathering } from './gather.js';
import { overrideAtLoads, withoutOverridden } from './imported/limits.js';
import type { Entry } from './statements/entry.js';
import { resolveHolds } from './statements/holds.js';
import type { Origins } from './statements/origins.js';
import { overriddenControls, prevailing } from './statements/prevailing.js';
import { ProfileReader } from './statements/profiles.js';
import { Reading } from './statements/reading.js';
import { buildHeader, hertzOf, systemToRead } from './statements/system.js';

type Read = (entry: Entry) => Reading;

export function buildFeeder(gathering: Gathering, origins: Origins): Feeder {
  const { entries } = gathering;
  const header = buildHeader(gathering.of('Header'));
  const system = systemToRead(gathering, header.system);
  const conductors = new Map<string, Conductor>();
  const surroundings: Surroundings = { system, hertz: hertzOf(gathering.of('Header')), horizonHours: NaN, conductors };
  const profiles = new ProfileReader(gathering.files);
  let held = new Set<Entry>();
  const read: Read = (entry) => new Reading(entry, surroundings, profiles, held.has(entry));

  // The other elements take values from the horizon and from the conductors, wherever those stand in the file.
  const study = buildStudyCase(entries, read, origins);
  surroundings.horizonHours = study.horizon.periods * study.horizon.hours;
  surroundings.loadProfile = study.horizon.place && origins.of(study.horizon).text('loads');
  held = resolveHolds(study.holds ?? [], gathering, origins);
  const equipment = noEquipment();
  const build = (entry: Entry, keyword: ElementKeyword): AnyElement =>
    origins.record(entry, KINDS[keyword].kind.read(read(entry), headOf(entry, keyword)));
  for (const entry of entries.filter(({ keyword }) => keyword === 'conductor')) {
    const conductor = build(entry, 'conductor') as Conductor;
    conductors.set(conductor.name, conductor);
    if (system === 'unbalanced') add(equipment, 'conductors', conductor);
  }
  const overridden = overriddenControls(gathering.of('Control'));
  for (const entry of entries) {
    const { keyword } = entry;
    if (isElementKeyword(keyword) && keyword !== 'conductor' && !overridden.has(entry))
      add(equipment, KINDS[keyword].list, build(entry, keyword));
  }
  inheritNames(equipment, overridden);
  const feeder: Feeder = { ...header, system, ...equipment, ...study };
  if (gathering.models.length > 0) {
    feeder.importedFiles = gathering.models.flatMap(({ files }) => files);
    overrideAtLoads(feeder, origins);
  }
  return feeder;
}

/** A control that replaces that of an included model is still the same object to a script for that model. */
function inheritNames(
  { regControls = [], capControls = [], invControls = [] }: Equipment,
  overridden: Set<Entry>,
): void {
  const named = [...overridden].filter((entry) => entry.has('name'));
  const names = new Map(named.map((entry) => [entry.names('device')[0], entry.text('name')]));
  for (const control of [...regControls, ...capControls, ...invControls]) {
    if (names.has(control.device)) control.name ??= names.get(control.device);
  }
}

function add(lists: { [List in keyof Equipment]?: AnyElement[] }, list: ListName, element: AnyElement): void {
  (lists[list] ??= []).push(element);
}

function headOf(entry: Entry, keyword: ElementKeyword): Record<string, string> {
  const { shape, knownBy } = KINDS[keyword].kind;
  switch (shape) {
    case 'branch':
      return { kind: keyword, name: entry.name(), from: entry.name('from'), to: entry.name('to') };
    case 'device':
      return { name: entry.name(), bus: entry.name('bus') };
    case 'control':
      return { device: entry.names('device')[0] };
    case 'declaration':
      return { [knownBy]: entry.name() };
  }
}

function buildStudyCase(entries: readonly Entry[], read: Read, origins: Origins): StudyCase {
  const study = blankStudyCase();
  for (const field of STUDY_FIELDS) {
    const stated = withoutOverridden(
      entries.filter(
        (entry) => entry.keyword === field.keyword && (!field.subject || read(entry).word('subject') === field.subject),
      ),
    );
    if (stated.length === 0) continue;
    // Later statements override earlier ones, and a study's must override those of the network that it includes.
    if (field.repeats) stated.sort((a, b) => b.depth - a.depth);
    const holds = field.repeats ? undefined : prevailing(stated);
    const built = stated.map((entry): Located => origins.record(entry, field.read(read(entry))));
    Object.assign(study, { [field.name]: holds ? built[stated.indexOf(holds)] : built });
  }
  return study;
}
