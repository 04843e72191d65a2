// What is read off a solved network: voltages, unbalance, and the flows and loadings of branches.
import type { Phase } from '../../../network/phases.js';
import type { BranchFlow } from '../../core/result.js';
import { scaleOf } from './block-matrix.js';
import { BASE_KVA, neutralKv, type CircuitBus, type Link } from './circuit.js';
import { complex, minus, plus, scaled, times, type Complex } from './complex.js';
import type { LinearNetwork } from './linear-network.js';

/** Writes the magnitudes of a bus's phases, from `at` on. */
export function measureVoltages({ unknowns }: LinearNetwork, bus: CircuitBus, into: Float64Array, at: number): void {
  const first = 2 * bus.firstNode;
  const count = bus.phases.length;
  let centerRe = 0;
  let centerIm = 0;
  for (let i = 0; bus.reference !== 'ground' && i < count; i++) {
    centerRe += unknowns[first + 2 * i] / count;
    centerIm += unknowns[first + 2 * i + 1] / count;
  }
  // Each of a pair is half their voltage from their center, and the base between phases is √3.
  const scale = bus.reference === 'pair' ? 2 / Math.sqrt(3) : 1;
  for (let i = 0; i < count; i++) {
    const re = unknowns[first + 2 * i] - centerRe;
    const im = unknowns[first + 2 * i + 1] - centerIm;
    into[at + i] = scale * Math.sqrt(re * re + im * im);
  }
}

/** The negative-sequence voltage of a three-phase bus over its positive-sequence voltage, whichever way it turns. */
export function unbalanceOf(network: LinearNetwork, { firstNode }: CircuitBus): number {
  const [a, b, c] = [0, 1, 2].map((i) => valueOf(network, firstNode + i));
  const direct = minus(a, scaled(plus(b, c), 1 / 2));
  const across = times(complex(0, Math.sqrt(3) / 2), minus(b, c));
  const sequences = [plus(direct, across), minus(direct, across)].map(({ re, im }) => Math.hypot(re, im));
  return Math.min(...sequences) / Math.max(...sequences) || 0;
}

/** How many of a link's series currents its rating covers: not a neutral, nor the phase that a delta LTC passes through. */
export function ratedCount({ branch, ports }: Link): number {
  if (!branch?.rating) return 0;
  if (branch.kind === 'line') return (branch.phases ?? 'abc').length;
  return branch.kind === 'ltc' && branch.connection === 'delta' ? 1 : ports[0].length;
}

/** The share of a rating in amperes that one per unit of a link's series current is. */
export function loadingPerUnit({ branch, ports, nearEnd, nearBus }: Link): number {
  return (BASE_KVA * ports[nearEnd][0].scale) / neutralKv(nearBus) / (branch?.rating?.value ?? Infinity);
}

/** Whether a rating is on a current that is the same at both ends: that of a line without charging. */
export function ratesSeriesCurrent({ branch, shunts }: Link): boolean {
  return branch?.kind === 'line' && branch.rating?.unit === 'A' && !shunts[0] && !shunts[1];
}

/** For each port of one end, as real and imaginary parts in turn: the voltage that its link sees. */
let portVoltages = new Float64Array(8);

/**
 * Writes the share of its rating that each phase or coil uses at its fuller end, from `at` on. They have equal parts
 * of a rating in kVA.
 */
export function measureLoadings(network: LinearNetwork, link: Link, into: Float64Array, at: number): void {
  const { branch, ports, shunts, firstCurrent, nearBus } = link;
  if (!branch?.rating) return;
  const { unknowns } = network;
  const { value, unit } = branch.rating;
  const [count, order] = [ratedCount(link), ports[0].length];
  const ratio = network.ratioOf(link);
  if (portVoltages.length < 2 * order) portVoltages = new Float64Array(2 * order);
  const v = portVoltages;
  network.solveCurrents(link);
  for (let end = 0; end < 2; end++) {
    const shunt = shunts[end];
    const sign = end === 0 ? 1 : -1;
    for (let i = 0; i < order; i++) {
      const port = ports[end][i];
      const scale = sign * scaleOf(port, ratio);
      v[2 * i] = scale * (unknowns[2 * port.plus] - unknowns[2 * port.minus]);
      v[2 * i + 1] = scale * (unknowns[2 * port.plus + 1] - unknowns[2 * port.minus + 1]);
    }
    for (let i = 0; i < count; i++) {
      let re = unknowns[2 * (firstCurrent + i)];
      let im = unknowns[2 * (firstCurrent + i) + 1];
      for (let j = 0; shunt && j < order; j++) {
        const y = shunt[i * order + j];
        re += y.re * v[2 * j] - y.im * v[2 * j + 1];
        im += y.re * v[2 * j + 1] + y.im * v[2 * j];
      }
      const factor = unit === 'A' ? scaleOf(ports[end][i], ratio) ** 2 : v[2 * i] ** 2 + v[2 * i + 1] ** 2;
      const squared = factor * (re * re + im * im);
      if (end === 0 || squared > into[at + i]) into[at + i] = squared;
    }
  }
  const perUnit = (unit === 'A' ? BASE_KVA / neutralKv(nearBus) : BASE_KVA * count) / value;
  for (let i = at; i < at + count; i++) into[i] = Math.sqrt(into[i]) * perUnit;
}

export function flowOf(network: LinearNetwork, link: Link): BranchFlow {
  const { ports, shunts, nearEnd, nearBus, firstCurrent } = link;
  const ratio = network.ratioOf(link);
  const powers = [complex(0), complex(0)];
  const nodeCurrents = new Map<number, Complex>();
  network.solveCurrents(link);
  ports.forEach((endPorts, end) => {
    const voltages = endPorts.map((port) =>
      scaled(minus(valueOf(network, port.plus), valueOf(network, port.minus)), scaleOf(port, ratio)),
    );
    const shunt = shunts[end];
    endPorts.forEach((port, i) => {
      let current = scaled(valueOf(network, firstCurrent + i), end === 0 ? 1 : -1);
      if (shunt) current = voltages.reduce((sum, v, j) => plus(sum, times(shunt[i * voltages.length + j], v)), current);
      powers[end] = plus(powers[end], times(voltages[i], complex(current.re, -current.im)));
      if (end !== nearEnd) return;
      const drawn = scaled(current, scaleOf(port, ratio));
      nodeCurrents.set(port.plus, plus(nodeCurrents.get(port.plus) ?? complex(0), drawn));
      nodeCurrents.set(port.minus, minus(nodeCurrents.get(port.minus) ?? complex(0), drawn));
    });
  });
  const currentsA: Partial<Record<Phase, number>> = {};
  for (let i = 0; i < nearBus.phases.length; i++) {
    const current = nodeCurrents.get(nearBus.firstNode + i);
    if (!current) continue;
    currentsA[nearBus.phases[i] as Phase] = (Math.hypot(current.re, current.im) * BASE_KVA) / neutralKv(nearBus);
  }
  return {
    pKw: powers[nearEnd].re * BASE_KVA,
    qKvar: powers[nearEnd].im * BASE_KVA,
    currentA: Math.max(...Object.values(currentsA)),
    lossesKw: (powers[0].re + powers[1].re) * BASE_KVA,
    currentsA,
  };
}

function valueOf({ unknowns }: LinearNetwork, index: number): Complex {
  return complex(unknowns[2 * index], unknowns[2 * index + 1]);
}
