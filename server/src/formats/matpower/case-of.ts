// A feeder at its present settings, in its first period, as the rows of a MATPOWER case.
import { exchangesOf } from '../../engine/core/exchanges.js';
import { runFlow } from '../../engine/run-flow.js';
import { mapDevices } from '../../network/devices/list.js';
import {
  ratioAt,
  tapChangerOf,
  type Battery,
  type Branch,
  type Feeder,
  type Generator,
  type Pv,
  type Source,
} from '../../network/feeder.js';
import type { Dispatch } from '../../engine/core/result.js';
import { baseOhms, partsOf } from '../../network/segments.js';
import { reachBuses } from '../../network/topology.js';
import { voltageLimitsByBus } from '../../network/limits-by-bus.js';
import { Names } from '../import/names.js';
import { BRANCH, BUS, BUS_TYPE, CHANGER, LEAST_REACTANCE } from './columns.js';

export const BASE_MVA = 10;
const BASE_KVA = 1000 * BASE_MVA;
const UNLIMITED_MW = 9999;
/** MATPOWER sizes an array by the highest bus number. */
const BUS_NUMBER = /^[1-9]\d{0,6}$/;

interface Series {
  r: number;
  x: number;
}

export class MatpowerCase {
  readonly buses = new Map<string, number[]>();
  readonly gens: number[][] = [];
  readonly branches: number[][] = [];
  readonly branchNames: string[] = [];
  readonly nameplates: number[][] = [];
  /** The numbers of the reference buses whose limits are a range for the source's voltage. */
  readonly adjustableSources: number[][] = [];
  /** Whether every bus of the feeder has its name for its number. */
  readonly keepsNumbers: boolean;
  private readonly busNames: Names;
  private lastNumber = 0;

  constructor(private readonly feeder: Feeder) {
    const { sources, branches } = feeder;
    const names = new Set([...sources.map(({ bus }) => bus), ...branches.flatMap(({ from, to }) => [from, to])]);
    this.busNames = new Names(names);
    this.keepsNumbers = [...names].every((name) => BUS_NUMBER.test(name));
    this.addBuses(this.keepsNumbers ? [...names].sort((a, b) => Number(a) - Number(b)) : [...names]);
    const profiles = feeder.profiles.map((profile) => ({ ...profile, values: profile.values.slice(0, 1) }));
    const flow = runFlow({ ...feeder, profiles, horizon: { ...feeder.horizon, periods: 1 } }).periods.at(0);
    // Newton's method starts from these. From 1 pu it diverges where a ratio has no impedance.
    for (const [name, voltagePu] of Object.entries(flow?.voltagesPu ?? {})) this.bus(name)[BUS.vm] = voltagePu;
    for (const source of sources) this.addSource(source);
    for (const branch of branches) this.addBranch(branch);
    this.addDevices(new Map(Object.entries(flow?.dispatch ?? {})));
  }

  private bus(name: string): number[] {
    const row = this.buses.get(name);
    if (!row) throw new Error(`There is no bus ${name}.`);
    return row;
  }

  private addBus(name: string, type: number, baseKv: number, number = this.lastNumber + 1): void {
    this.lastNumber = number;
    this.buses.set(name, [number, type, 0, 0, 0, 0, 1, 1, 0, baseKv, 1, 2, 0]);
  }

  private addBuses(names: readonly string[]): void {
    const reached = reachBuses(this.feeder);
    const supplied = new Set(reached.map(({ name }) => name));
    // A bus that is switched off has the level that it would have if it were switched on.
    const wired = reachBuses({ ...this.feeder, branches: this.feeder.branches.map((b) => ({ ...b, open: false })) });
    const levels = new Map([...wired, ...reached].map(({ name, baseKv }) => [name, baseKv]));
    for (const name of names) {
      const type = supplied.has(name) ? BUS_TYPE.pq : BUS_TYPE.isolated;
      this.addBus(name, type, levels.get(name) ?? NaN, this.keepsNumbers ? Number(name) : undefined);
    }
    for (const [name, { lowPu, highPu }] of voltageLimitsByBus(this.feeder, reached)) {
      Object.assign(this.bus(name), { [BUS.vMin]: lowPu, [BUS.vMax]: highPu });
    }
  }

  private addSource({ bus, baseKv, voltagePu, voltageRange, rOhm = 0, xOhm = 0 }: Source): void {
    let held = bus;
    if (rOhm !== 0 || xOhm !== 0) {
      held = this.busNames.claim(`${bus}_grid`);
      this.addBus(held, BUS_TYPE.reference, baseKv);
      const ohms = baseOhms(baseKv, BASE_KVA);
      this.addRow(held, held, bus, { r: rOhm / ohms, x: xOhm / ohms });
    }
    const row = Object.assign(this.bus(held), { [BUS.type]: BUS_TYPE.reference, [BUS.vm]: voltagePu });
    if (voltageRange) {
      Object.assign(row, { [BUS.vMin]: voltageRange.lowPu, [BUS.vMax]: voltageRange.highPu });
      this.adjustableSources.push([row[BUS.number]]);
    }
    const own = exchangesOf(this.feeder).filter((exchange) => exchange.bus === bus);
    const [pMax, pMin, qMax, qMin] = (['kW', 'kvar'] as const).flatMap((unit) =>
      (['import', 'export'] as const).map((way) => {
        const limit = own.find((each) => each.direction === way && each.limit.unit === unit)?.limit;
        return (way === 'import' ? 1 : -1) * (limit ? limit.value / 1000 : UNLIMITED_MW);
      }),
    );
    this.gens.push([row[BUS.number], 0, 0, qMax, qMin, voltagePu, BASE_MVA, 1, pMax, pMin]);
  }

  private addGenerator(generator: Generator, scale: number, dispatch?: Dispatch): void {
    const { outputKw, outputKvar = 0, holdsPu, fixed, powerRange, varRange, sizeKva = BASE_KVA } = generator;
    const { pKw = scale * outputKw, qKvar = outputKvar } = dispatch ?? {};
    const bus = this.bus(generator.bus);
    if (holdsPu !== undefined && bus[BUS.type] === BUS_TYPE.pq) bus[BUS.type] = BUS_TYPE.pv;
    const [pMin, pMax] = powerRange && !fixed ? [scale * powerRange.lowKw, scale * powerRange.highKw] : [pKw, pKw];
    const [qMin, qMax] = varRange && (!fixed || holdsPu) ? [varRange.lowKvar, varRange.highKvar] : [qKvar, qKvar];
    const inMega = (...values: number[]): number[] => values.map((value) => value / 1000);
    const head = [bus[BUS.number], ...inMega(pKw, qKvar, qMax, qMin), holdsPu ?? bus[BUS.vm]];
    this.gens.push([...head, sizeKva / 1000, 1, ...inMega(pMax, pMin)]);
  }

  private addRow(name: string, from: string, to: string, { r, x }: Series): number[] {
    const ends = [from, to].map((end) => this.bus(end)[BUS.number]);
    const row = [...ends, r, r === 0 && x === 0 ? LEAST_REACTANCE : x, 0, 0, 0, 0, 0, 0, 1, -360, 360];
    this.branches.push(row);
    this.branchNames.push(name);
    return row;
  }

  private draw(bus: string, columns: 'power' | 'admittance', kw: number, kvar: number): void {
    const row = this.bus(bus);
    row[columns === 'power' ? BUS.pd : BUS.gs] += kw / 1000;
    if (columns === 'power') row[BUS.qd] += kvar / 1000;
    else row[BUS.bs] -= kvar / 1000;
  }

  private addBranch(branch: Branch): void {
    const { name, from, to, open, rating } = branch;
    const [fromKv, toKv] = [from, to].map((end) => this.bus(end)[BUS.baseKv]);
    const { ratio, series, g, b } = ratioFirst(branch, fromKv, toKv);
    const first = this.branches.length + 1;
    const hasCore = branch.kind === 'transformer' && (g !== 0 || b !== 0);
    const core = hasCore ? this.busNames.claim(`${name}_core`) : undefined;
    if (core !== undefined) {
      const isDead = open || this.bus(to)[BUS.type] === BUS_TYPE.isolated;
      this.addBus(core, isDead ? BUS_TYPE.isolated : BUS_TYPE.pq, toKv);
      this.bus(core)[BUS.vm] = this.bus(to)[BUS.vm];
      this.draw(core, 'admittance', g * BASE_KVA, b * BASE_KVA);
    }
    const row = this.addRow(name, from, core ?? to, series);
    if (core !== undefined) this.addRow(core, core, to, series)[BRANCH.status] = Number(!open);
    row[BRANCH.status] = Number(!open);
    const kvaPerAmpere = fromKv * (this.feeder.system === 'balanced' ? Math.sqrt(3) : 1);
    if (rating) row[BRANCH.rate] = (rating.value * (rating.unit === 'A' ? kvaPerAmpere : 1)) / 1000;
    if (branch.kind === 'line') {
      row[BRANCH.b] = 0 - b;
      if (!open) for (const end of [from, to]) this.draw(end, 'admittance', (g * BASE_KVA) / 2, 0);
    } else {
      row[BRANCH.ratio] = 1 / ratio;
      const sizeMva = branch.kind === 'transformer' ? branch.sizeKva / 1000 : 0;
      this.nameplates.push([first, sizeMva, hasCore ? first + 1 : 0, ...changerColumns(branch)]);
    }
  }

  private addDevices(dispatch: ReadonlyMap<string, Dispatch>): void {
    const { feeder } = this;
    const firstValues = new Map(feeder.profiles.map(({ name, values }) => [name, values[0]]));
    const scaleOf = (profile?: string): number => (profile === undefined ? 1 : (firstValues.get(profile) ?? 1));
    const addInverter = (inverter: Pv | Battery, offeredKw: number): void => {
      const { pKw = inverter.outputKw ?? offeredKw, qKvar = inverter.outputKvar ?? 0 } =
        dispatch.get(inverter.name) ?? {};
      const [bus, p, q] = [this.bus(inverter.bus), pKw / 1000, qKvar / 1000];
      this.gens.push([bus[BUS.number], p, q, q, q, bus[BUS.vm], inverter.sizeKva / 1000, 1, p, p]);
    };
    mapDevices(feeder, {
      load: ({ bus, pKw, qKvar, zip, profile }) => {
        const [impedance, current, power] = zip.map((share) => share * scaleOf(profile));
        const constant = power + current * this.bus(bus)[BUS.vm];
        this.draw(bus, 'power', constant * pKw, constant * qKvar);
        this.draw(bus, 'admittance', impedance * pKw, impedance * qKvar);
      },
      shunt: ({ bus, pKw, qKvar }) => this.draw(bus, 'admittance', pKw, qKvar),
      capacitor: ({ bus, qKvar, ratedKv, on, steps }) => {
        const atNominal = ratedKv ? (this.bus(bus)[BUS.baseKv] / ratedKv) ** 2 : 1;
        this.draw(bus, 'admittance', 0, (-qKvar * atNominal * on) / steps);
      },
      pv: (pv) => addInverter(pv, Math.min(pv.pKw * scaleOf(pv.profile), pv.sizeKva)),
      battery: (battery) => addInverter(battery, 0),
      generator: (generator) => this.addGenerator(generator, scaleOf(generator.profile), dispatch.get(generator.name)),
    });
  }
}

/** MATPOWER has the ratio at the first bus, so whatever stands before it is referred to the second. */
function ratioFirst(
  branch: Branch,
  fromKv: number,
  toKv: number,
): { ratio: number; series: Series; g: number; b: number } {
  const changer = tapChangerOf(branch);
  const tapped = changer ? ratioAt(changer, changer.tap) : 1;
  let [ratio, r, x, g, b] = [1, 0, 0, 0, 0];
  for (const part of partsOf(branch, { kva: BASE_KVA, fromKv, toKv }, true)) {
    // Of a transformer with a core, this keeps one of the two equal halves.
    if (part.kind === 'series') ({ r, x } = part);
    else if (part.kind === 'shunt') [g, b] = [g + part.g, b + part.b];
    else {
      ratio = part.factor * tapped ** part.exponent;
      [r, x, g, b] = [r * ratio ** 2, x * ratio ** 2, g / ratio ** 2, b / ratio ** 2];
    }
  }
  return { ratio, series: { r, x }, g, b };
}

function changerColumns(branch: Branch): number[] {
  const changer = tapChangerOf(branch);
  if (!changer) return [CHANGER.none, 0, 0, 0, 0, 0, 0];
  const { low, high, step, neutral, tap, fixed = false } = changer;
  const kind = branch.kind === 'transformer' ? CHANGER[branch.tapSide ?? 'primary'] : CHANGER.ltc;
  return [kind, low, high, step, neutral, tap, Number(fixed)];
}
