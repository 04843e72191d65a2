// Sources and lines.
import { NEUTRAL } from '../../../network/coils.js';
import type { Feeder, Line, Rating, Source } from '../../../network/feeder.js';
import { isGrounded } from '../../../network/neutrals.js';
import { entryOf, type PhaseMatrix } from '../../../network/phases.js';
import type { Conductor } from '../../../network/devices/conductor.js';
import { phasorOf } from '../../../network/devices/source.js';
import { indices } from '../matrices.js';
import { tidy } from '../values.js';
import { shuntLines } from './devices.js';
import { HERTZ, leastOhms, SQRT3, terminal, type Sheet, type WrittenBus } from './sheet.js';
import { bareName, define, Namespace, type Properties } from './syntax.js';

const NANOFARADS_PER_SIEMENS = 1e9 / (2 * Math.PI * HERTZ);
const NONE = { positive: 0 };

/** Ohms and siemens for each unit of length. */
interface Values {
  r: PhaseMatrix;
  x: PhaseMatrix;
  b: PhaseMatrix;
}

/** A Vsource is balanced, so an unbalanced source is one for each phase. */
export function vsourcesOf({ sources }: Feeder): Source[] {
  return sources.flatMap((source) => {
    const { phases = 'abc', ratios, shiftsDegrees } = source;
    if (isSymmetric(source)) return source;
    return [...phases].map((phase, i) => ({
      ...source,
      ...{ phases: phase, ratios: ratios?.slice(i, i + 1), shiftsDegrees: shiftsDegrees?.slice(i, i + 1) },
    }));
  });
}

function isSymmetric({ ratios, shiftsDegrees }: Source): boolean {
  return !ratios && new Set(shiftsDegrees).size <= 1;
}

/** OpenDSS names the circuit's own. */
export function vsourceName(index: number): string {
  return index === 0 ? 'source' : `source_${index + 1}`;
}

export function sourceLines(sheet: Sheet): string[] {
  for (const source of sheet.feeder.sources) {
    const { phases = 'abc', rOhm = 0, xOhm = 0, r0Ohm = rOhm, x0Ohm = xOhm } = source;
    if (!isSymmetric(source) && phases.length > 1 && (r0Ohm !== rOhm || x0Ohm !== xOhm)) {
      sheet.warnings.add('An unbalanced source has no coupling between its phases.');
    }
  }
  return vsourcesOf(sheet.feeder).map((source, i) => sourceLine(sheet, source, i));
}

function sourceLine(sheet: Sheet, source: Source, index: number): string {
  const { pu, degrees } = phasorOf(source, source.phases?.[0] ?? 'a');
  const { phases = 'abc', rOhm = 0, xOhm = 0, r0Ohm = rOhm, x0Ohm = xOhm } = source;
  const bus = sheet.bus(source.bus);
  const ohms = (r: number, x: number): number[] => [r, Math.hypot(r, x) < leastOhms(bus) ? leastOhms(bus) : x];
  const own = ohms((2 * rOhm + r0Ohm) / 3, (2 * xOhm + x0Ohm) / 3);
  // OpenDSS would put two phases in antiphase, so they get an idle third.
  const values =
    phases.length === 1
      ? { phases: 1, bus1: terminal(bus, phases), basekv: source.baseKv / SQRT3, angle: degrees }
      : { phases: 3, bus1: bus.name, basekv: source.baseKv, angle: source.shiftsDegrees?.[0] };
  const [z1, z0] = phases.length === 1 ? [own, own] : [ohms(rOhm, xOhm), ohms(r0Ohm, x0Ohm)];
  const properties = { ...values, pu, z1, z0 };
  return index === 0
    ? define('Circuit', bareName(sheet.feeder.title ?? 'feeder'), properties)
    : define('Vsource', vsourceName(index), properties);
}

export class LineWriter {
  private readonly codes = new Set<string>();
  private readonly codeNames = new Namespace();
  private readonly conductors: Map<string, Conductor>;

  constructor(private readonly sheet: Sheet) {
    this.conductors = new Map(sheet.feeder.conductors?.map((conductor) => [conductor.name, conductor]));
  }

  *write(line: Line): Generator<string> {
    const { sheet } = this;
    const { phases = 'abc', toPhases = phases, lengthKm = 0 } = line;
    const [from, to] = [sheet.bus(line.from, line.to), sheet.bus(line.to, line.from)];
    const conductor = line.conductor === undefined ? undefined : this.conductors.get(line.conductor);
    const length = lengthKm || 1;
    const spread = (positive = 0, zero = positive): PhaseMatrix => ({
      positive: positive / length,
      zero: zero / length,
    });
    const hasOwnB = line.bSiemens !== undefined || line.b0Siemens !== undefined;
    const b = hasOwnB ? spread(line.bSiemens, line.b0Siemens) : (lengthKm > 0 && conductor?.bSiemensPerKm) || NONE;
    let values: Values = { r: spread(line.rOhm, line.r0Ohm), x: spread(line.xOhm, line.x0Ohm), b };
    if (conductor) values = lengthKm ? { r: conductor.rOhmPerKm, x: conductor.xOhmPerKm, b } : { r: NONE, x: NONE, b };
    const neutral = line.neutral ? NEUTRAL : '';
    const wires = (phases + neutral).length;
    const usable = invertible(values, wires, leastOhms(from) / length);
    let properties = matrixProperties(usable, wires);
    if (conductor && !hasOwnB && usable === values) {
      const suffix = Array.isArray(values.r) || wires === 3 ? '' : `_${wires}ph`;
      const code = this.codeNames.of(`${wires} ${conductor.name}`, bareName(conductor.name) + suffix);
      if (!this.codes.has(code)) yield define('LineCode', code, { nphases: wires, ...properties, units: 'km' });
      this.codes.add(code);
      properties = { linecode: code };
    }
    yield define('Line', sheet.names.of('Line', line), {
      ...endsOf(from, to, phases + neutral, toPhases + neutral),
      ...properties,
      length,
      units: lengthKm ? 'km' : undefined,
      normamps: ampsOf(sheet, line.rating, from, phases.length),
      enabled: line.open ? 'no' : undefined,
    });
    if (!line.gSiemens || line.open) return;
    sheet.warnings.add("A line's leakage is a reactor at each end, which OpenDSS counts as load and not as loss.");
    const pKw = (1000 * line.gSiemens * from.baseKv ** 2 * phases.length) / 6;
    yield* shuntLines(sheet, { name: line.name, bus: line.from, phases, pKw, qKvar: 0 }, 'from');
    yield* shuntLines(sheet, { name: line.name, bus: line.to, phases: toPhases, pKw, qKvar: 0 }, 'to');
  }
}

export function groundingLines({ feeder, buses, names }: Sheet): string[] {
  return feeder.buses.filter(isGrounded).flatMap((stated) => {
    const bus = buses.get(stated.name);
    if (!bus?.hasNeutral) return [];
    const { rGroundOhm: r = 0, xGroundOhm: x = 0 } = stated;
    return define('Reactor', names.of('Reactor', stated, 'ground'), { phases: 1, bus1: terminal(bus, NEUTRAL), r, x });
  });
}

function endsOf(from: WrittenBus, to: WrittenBus, phases: string, toPhases = phases): Properties {
  return { phases: phases.length, bus1: terminal(from, phases), bus2: terminal(to, toPhases) };
}

/** The properties of a line of equal, uncoupled phases. */
export function plainLine(from: WrittenBus, to: WrittenBus, phases: string, rOhm = 0, xOhm = 0): Properties {
  const values = invertible({ r: { positive: rOhm }, x: { positive: xOhm }, b: NONE }, phases.length, leastOhms(from));
  return { ...endsOf(from, to, phases), ...matrixProperties(values, phases.length), length: 1 };
}

function ampsOf({ warnings }: Sheet, rating: Rating | undefined, bus: WrittenBus, count: number): number | undefined {
  if (rating?.unit !== 'kVA') return rating?.value;
  warnings.add("A line's rating in kVA is written as the current at its base voltage.");
  return (rating.value * SQRT3) / (count * bus.baseKv);
}

/** The same values, unless a phase, or a current through all or between two, would meet less than `least`. */
function invertible(values: Values, order: number, least: number): Values {
  const { r, x } = values;
  const size = (i: number, j: number, weight: number): number =>
    Math.hypot(...[r, x].map((part) => entryOf(part, i, i) + weight * entryOf(part, i, j)));
  const weights = order === 1 ? [0] : [0, -1, order - 1];
  if (indices(order).every((i) => weights.every((weight) => size(i, (i + 1) % order, weight) >= least))) return values;
  const raised = Array.isArray(x)
    ? indices(order).flatMap((i) => indices(i + 1).map((j) => entryOf(x, i, j) + (i === j ? least : 0)))
    : { positive: x.positive + least, zero: (x.zero ?? x.positive) + least };
  return { ...values, x: raised };
}

/** Sequence values only for three phases: for one, OpenDSS would ignore the zero sequence. */
function matrixProperties({ r, x, b }: Values, order: number): Properties {
  if (order === 3 && !Array.isArray(r) && !Array.isArray(x) && !Array.isArray(b)) {
    const [c1, c0] = [b.positive, b.zero ?? b.positive].map((siemens) => siemens * NANOFARADS_PER_SIEMENS);
    return { r1: r.positive, x1: x.positive, r0: r.zero ?? r.positive, x0: x.zero ?? x.positive, c1, c0 };
  }
  const rows = (matrix: PhaseMatrix, scale = 1): string =>
    `[${indices(order)
      .map((i) => indices(i + 1).map((j) => tidy(entryOf(matrix, i, j) * scale)))
      .map((row) => row.join(' '))
      .join(' | ')}]`;
  return { rmatrix: rows(r), xmatrix: rows(x), cmatrix: rows(b, NANOFARADS_PER_SIEMENS) };
}
