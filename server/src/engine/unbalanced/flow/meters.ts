import { legsAt } from '../../../network/sensing.js';
import { blankMeter, type BranchMeter, type Meters } from '../../core/meters.js';
import { scaleOf } from './block-matrix.js';
import { BASE_KVA, neutralKv, nodeOf, type Circuit, type CircuitBus, type Link } from './circuit.js';
import type { LinearNetwork } from './linear-network.js';

export function circuitMeters(circuit: Circuit, network: LinearNetwork): Meters {
  const buses = new Map(circuit.buses.map((bus) => [bus.name, bus]));
  const links = new Map(circuit.links.map((link) => [link.branch, link]));
  const { unknowns } = network;
  return {
    bus: (name) => buses.get(name),
    voltmeter(name, leg) {
      const bus = buses.get(name);
      if (!bus) throw new Error(`No source reaches bus ${name}.`);
      const [plus, minus] = [2 * nodeOf(bus, leg[0]), 2 * nodeOf(bus, leg[1])];
      const base = 1000 * neutralKv(bus);
      return () =>
        base * Math.sqrt((unknowns[plus] - unknowns[minus]) ** 2 + (unknowns[plus + 1] - unknowns[minus + 1]) ** 2);
    },
    branchMeter(branch, end) {
      const [link, bus] = [links.get(branch), buses.get(branch[end])];
      return (
        link && bus && linkMeter(network, link, end === 'from' ? 0 : 1, bus, legsAt('unbalanced', branch, end).length)
      );
    },
  };
}

function linkMeter(network: LinearNetwork, link: Link, end: 0 | 1, bus: CircuitBus, legs: number): BranchMeter {
  const { unknowns } = network;
  const [ports, shunt, sign] = [link.ports[end], link.shunts[end], end === 0 ? 1 : -1];
  const count = ports.length;
  const kv = neutralKv(bus);
  // For each port, as real and imaginary parts in turn: the voltage between its nodes, and the current that it draws from them.
  const [across, drawn] = [new Float64Array(2 * count), new Float64Array(2 * count)];
  return blankMeter(legs, (meter) => {
    const ratio = network.ratioOf(link);
    network.solveCurrents(link);
    for (let i = 0; i < count; i++) {
      across[2 * i] = unknowns[2 * ports[i].plus] - unknowns[2 * ports[i].minus];
      across[2 * i + 1] = unknowns[2 * ports[i].plus + 1] - unknowns[2 * ports[i].minus + 1];
    }
    meter.kw = meter.kvar = 0;
    for (let i = 0; i < count; i++) {
      let re = sign * unknowns[2 * (link.firstCurrent + i)];
      let im = sign * unknowns[2 * (link.firstCurrent + i) + 1];
      for (let j = 0; shunt && j < count; j++) {
        const y = shunt[i * count + j];
        const scale = scaleOf(ports[j], ratio);
        re += scale * (y.re * across[2 * j] - y.im * across[2 * j + 1]);
        im += scale * (y.re * across[2 * j + 1] + y.im * across[2 * j]);
      }
      drawn[2 * i] = re *= scaleOf(ports[i], ratio);
      drawn[2 * i + 1] = im *= scaleOf(ports[i], ratio);
      meter.kw += BASE_KVA * (across[2 * i] * re + across[2 * i + 1] * im);
      meter.kvar += BASE_KVA * (across[2 * i + 1] * re - across[2 * i] * im);
    }
    for (let i = 0; i < legs; i++) {
      // A CT is on the terminal, which in a closed delta carries the currents of two coils.
      let re = drawn[2 * i];
      let im = drawn[2 * i + 1];
      for (let j = 0; count === 3 && j < count; j++) {
        if (ports[j].minus !== ports[i].plus) continue;
        re -= drawn[2 * j];
        im -= drawn[2 * j + 1];
      }
      const size = Math.sqrt(across[2 * i] ** 2 + across[2 * i + 1] ** 2);
      const amps = size > 0 ? BASE_KVA / kv / size : 0;
      meter.volts[i] = 1000 * kv * size;
      meter.inPhaseAmps[i] = amps * (re * across[2 * i] + im * across[2 * i + 1]);
      meter.leadingAmps[i] = amps * (im * across[2 * i] - re * across[2 * i + 1]);
    }
  });
}
