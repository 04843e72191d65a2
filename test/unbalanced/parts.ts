import { emptyFeeder } from '../engine/random-feeder.js';

/** 1 kV to neutral, so that kW are amperes. */
export const BASE_KV = Math.sqrt(3);

export function unbalanced(parts) {
  return { ...emptyFeeder(), system: 'unbalanced', sources: [{ bus: '0', baseKv: BASE_KV, voltagePu: 1 }], ...parts };
}

export function line(from, to, phases, more = {}) {
  return { kind: 'line', name: `L${from}-${to}${phases ?? ''}`, from, to, phases, rOhm: 1, xOhm: 0, ...more };
}

export function ltc(from, to, phases, tap, more = {}) {
  const tapChanger = { low: -16, high: 16, step: 0.00625, neutral: 0, tap };
  return { kind: 'ltc', name: `R${phases}`, from, to, phases, rOhm: 0, xOhm: 0, tapChanger, ...more };
}

export function transformer(from, to, connections, more = {}) {
  const windings = connections.split(' ').map((connection) => ({ connection }));
  const plate = { sizeKva: 100, primaryKv: BASE_KV, secondaryKv: 0.4, rPu: 0.01, xPu: 0 };
  return { kind: 'transformer', name: `T${to}${more.toPhases ?? ''}`, from, to, windings, ...plate, ...more };
}

export function load(bus, phases, pKw, more = {}) {
  return { name: `D${bus}${phases ?? ''}`, bus, phases, pKw, qKvar: 0, zip: [0, 0, 1], ...more };
}
