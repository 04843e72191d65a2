// A feeder and its study as plain data, in engineering units. It survives JSON and structured cloning.
// Powers are three-phase totals and voltages line to line, unless the system is single-phase.
import type { Located } from './element.js';
import type { Network } from './network.js';
import type { StudyCase } from './study/list.js';

export interface Feeder extends Network, StudyCase {
  /** A host sets it where the user asks for one unit or the other. It changes only how voltages are worded. */
  showsVolts?: boolean;
  /** The files of other tools in which its places lie. They hold no feeder text, so nothing may edit them. */
  importedFiles?: string[];
}

export function isImported({ importedFiles }: Feeder, { place }: Located): boolean {
  return place?.file !== undefined && importedFiles?.includes(place.file) === true;
}

export type { Battery } from './devices/battery.js';
export type { Bus } from './devices/bus.js';
export type { Capacitor } from './devices/capacitor.js';
export type { Generator } from './devices/generator.js';
export type { Line } from './devices/line.js';
export type { Branch } from './devices/list.js';
export type { Load, Zip } from './devices/load.js';
export type { Ltc } from './devices/ltc.js';
export type { Device } from './devices/parts/device.js';
export type { Rating } from './devices/parts/rating.js';
export { ratioAt, tapChangerOf, type TapChanger } from './devices/parts/tap-changer.js';
export type { Profile } from './devices/profile.js';
export type { Pv } from './devices/pv.js';
export type { Shunt } from './devices/shunt.js';
export type { Source } from './devices/source.js';
export type { Transformer } from './devices/transformer.js';
export type { Element, Located } from './element.js';
export type { Horizon } from './study/horizon.js';
export type { GridLimit, MoveLimit, VoltageLimit } from './study/limit.js';
export { OBJECTIVE_TERMS, type Objective, type ObjectiveTerm } from './study/minimize.js';
