// What the parts of a script share while it is written: the feeder phase by phase, its buses and its names.
import type { Feeder } from '../../../network/feeder.js';
import { liftedNeutrals } from '../../../network/neutrals.js';
import { onPhaseA } from '../../../network/one-phase.js';
import type { Phases } from '../../../network/phases.js';
import { traceSupply, type SuppliedBus } from '../../../network/supply.js';
import { bareName, ElementNames, Namespace } from './syntax.js';

export const SQRT3 = Math.sqrt(3);
export const HERTZ = 60;
/** OpenDSS inverts every impedance. This one, per unit on 1 MVA, stands in for none. */
export const LEAST_PU = 1e-7;

export type WrittenBus = Pick<SuppliedBus, 'name' | 'baseKv' | 'phases' | 'feeds' | 'split' | 'ungrounded'> & {
  /** Its neutral is a wire on a node of its own. */
  hasNeutral?: boolean;
};

const NEUTRAL_NODE = 4;

export class Sheet {
  readonly feeder: Feeder;
  readonly names: ElementNames;
  /** Those with supply, by their names in the feeder. */
  readonly buses = new Map<string, WrittenBus>();
  readonly warnings = new Set<string>();
  /** By a tap changer's name: the Transformer that has its taps, and that one's buses. */
  readonly tappedUnits = new Map<string, { name: string; ends: WrittenBus[] }>();
  /** By the name of an LTC or a transformer: the objects, with their classes, that stand at its two buses. */
  readonly outerElements = new Map<string, string[]>();
  private readonly busNames = new Namespace();
  private readonly innerBuses = new Set<WrittenBus>();
  private lastNeutral = 3;

  constructor(feeder: Feeder) {
    this.feeder = feeder.system === 'single-phase' ? onPhaseA(feeder) : feeder;
    this.names = new ElementNames(feeder);
    const { buses } = traceSupply(this.feeder);
    // Names that need no change go first, so that they are kept.
    for (const { name } of buses) if (bareName(name) === name) this.busNames.of(name, name);
    const lifted = liftedNeutrals(feeder);
    if (lifted.size > 0) this.lastNeutral = NEUTRAL_NODE;
    for (const bus of buses) {
      const name = this.busNames.of(bus.name, bareName(bus.name));
      this.buses.set(bus.name, { ...bus, name, hasNeutral: lifted.has(bus.name) });
    }
  }

  /** A bus behind an open branch may have no supply. It then takes the base of `beside`. */
  bus(name: string, beside?: string): WrittenBus {
    const { baseKv } = this.buses.get(beside ?? name) ?? this.feeder.sources[0];
    return (
      this.buses.get(name) ?? {
        name: this.busNames.of(name, bareName(name)),
        baseKv,
        phases: '',
        feeds: [],
        split: false,
      }
    );
  }

  /** A bus inside an element that OpenDSS needs in two parts. */
  innerBus(wanted: string, baseKv: number, isLive: boolean): WrittenBus {
    const bus: WrittenBus = {
      name: this.busNames.of(Symbol(), bareName(wanted)),
      baseKv,
      phases: '',
      feeds: [],
      split: false,
    };
    if (isLive) this.innerBuses.add(bus);
    return bus;
  }

  liveBuses(): WrittenBus[] {
    return [...this.buses.values(), ...this.innerBuses];
  }

  /** A node that nothing else uses. */
  newNeutral(): number {
    return ++this.lastNeutral;
  }
}

/** As `650.1.3`. An `n` among the phases is the bus's neutral, or else ground. */
export function terminal({ name, hasNeutral }: WrittenBus, phases: Phases): string {
  return [
    name,
    ...[...phases].map((phase) => (phase === 'n' && hasNeutral ? NEUTRAL_NODE : 'nabc'.indexOf(phase))),
  ].join('.');
}

/** That of a wye. OpenDSS grounds its neutral unless a node is given. */
export function wyeTerminal(bus: WrittenBus, phases: Phases): string {
  return terminal(bus, bus.hasNeutral ? `${phases}n` : phases);
}

export function leastOhms({ baseKv }: WrittenBus): number {
  return LEAST_PU * baseKv ** 2;
}
