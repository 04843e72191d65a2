// Sources and branches as links.
import { coilKv, coilsOf, NEUTRAL, windingsOf, type Leg } from '../../../network/coils.js';
import type { Conductor } from '../../../network/devices/conductor.js';
import type { Branch, Line, Ltc, Source, Transformer } from '../../../network/feeder.js';
import { entryOf, type PhaseMatrix } from '../../../network/phases.js';
import { commonPhase } from '../../../network/supply.js';
import { BASE_KVA, GROUND, neutralKv, nodeOf, type CircuitBus, type Link, type Port } from './circuit.js';
import { complex, minus, over, plus, scaled, times, type Complex } from './complex.js';

export type LinkModel = Pick<Link, 'ports' | 'impedance' | 'shunts'>;

/** The buses at `from` and `to`, and the node that is each end's neutral. */
export interface Ends {
  buses: [CircuitBus, CircuitBus];
  neutrals: [number, number];
  /** The branches at these buses that come before this one. Of delta LTCs side by side, the first has the common phase. */
  earlier: readonly Branch[];
}

const ZERO = complex(0);
const NONE: PhaseMatrix = { positive: 0 };

export function sourceModel(source: Source, bus: CircuitBus, firstEmf: number): LinkModel {
  const ports = (first: number): Port[] =>
    [...bus.phases].map((_, i) => ({ plus: first + i, minus: GROUND, scale: 1, exponent: 0 }));
  const r = { positive: source.rOhm ?? 0, zero: source.r0Ohm };
  const x = { positive: source.xOhm ?? 0, zero: source.x0Ohm };
  return {
    ports: [ports(firstEmf), ports(bus.firstNode)],
    impedance: matrixOf(bus.phases.length, r, x, 1 / baseOhms(bus)),
    shunts: [undefined, undefined],
  };
}

export function branchModel(branch: Branch, ends: Ends, conductors: ReadonlyMap<string, Conductor>): LinkModel {
  if (branch.kind === 'transformer') return transformerModel(branch, ends);
  if (branch.kind === 'ltc') return ltcModel(branch, ends);
  return lineModel(branch, ends, branch.conductor === undefined ? undefined : conductors.get(branch.conductor));
}

export function baseOhms(bus: CircuitBus): number {
  return (neutralKv(bus) ** 2 * 1000) / BASE_KVA;
}

function square(order: number, entry: (row: number, column: number) => Complex): Complex[] {
  const entries: Complex[] = [];
  for (let row = 0; row < order; row++) for (let column = 0; column < order; column++) entries.push(entry(row, column));
  return entries;
}

function matrixOf(order: number, re: PhaseMatrix, im: PhaseMatrix, reScale: number, imScale = reScale): Complex[] {
  return square(order, (i, j) => complex(entryOf(re, i, j) * reScale, entryOf(im, i, j) * imScale));
}

/** `kv` is the voltage across the leg that is 1 pu to the link. */
function portOf({ buses, neutrals }: Ends, end: 0 | 1, leg: Leg, kv: number, exponent: Port['exponent'] = 0): Port {
  const bus = buses[end];
  const [plus, minus] = [nodeOf(bus, leg[0], neutrals[end]), nodeOf(bus, leg[1], neutrals[end])];
  return { plus, minus, scale: neutralKv(bus) / kv, exponent };
}

/** From a phase, or from the neutral wire, to the earth. */
function wireOf({ buses }: Ends, end: 0 | 1, terminal: string, kv: number): Port {
  const bus = buses[end];
  return { plus: nodeOf(bus, terminal), minus: bus.earth, scale: neutralKv(bus) / kv, exponent: 0 };
}

function lineModel(line: Line, ends: Ends, conductor?: Conductor): LinkModel {
  const coils = coilsOf(line) ?? [];
  // Between two solid grounds, nothing would decide the current in a neutral without impedance.
  const isShorted = line.rOhm === 0 && line.xOhm === 0 && ends.buses.every(({ earth }) => earth === GROUND);
  if (line.neutral && !isShorted) coils.push({ from: NEUTRAL, to: NEUTRAL });
  const kv = neutralKv(ends.buses[0]);
  const ohms = baseOhms(ends.buses[0]);
  const length = conductor ? (line.lengthKm ?? 0) : 1;
  const r = conductor?.rOhmPerKm ?? { positive: line.rOhm, zero: line.r0Ohm };
  const x = conductor?.xOhmPerKm ?? { positive: line.xOhm, zero: line.x0Ohm };
  const ownB = line.bSiemens !== undefined || line.b0Siemens !== undefined;
  const b = ownB ? { positive: line.bSiemens ?? 0, zero: line.b0Siemens } : conductor?.bSiemensPerKm;
  const g = { positive: line.gSiemens ?? 0 };
  const half =
    b || line.gSiemens ? matrixOf(coils.length, g, b ?? NONE, ohms / 2, ((ownB ? 1 : length) * ohms) / 2) : undefined;
  return {
    ports: [coils.map(({ from }) => wireOf(ends, 0, from[0], kv)), coils.map(({ to }) => wireOf(ends, 1, to[0], kv))],
    impedance: matrixOf(coils.length, r, x, length / ohms),
    shunts: [half, half],
  };
}

function ltcModel(ltc: Ltc, ends: Ends): LinkModel {
  const legs = (coilsOf(ltc) ?? []).map(({ from }) => from);
  const kv = neutralKv(ends.buses[0]);
  const ports: LinkModel['ports'] = [
    legs.map((leg) => portOf(ends, 0, leg, kv, 1)),
    legs.map((leg) => portOf(ends, 1, leg, kv)),
  ];
  const common = commonPhase(ltc, ends.earlier);
  if (common) for (const end of [0, 1] as const) ports[end].push(wireOf(ends, end, common, kv));
  const z = scaled(complex(ltc.rOhm, ltc.xOhm), 1 / baseOhms(ends.buses[0]));
  const impedance = square(ports[0].length, (i, j) => (i === j && i < legs.length ? z : ZERO));
  return { ports, impedance, shunts: [undefined, undefined] };
}

function transformerModel(transformer: Transformer, ends: Ends): LinkModel {
  const { sizeKva, rPu, xPu, ironKw = 0, magnetizingKvar = 0, tapChanger, tapSide = 'primary' } = transformer;
  const coils = coilsOf(transformer) ?? [];
  const order = coils.length;
  const tappedEnd = tapChanger ? Number(tapSide === 'secondary') : -1;
  const portsAt = (end: 0 | 1): Port[] =>
    coils.map((coil) =>
      portOf(ends, end, end === 0 ? coil.from : coil.to, coilKv(transformer, end), end === tappedEnd ? -1 : 0),
    );
  const ports: LinkModel['ports'] = [portsAt(0), portsAt(1)];
  const diagonal = (value: Complex): Complex[] => square(order, (i, j) => (i === j ? value : ZERO));
  const z = scaled(complex(rPu, xPu), (order * BASE_KVA) / sizeKva);
  const isCenterTap = windingsOf(transformer)[1].connection === 'center-tap';
  const impedance = isCenterTap ? centerTapImpedance(transformer) : diagonal(z);
  if (ironKw === 0 && magnetizingKvar === 0) return { ports, impedance, shunts: [undefined, undefined] };

  const core = scaled(complex(ironKw, -magnetizingKvar), 1 / (order * BASE_KVA));
  if (transformer.coreAtSecondary) {
    return {
      ports,
      impedance,
      shunts: [undefined, isCenterTap ? [scaled(core, 2), ZERO, ZERO, ZERO] : diagonal(core)],
    };
  }
  // The T with the core in its middle, as the equal π.
  const stretch = plus(complex(1), scaled(times(z, core), 1 / 4));
  const half = diagonal(over(scaled(core, 1 / 2), stretch));
  return { ports, impedance: impedance.map((entry) => times(entry, stretch)), shunts: [half, half] };
}

/** With both legs loaded alike, the mean of the four entries is the impedance of the whole winding. */
function centerTapImpedance({ sizeKva, rPu, xPu, legRPu, legXPu }: Transformer): Complex[] {
  const [first, second] = [0, 1].map((leg) => complex(legRPu?.[leg] ?? 1.5 * rPu, legXPu?.[leg] ?? 1.2 * xPu));
  const mutual = minus(complex(2 * rPu, 2 * xPu), scaled(plus(first, second), 1 / 2));
  return [first, mutual, mutual, second].map((entry) => scaled(entry, BASE_KVA / sizeKva));
}
