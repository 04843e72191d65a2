import type { Located } from '../element.js';
import type { StudyStatement } from '../schema/study-statement.js';
import { TARGETS, type Target } from '../schema/targets.js';

/** What `hold all` may be followed by, and the statements that each word means. */
export const HELD_KINDS = {
  taps: TARGETS['tap changer'].accepts,
  capacitors: TARGETS.capacitor.accepts,
  inverters: TARGETS.inverter.accepts,
  pv: ({ keyword }) => keyword === 'pv',
  batteries: ({ keyword }) => keyword === 'battery',
  generators: ({ keyword }) => keyword === 'generator',
} satisfies Record<string, Target['accepts']>;

export type HeldKind = keyof typeof HELD_KINDS;

/** The reader makes each of the devices `fixed`, which is all that the engine goes by. */
export interface Hold extends Located {
  all?: HeldKind;
  /** Those that it names, or all of its kind. */
  devices: string[];
  /** Those among them whose own statements say `fixed` too. */
  fixedAnyway?: string[];
}

export interface WithHolds {
  holds?: Hold[];
}

export const HOLD: StudyStatement<WithHolds> = {
  description: 'Keeps devices at their present settings, as `fixed` in their own statements would.',
  forms: ['hold DEVICE, DEVICE', 'hold all taps'],
  otherNames: ['fix', 'lock', 'freeze'],
  words: {
    all: 'Every device of one kind.',
    taps: 'Every LTC, and every transformer with taps.',
    capacitors: 'Every capacitor bank.',
    inverters: 'Every PV plant and battery.',
    pv: 'Every PV plant.',
    batteries: 'Every battery.',
    generators: 'Every generator.',
  } satisfies Record<HeldKind | 'all', string>,
  snippets: {
    Hold: {
      prefix: 'hold',
      description: 'Keep all devices of a kind at their present settings',
      body: `hold all \${1|${Object.keys(HELD_KINDS).join(',')}|}`,
    },
  },
  properties: {},
  fields: {
    holds: {
      names: 'device with a setting',
      repeats: true,
      absent: () => undefined,
      read: (sentence) => ({ all: sentence.word('kind') as HeldKind | undefined, devices: sentence.names('elements') }),
      write: ({ all, devices }, writer) => (all ? `all ${all}` : devices.map(writer.name).join(', ')),
    },
  },
};

export function holdsOn({ holds = [] }: WithHolds, device: string): Hold[] {
  return holds.filter(({ devices }) => devices.includes(device));
}

/** Of a device that keeps its setting: whether its own statement says so, apart from the holds that are on it. */
export function saysFixed(device: string, holds: readonly Hold[]): boolean {
  return holds.every(({ fixedAnyway }) => fixedAnyway?.includes(device));
}
