// Loads, shunts, capacitors and inverters as legs between nodes.
import { legsOf } from '../../../network/coils.js';
import { mapDevices } from '../../../network/devices/list.js';
import type { Device, Element, Load } from '../../../network/feeder.js';
import { BASE_KVA, GROUND, neutralKv, nodeOf, type Circuit, type CircuitBus, type NodePair } from './circuit.js';
import { complex, type Complex } from './complex.js';
import { CONSTANT_POWER, lawOf } from './load-law.js';

interface Placement {
  bus: CircuitBus;
  pairs: NodePair[];
  /** The device's rated voltage across one leg, in per unit of its bus. */
  rated: number;
  /** What turns the device's kW into one leg's per unit. */
  share: number;
}

export function addAdmittance(
  circuit: Circuit,
  block: number,
  { plus, minus }: NodePair,
  value: Complex,
  { control = -1, isLoad = false } = {},
): number {
  const index = circuit.admittances.push({ plus, minus, block, value, control, isLoad }) - 1;
  circuit.blocks[block].admittances.push(index);
  return index;
}

export function addDevices(circuit: Circuit, busNamed: (name: string) => CircuitBus): void {
  const profiles = new Map<string | undefined, number[]>(
    circuit.feeder.profiles.map(({ name, values }) => [name, values]),
  );
  const indexOf = new Map<Element, number>(
    [circuit.controls, circuit.inverters].flatMap((list) => list.map(({ element }, i) => [element, i] as const)),
  );
  const addInverter = (inverter: Device): void => {
    const { pairs, rated, share: p } = place(inverter, busNamed(inverter.bus), undefined, true);
    const index = indexOf.get(inverter) ?? -1;
    const { holds } = circuit.inverters[index];
    if (holds) {
      const [low, high] = [holds.qHigh, holds.qLow].map((q) => -q / pairs.length);
      const legs = pairs.map((_, i) => circuit.legs.length + i);
      circuit.holders.push({ legs, target: holds.voltagePu, low, high, inverter: index });
    }
    for (const { plus, minus } of pairs) {
      circuit.legs.push({
        plus,
        minus,
        rated,
        law: CONSTANT_POWER,
        p,
        q: p,
        profile: undefined,
        inverter: index,
        standIn: -1,
        grounds: false,
      });
    }
  };
  mapDevices(circuit.feeder, {
    load: (load) => addLoad(circuit, load, busNamed(load.bus), profiles.get(load.profile)),
    shunt: (shunt) => {
      const { bus, pairs, rated, share } = place(shunt, busNamed(shunt.bus));
      const value = complex((shunt.pKw * share) / rated ** 2, (-shunt.qKvar * share) / rated ** 2);
      for (const pair of pairs) addAdmittance(circuit, bus.block, pair, value, { isLoad: true });
    },
    capacitor: (capacitor) => {
      const { bus, pairs, rated, share } = place(capacitor, busNamed(capacitor.bus), capacitor.ratedKv);
      const value = complex(0, (capacitor.qKvar * share) / capacitor.steps / rated ** 2);
      for (const pair of pairs) addAdmittance(circuit, bus.block, pair, value, { control: indexOf.get(capacitor) });
    },
    pv: addInverter,
    battery: addInverter,
    generator: addInverter,
  });
}

function addLoad(circuit: Circuit, load: Load, at: CircuitBus, profile: readonly number[] | undefined): void {
  const { legs } = circuit;
  const { bus, pairs, rated, share } = place(load, at, load.ratedKv, true);
  const law = lawOf(load);
  const { holds } = load;
  const [p, q] = [load.pKw * share, holds ? 0 : load.qKvar * share];
  if (holds) {
    const [low, high] = [holds.lowKvar * share, holds.highKvar * share];
    circuit.holders.push({
      legs: pairs.map((_, i) => legs.length + i),
      target: holds.voltagePu,
      low,
      high,
      inverter: -1,
    });
  }
  for (const { plus, minus } of pairs) {
    const standIn = addAdmittance(circuit, bus.block, { plus, minus }, complex(0));
    const grounds = bus.ungrounded !== undefined && minus === GROUND;
    legs.push({ plus, minus, rated, law, p, q, profile, inverter: -1, standIn, grounds });
  }
}

/** Three wye legs of set power leave a floating section's voltage to ground undefined, so there they go in delta. */
function place(device: Device, bus: CircuitBus, ratedKv?: number, setsPower = false): Placement {
  const { phases = bus.phases } = device;
  const isDelta = device.connection === 'delta' || (setsPower && bus.ungrounded !== undefined && phases.length === 3);
  const pairs = legsOf(phases, isDelta ? 'delta' : 'wye').map((leg) => ({
    plus: nodeOf(bus, leg[0]),
    minus: nodeOf(bus, leg[1]),
  }));
  const nominal = isDelta ? (bus.split ? 2 : Math.sqrt(3)) : 1;
  const legKv = ratedKv !== undefined && !isDelta && pairs.length > 1 ? ratedKv / Math.sqrt(3) : ratedKv;
  const rated = legKv === undefined ? nominal : legKv / neutralKv(bus);
  return { bus, pairs, rated, share: 1 / (pairs.length * BASE_KVA) };
}
