// The power flow's readings and totals, as functions of probes.
import { amountOf, readingOf } from '../../core/exchanges.js';
import { BASE_KVA, GROUND, neutralKv, type Circuit, type CircuitBus, type Link } from '../flow/circuit.js';
import { loadingPerUnit, ratedCount, ratesSeriesCurrent } from '../flow/measure.js';
import { scaledProbe, type Channels, type Probe } from './channels.js';
import { portVoltage } from './control-terms.js';
import { squaresOf } from './dense.js';

/** The size of `probe`, times that of `factor` or a tap's ratio to some power. A reading is the largest of its gauges. */
export interface Gauge {
  reading: number;
  probe: Probe;
  factor?: Probe;
  tap?: { control: number; exponent: number };
}

/** The reading is `constant` and the sum of Re(voltage × conj(current)). */
export interface PowerGauge {
  reading: number;
  constant: number;
  products: { voltage: Probe; current: Probe }[];
}

/** weight × |probe|² */
export interface Square {
  weight: number;
  probe: Probe;
}

export interface Gauges {
  /** One for each point. `share` is its part of its bus in the deviation. */
  voltages: (Gauge & { share: number })[];
  loadings: Gauge[];
  exchanges: PowerGauge[];
  losses: Square[];
  /** What the shunts draw. */
  consumed: Square[];
}

export function gaugesOf(circuit: Circuit, channels: Channels): Gauges {
  const voltages = circuit.buses
    .flatMap((bus) =>
      [...bus.phases].map((_, i) => ({ probe: voltageOf(bus, i, channels), share: 1 / bus.phases.length })),
    )
    .map(({ probe, share }, reading) => ({ reading, probe, share }));
  const drawn = (isLoad: boolean): Square[] =>
    circuit.admittances
      .filter((each) => each.isLoad === isLoad && each.value.re !== 0)
      .map((each) => ({ weight: each.value.re, probe: channels.between(each) }));
  const loadings = loadingsOf(circuit, channels, voltages.length);
  return {
    voltages,
    loadings,
    exchanges: exchangesOf(circuit, channels, 1 + (loadings.at(-1)?.reading ?? voltages.length - 1)),
    losses: [...circuit.links.flatMap((link) => (link.branch ? lossesOf(link, channels) : [])), ...drawn(false)],
    consumed: drawn(true),
  };
}

function voltageOf({ firstNode, phases, reference }: CircuitBus, phase: number, channels: Channels): Probe {
  const plus = firstNode + phase;
  if (reference === 'ground') return channels.between({ plus, minus: GROUND });
  const weight = reference === 'pair' ? 1 / Math.sqrt(3) : 1 / phases.length;
  return [...phases].flatMap((_, i) => (i === phase ? [] : channels.between({ plus, minus: firstNode + i }, weight)));
}

function loadingsOf({ links }: Circuit, channels: Channels, firstReading: number): Gauge[] {
  const rated = [...links.filter(ratesSeriesCurrent), ...links.filter((link) => !ratesSeriesCurrent(link))];
  const coils = rated.flatMap((link) => Array.from({ length: ratedCount(link) }, (_, coil) => ({ link, coil })));
  return coils.flatMap(({ link, coil }, i) => {
    const reading = firstReading + i;
    if (ratesSeriesCurrent(link))
      return { reading, probe: channels.unknown(link.firstCurrent + coil, loadingPerUnit(link)) };
    return [0, 1].map((end) => ({ reading, ...loadingAtEnd(link, end, coil, channels) }));
  });
}

function loadingAtEnd(link: Link, end: number, coil: number, channels: Channels): Omit<Gauge, 'reading'> {
  const { branch, ports, shunts, firstCurrent, control, nearBus } = link;
  const { unit, value = Infinity } = branch?.rating ?? {};
  const order = ports[end].length;
  const ofShunt = (shunts[end] ?? []).slice(coil * order, (coil + 1) * order);
  const current = [
    ...channels.unknown(firstCurrent + coil, end === 0 ? 1 : -1),
    ...ofShunt.flatMap(({ re, im }, other) => scaledProbe(portVoltage(link, end, other, channels), re, im)),
  ];
  if (unit === 'kVA') {
    return {
      probe: scaledProbe(current, (BASE_KVA * ratedCount(link)) / value),
      factor: portVoltage(link, end, coil, channels),
    };
  }
  const { scale, exponent } = ports[end][coil];
  const tap = control >= 0 && exponent !== 0 ? { control, exponent } : undefined;
  return { probe: scaledProbe(current, (BASE_KVA * scale) / neutralKv(nearBus) / value), tap };
}

function exchangesOf({ exchanges, links }: Circuit, channels: Channels, firstReading: number): PowerGauge[] {
  return exchanges.map((exchange, i) => {
    const { ports, firstCurrent } = links[exchange.source];
    const constant = readingOf(exchange, 0);
    const perKw = readingOf(exchange, amountOf(exchange, BASE_KVA, 0)) - constant;
    const perKvar = readingOf(exchange, amountOf(exchange, 0, BASE_KVA)) - constant;
    const products = ports[1].map((port, coil) => ({
      voltage: channels.between(port),
      current: scaledProbe(channels.unknown(firstCurrent + coil), perKw, perKvar),
    }));
    return { reading: firstReading + i, constant, products };
  });
}

function lossesOf(link: Link, channels: Channels): Square[] {
  const order = link.ports[0].length;
  const squares = (matrix: Link['shunts'][0], probeOf: (coil: number) => Probe): Square[] =>
    squaresOf(matrix?.map(({ re }) => re) ?? [], matrix ? order : 0).map(({ weight, vector }) => ({
      weight,
      probe: vector.flatMap((entry, coil) => scaledProbe(probeOf(coil), entry)),
    }));
  return [
    ...squares(link.impedance, (coil) => channels.unknown(link.firstCurrent + coil)),
    ...link.shunts.flatMap((shunt, end) => squares(shunt, (coil) => portVoltage(link, end, coil, channels))),
  ];
}
