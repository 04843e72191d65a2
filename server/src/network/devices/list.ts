// The one list of the kinds of element. Whatever treats them all walks it, or is typed by it.
import type { Kind } from '../schema/kind.js';
import { BATTERY, type Battery } from './battery.js';
import { BUS, type Bus } from './bus.js';
import { CAPACITOR, type Capacitor } from './capacitor.js';
import { CAPCONTROL, type CapControl } from './capcontrol.js';
import { CONDUCTOR, type Conductor } from './conductor.js';
import { GENERATOR, type Generator } from './generator.js';
import { INVCONTROL, type InvControl } from './invcontrol.js';
import { LINE, type Line } from './line.js';
import { LOAD, type Load } from './load.js';
import { LTC, type Ltc } from './ltc.js';
import type { Device } from './parts/device.js';
import { PROFILE, type Profile } from './profile.js';
import { PV, type Pv } from './pv.js';
import { REGCONTROL, type RegControl } from './regcontrol.js';
import { SHUNT, type Shunt } from './shunt.js';
import { SOURCE, type Source } from './source.js';
import { TRANSFORMER, type Transformer } from './transformer.js';

export type Branch = Line | Ltc | Transformer;

export interface Equipment {
  sources: Source[];
  /** Only the buses that have a `bus` statement. A bus exists once a source or a branch names it. */
  buses: Bus[];
  /** Unbalanced feeders only: a balanced line holds its conductor's values itself. */
  conductors?: Conductor[];
  branches: Branch[];
  loads: Load[];
  shunts: Shunt[];
  capacitors: Capacitor[];
  pvs: Pv[];
  batteries: Battery[];
  generators?: Generator[];
  /** At most one for each device. */
  regControls?: RegControl[];
  capControls?: CapControl[];
  invControls?: InvControl[];
  profiles: Profile[];
}

/** By keyword, in the order of the reference. An `optional` list is left out of a feeder while it is empty. */
export const KINDS = {
  source: { kind: SOURCE, list: 'sources' },
  bus: { kind: BUS, list: 'buses' },
  line: { kind: LINE, list: 'branches' },
  conductor: { kind: CONDUCTOR, list: 'conductors', optional: true },
  ltc: { kind: LTC, list: 'branches' },
  transformer: { kind: TRANSFORMER, list: 'branches' },
  load: { kind: LOAD, list: 'loads' },
  shunt: { kind: SHUNT, list: 'shunts' },
  capacitor: { kind: CAPACITOR, list: 'capacitors' },
  pv: { kind: PV, list: 'pvs' },
  battery: { kind: BATTERY, list: 'batteries' },
  generator: { kind: GENERATOR, list: 'generators', optional: true },
  regcontrol: { kind: REGCONTROL, list: 'regControls', optional: true },
  capcontrol: { kind: CAPCONTROL, list: 'capControls', optional: true },
  invcontrol: { kind: INVCONTROL, list: 'invControls', optional: true },
  profile: { kind: PROFILE, list: 'profiles' },
} as const satisfies Record<string, { [List in ListName]: Row<List> }[ListName]>;

export type ListName = keyof Equipment;
type ItemIn<List extends ListName> = NonNullable<Equipment[List]>[number];
type Row<List extends ListName> = { kind: Kind<ItemIn<List>>; list: List } & (undefined extends Equipment[List]
  ? { optional: true }
  : { optional?: never });

export type ElementKeyword = keyof typeof KINDS;
export type ElementOf<Keyword extends ElementKeyword> = ReturnType<(typeof KINDS)[Keyword]['kind']['read']>;
export type AnyElement = ElementOf<ElementKeyword>;

/** The kinds that stand at one bus. */
export type DeviceKeyword = {
  [Keyword in ElementKeyword]: (typeof KINDS)[Keyword]['kind']['shape'] extends 'device' ? Keyword : never;
}[ElementKeyword];

export type AnyDevice = ElementOf<DeviceKeyword>;

/** Fails to compile with the name of a list, or of a kind of branch, that has no row in `KINDS`. */
type NoneOf<Forgotten extends never> = Forgotten;
export type Unlisted = NoneOf<
  Exclude<ListName, (typeof KINDS)[ElementKeyword]['list']> | Exclude<Branch['kind'], ElementKeyword>
>;

export const ELEMENT_KEYWORDS = Object.keys(KINDS) as ElementKeyword[];
export const DEVICE_KEYWORDS = ELEMENT_KEYWORDS.filter(
  (keyword): keyword is DeviceKeyword => KINDS[keyword].kind.shape === 'device',
);

export const LISTS = [...new Set(Object.values(KINDS).map(({ list }) => list))];

export function isElementKeyword(word: string): word is ElementKeyword {
  return Object.hasOwn(KINDS, word);
}

export function noEquipment(): Equipment {
  const lists = Object.values(KINDS).flatMap((row) => ('optional' in row ? [] : [[row.list, []]]));
  return Object.fromEntries(lists) as Equipment;
}

export function mapElements<Result>(
  equipment: Equipment,
  list: ListName,
  visit: (element: AnyElement, kind: Kind<AnyElement>, keyword: ElementKeyword) => Result,
): Result[] {
  const [first] = ELEMENT_KEYWORDS.filter((keyword) => KINDS[keyword].list === list);
  const elements: readonly AnyElement[] = equipment[list] ?? [];
  return elements.map((element) => {
    // Kinds that share a list say which they are.
    const keyword = 'kind' in element ? element.kind : first;
    return visit(element, KINDS[keyword].kind, keyword);
  });
}

export function devicesOfKind<Keyword extends DeviceKeyword>(
  equipment: Equipment,
  keyword: Keyword,
): ElementOf<Keyword>[] {
  return (equipment[KINDS[keyword].list] ?? []) as ElementOf<Keyword>[];
}

export function devicesOf(equipment: Equipment): AnyDevice[] {
  return ([] as AnyDevice[]).concat(...DEVICE_KEYWORDS.map((keyword) => devicesOfKind(equipment, keyword)));
}

/** What to do with each kind of device. One that is forgotten does not compile. */
export type PerDevice<Result> = { [Keyword in DeviceKeyword]: (device: ElementOf<Keyword>) => Result };

export function mapDevices<Result>(equipment: Equipment, handlers: PerDevice<Result>): Result[] {
  const ofKind = <Keyword extends DeviceKeyword>(keyword: Keyword): Result[] =>
    devicesOfKind(equipment, keyword).map((device) => handlers[keyword](device));
  return DEVICE_KEYWORDS.flatMap(ofKind);
}

/** Removes the devices that fail the test. */
export function keepDevices(equipment: Equipment, isKept: (device: Device) => boolean): void {
  for (const keyword of DEVICE_KEYWORDS) {
    const devices: Device[] = devicesOfKind(equipment, keyword);
    if (devices.length > 0) Object.assign(equipment, { [KINDS[keyword].list]: devices.filter(isKept) });
  }
}
