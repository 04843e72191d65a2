// Transformers and LTCs. Where OpenDSS's transformer is not the same circuit, two elements in a row are.
import { coilKv, coilsOf, deltaTurn, isSinglePhaseUnit, windingsOf } from '../../../network/coils.js';
import { BASE_VOLTS } from '../../../network/devices/parts/control.js';
import { ratioAt, type Ltc, type Rating, type TapChanger, type Transformer } from '../../../network/feeder.js';
import type { Winding } from '../../../network/phases.js';
import { hasControls } from '../../../network/sensing.js';
import { commonPhase } from '../../../network/supply.js';
import { plainLine } from './lines.js';
import { LEAST_PU, SQRT3, terminal, wyeTerminal, type Sheet, type WrittenBus } from './sheet.js';
import { command, define, quoted, type Properties } from './syntax.js';

const WYE: Winding = { connection: 'wye' };
const DELTA: Winding = { connection: 'delta' };
const LTC_KVA = 10_000;

type Ends = [WrittenBus, WrittenBus];

/** The winding that OpenDSS moves, counted from 1. */
export function tappedWinding(branch: Ltc | Transformer): 1 | 2 {
  return branch.kind === 'ltc' || branch.tapSide === 'secondary' ? 2 : 1;
}

export class TransformerWriter {
  private readonly deltaUnits: Ltc[] = [];
  private readonly controlled: Set<string>;

  constructor(private readonly sheet: Sheet) {
    this.controlled = new Set(sheet.feeder.regControls?.map(({ device }) => device));
  }

  write(branch: Ltc | Transformer): Iterable<string> {
    const ends: Ends = [this.sheet.bus(branch.from, branch.to), this.sheet.bus(branch.to, branch.from)];
    return branch.kind === 'ltc' ? this.ltc(branch, ends) : this.transformer(branch, ends);
  }

  /** OpenDSS's impedance grows with the tap, so an LTC's is a line behind an ideal unit. */
  private *ltc(ltc: Ltc, [from, to]: Ends): Generator<string> {
    const { sheet } = this;
    const { name, phases = 'abc', rOhm, xOhm, tapChanger, open, rating } = ltc;
    const isDelta = ltc.connection === 'delta';
    const kv = phases.length === 1 ? from.baseKv / SQRT3 : from.baseKv;
    const unit: Transformer = {
      ...{ kind: 'transformer', name, from: ltc.from, to: ltc.to, phases, open, rating, tapChanger },
      ...{ tapSide: 'secondary', sizeKva: LTC_KVA, primaryKv: kv, secondaryKv: kv, rPu: 0, xPu: 0 },
    };
    const line = (part: string, properties: Properties): string =>
      define('Line', sheet.names.of('Line', ltc, part), { ...properties, enabled: open ? 'no' : undefined });
    if (isDelta) {
      const ohms = (1000 * (kv * ratioAt(tapChanger, tapChanger.tap)) ** 2) / LTC_KVA;
      if (rOhm || xOhm) sheet.warnings.add("A delta LTC's impedance is exact only at its present tap.");
      yield* this.unit({ ...unit, windings: [DELTA, DELTA], rPu: rOhm / ohms, xPu: xOhm / ohms }, [from, to]);
      const common = commonPhase(ltc, this.deltaUnits);
      if (common) yield line('common', plainLine(from, to, common));
      if (!open) this.deltaUnits.push(ltc);
    } else if (rOhm || xOhm) {
      const inner = sheet.innerBus(`${name}_tapped`, from.baseKv, isLive(ltc, to));
      yield* this.unit(unit, [from, inner]);
      this.noteEnds(ltc, `Line.${sheet.names.of('Line', ltc, 'z')}`, [inner, to]);
      yield line('z', plainLine(inner, to, phases, rOhm, xOhm));
    } else yield* this.unit(unit, [from, to]);
  }

  private *transformer(transformer: Transformer, [from, to]: Ends, part?: string): Generator<string> {
    const { name, tapChanger, ironKw, magnetizingKvar, toPhases = 'ab' } = transformer;
    const movesSecondary = tapChanger !== undefined && tappedWinding(transformer) === 2;
    if (movesSecondary && windingsOf(transformer)[1].connection === 'center-tap') {
      // One control cannot move two windings.
      const inner = this.sheet.innerBus(`${name}_untapped`, to.baseKv, isLive(transformer, to));
      yield* this.transformer({ ...transformer, tapChanger: undefined }, [from, inner], 'fixed');
      const ends = { name, from: transformer.from, to: transformer.to, open: transformer.open };
      yield* this.ltc({ kind: 'ltc', ...ends, phases: toPhases, rOhm: 0, xOhm: 0, tapChanger }, [inner, to]);
    } else if ((ironKw || magnetizingKvar) && !transformer.coreAtSecondary) {
      const [first, second] = halvesOf(transformer);
      const baseKv = first.secondaryKv * (isSinglePhaseUnit(first) ? SQRT3 : 1);
      const core = this.sheet.innerBus(`${name}_core`, baseKv, isLive(transformer, to));
      yield* this.unit(first, [from, core], movesSecondary ? '1' : part);
      yield* this.unit(second, [core, to], movesSecondary ? part : '2');
    } else yield* this.unit(transformer, [from, to], part);
  }

  private *unit(transformer: Transformer, ends: Ends, part?: string): Generator<string> {
    const { sizeKva, ironKw, magnetizingKvar, tapChanger, rating, leads, open } = transformer;
    const name = this.sheet.names.of('Transformer', transformer, part);
    const isControlled = this.controlled.has(transformer.name);
    this.noteEnds(transformer, `Transformer.${name}`, ends);
    if (tapChanger) this.sheet.tappedUnits.set(transformer.name, { name, ends });
    const windings = this.windings(transformer, ends);
    const { resistances, reactances } = impedancesOf(transformer);
    const count = isSinglePhaseUnit(transformer) ? 1 : (transformer.phases ?? 'abc').length;
    const mayFloat = windingsOf(transformer).some(({ connection }) => /delta|ungrounded/.test(connection));
    yield define('Transformer', name, {
      phases: count,
      windings: windings.length,
      ...reactances,
      '%noloadloss': ironKw && (100 * ironKw) / sizeKva,
      '%imag': magnetizingKvar && (100 * magnetizingKvar) / sizeKva,
      leadlag: leads ? 'lead' : undefined,
      ppm_antifloat: mayFloat ? undefined : 0,
      enabled: open ? 'no' : undefined,
    });
    const tapped = tappedWinding(transformer);
    for (const [i, winding] of windings.entries()) {
      const taps =
        tapChanger && i + 1 === tapped ? this.taps(isControlled ? { ...tapChanger, fixed: false } : tapChanger) : {};
      yield command('~', { wdg: i + 1, ...winding, kva: sizeKva, '%r': 100 * resistances[i], ...taps });
    }
    if (rating) yield command('~', { normhkva: this.kvaOf(rating, ends[0], count) });
    // Only a RegControl marks a transformer as a tap changer, so one without a control gets one that does nothing.
    if (!tapChanger || !isMovable(tapChanger) || isControlled) return;
    const far = this.sheet.buses.get(transformer.from)?.feeds.some((feed) => feed.name === transformer.name) ? 0 : 1;
    yield define('RegControl', this.sheet.names.ofControl('RegControl', transformer.name, name), {
      transformer: quoted(name),
      winding: far + 1,
      tapwinding: tapped,
      vreg: BASE_VOLTS,
      ptratio: (1000 * coilKv(transformer, far)) / BASE_VOLTS,
      enabled: open || hasControls(this.sheet.feeder) ? 'no' : undefined,
    });
  }

  private noteEnds({ name, from, to }: Ltc | Transformer, object: string, ends: Ends): void {
    const { outerElements, buses } = this.sheet;
    const outer = outerElements.get(name) ?? [object, object];
    outerElements.set(
      name,
      [from, to].map((bus, end) => (ends[end] === buses.get(bus) ? object : outer[end])),
    );
  }

  private windings(transformer: Transformer, ends: Ends): Properties[] {
    const coils = coilsOf(transformer) ?? [];
    return windingsOf(transformer).flatMap(({ connection, rGroundOhm = 0, xGroundOhm = 0 }, side): Properties[] => {
      const legs = coils.map((coil) => (side === 0 ? coil.from : coil.to));
      const kv = side === 0 ? transformer.primaryKv : transformer.secondaryKv;
      if (connection === 'center-tap') return legs.map((leg) => ({ bus: terminal(ends[side], leg), kv: kv / 2 }));
      const phases = [...new Set(legs.map((leg) => leg[0]))].join('');
      const bus = terminal(ends[side], connection === 'delta' && phases.length === 1 ? legs[0] : phases);
      if (connection === 'delta') return [{ bus, conn: 'delta', kv }];
      if (connection === 'wye' && !rGroundOhm && !xGroundOhm) return [{ bus: wyeTerminal(ends[side], phases), kv }];
      const grounding = connection === 'wye' && { rneut: rGroundOhm, xneut: xGroundOhm };
      return [{ bus: `${bus}.${this.sheet.newNeutral()}`, kv, ...grounding }];
    });
  }

  private taps(changer: TapChanger): Properties {
    const { low, high, step, neutral } = changer;
    const tap = ratioAt(changer, changer.tap);
    if (!isMovable(changer)) return { tap };
    if (neutral !== 0 || step < 0) this.sheet.warnings.add('OpenDSS counts tap positions upward from the ratio 1.');
    const ends = [ratioAt(changer, low), ratioAt(changer, high)];
    return { mintap: Math.min(...ends), maxtap: Math.max(...ends), numtaps: high - low, tap };
  }

  private kvaOf({ unit, value }: Rating, bus: WrittenBus, count: number): number {
    if (unit === 'kVA') return value;
    this.sheet.warnings.add("An LTC's or transformer's rating in A is written as the kVA at its base voltage.");
    return (value * count * bus.baseKv) / SQRT3;
  }
}

function isLive({ open }: Ltc | Transformer, to: WrittenBus): boolean {
  return !open && to.phases !== '';
}

function isMovable({ low, high, fixed }: TapChanger): boolean {
  return !fixed && low < high;
}

/** OpenDSS has the core at the secondary. To put it in the middle, two halves meet at a grounded wye. */
function halvesOf(whole: Transformer): [Transformer, Transformer] {
  const { rPu, xPu, phases = 'abc', primaryKv, tapChanger } = whole;
  const [primary, secondary] = windingsOf(whole);
  const middle = isSinglePhaseUnit(whole) ? phases[0] : phases;
  const toPhases = whole.toPhases ?? (secondary.connection === 'delta' ? phases : undefined);
  const half = { ...whole, rPu: rPu / 2, xPu: xPu / 2, tapChanger: undefined };
  const [legRPu, legXPu] = legImpedancesOf(whole);
  const halves: [Transformer, Transformer] = [
    { ...half, windings: [primary, WYE], toPhases: middle, secondaryKv: primaryKv },
    {
      ...{ ...half, windings: [WYE, secondary], phases: middle, toPhases },
      ...{ ironKw: undefined, magnetizingKvar: undefined, rating: undefined },
      legRPu: [legRPu[0] - rPu / 2, legRPu[1] - rPu / 2],
      legXPu: [legXPu[0] - xPu / 2, legXPu[1] - xPu / 2],
    },
  ];
  halves[tappedWinding(whole) - 1].tapChanger = tapChanger;
  for (const part of halves) if (deltaTurn(part) !== deltaTurn(whole)) part.leads = !part.leads;
  return halves;
}

function legImpedancesOf({ rPu, xPu, legRPu, legXPu }: Transformer): [r: number[], x: number[]] {
  return [legRPu ?? [1.5 * rPu, 1.5 * rPu], legXPu ?? [1.2 * xPu, 1.2 * xPu]];
}

/** Each winding's resistance in per unit, and the reactances between them in percent. OpenDSS takes a 0 for its default. */
function impedancesOf(transformer: Transformer): { resistances: number[]; reactances: Properties } {
  const { rPu, xPu, sizeKva } = transformer;
  const least = (LEAST_PU * sizeKva) / 1000;
  const percent = (x: number): number => 100 * (Math.abs(x) < least ? least : x);
  if (windingsOf(transformer)[1].connection !== 'center-tap') {
    return { resistances: [rPu / 2, rPu / 2], reactances: { xhl: percent(xPu) } };
  }
  const [[r12, r13], [x12, x13]] = legImpedancesOf(transformer);
  const r1 = 2 * rPu - (r12 + r13) / 2;
  return {
    resistances: [r1, r12 - r1, r13 - r1],
    reactances: { xhl: percent(x12), xht: percent(x13), xlt: percent(2 * (x12 + x13) - 4 * xPu) },
  };
}
