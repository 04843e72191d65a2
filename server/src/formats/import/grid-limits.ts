// Limits that a file sets on a source, and those that it leaves open on a generator.
import { invertersOf } from '../../engine/core/inverters.js';
import type { Feeder, GridLimit, Load } from '../../network/feeder.js';
import { reachBuses } from '../../network/topology.js';
import type { ImportLog, Subject } from './log.js';

/** The powers are those taken from the grid. An end that the file does not give is infinite. */
export interface GridLimits extends Subject {
  bus: string;
  kw: [least: number, most: number];
  kvar: [least: number, most: number];
  /** In pu, where the file lets a study choose its voltage. */
  voltages?: [low: number | undefined, high: number | undefined];
}

/** Short of voltage collapse, a network takes up less power than its devices do. */
const WITH_LOSSES = 2;
/** A range without an end gets one at so many times that power. Holding a voltage on a stiff grid takes many vars. */
const NO_END = { kw: 1, kvar: 25 };

/**
 * Call it once the feeder is complete. Those at one bus share its power. Files often write a large number for no limit,
 * so only those within reach count.
 */
export function addGridLimits(feeder: Feeder, all: readonly GridLimits[], log: ImportLog): void {
  closeRanges(feeder);
  const { mostKva, generatedKw } = reachOf(feeder);
  for (const source of feeder.sources) {
    const own = all.filter(({ bus }) => bus === source.bus);
    if (own.length === 0) continue;
    const { place } = own[0];
    const total = (field: 'kw' | 'kvar', end: 0 | 1): number => own.reduce((sum, each) => sum + each[field][end], 0);
    const add = (
      list: 'importLimits' | 'exportLimits',
      value: number,
      unit: GridLimit['unit'],
      reach: number,
    ): void => {
      if (value < reach) (feeder[list] ??= []).push({ value: value + 0, unit, at: [source.bus], place });
    };
    add('importLimits', total('kw', 1), 'kW', mostKva);
    add('importLimits', total('kvar', 1), 'kvar', mostKva);
    add('exportLimits', -total('kw', 0), 'kW', generatedKw);
    add('exportLimits', -total('kvar', 0), 'kvar', mostKva);
    if (!own.every(({ voltages }) => voltages)) continue;
    const [lowPu = 0, highPu = Infinity] = own[0].voltages ?? [];
    if (!(lowPu > 0 && lowPu <= highPu && highPu < 2)) {
      const why = 'Each is held at its present voltage, so an answer that needs another is not found.';
      log.dropLimit('source[s] whose voltage is free, but has no range', own[0], why);
    } else if (lowPu !== source.voltagePu || highPu !== source.voltagePu) {
      source.voltageRange = { lowPu, highPu };
      log.warn('source[s] with a range of voltages', own[0], "Solving chooses the voltage. Remove 'range' to keep it.");
    }
  }
}

/** A generator's ranges must have ends. */
function closeRanges(feeder: Feeder): void {
  const { generators = [] } = feeder;
  if (generators.length === 0) return;
  const present = generators.map(({ powerRange, varRange, ...rest }) => rest);
  const reach = 10 ** Math.ceil(Math.log10(reachOf({ ...feeder, generators: present }).mostKva || 1000));
  const closed = (end: number, times: number): number => (Number.isFinite(end) ? end : Math.sign(end) * times * reach);
  for (const generator of generators) {
    const { powerRange: power, varRange: vars } = generator;
    if (power)
      generator.powerRange = { lowKw: closed(power.lowKw, NO_END.kw), highKw: closed(power.highKw, NO_END.kw) };
    if (vars)
      generator.varRange = { lowKvar: closed(vars.lowKvar, NO_END.kvar), highKvar: closed(vars.highKvar, NO_END.kvar) };
  }
}

function reachOf(feeder: Feeder): { mostKva: number; generatedKw: number } {
  const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
  const extremes = new Map(
    feeder.profiles.map(({ name, values }) => [
      name,
      [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b))),
    ]),
  );
  const powers = [...feeder.loads, ...feeder.shunts].map(
    ({ pKw, qKvar, profile }: Pick<Load, 'pKw' | 'qKvar' | 'profile'>) => {
      const scales = extremes.get(profile ?? '') ?? [1];
      return {
        kva: Math.hypot(pKw, qKvar) * Math.max(...scales.map(Math.abs)),
        givenKw: Math.max(0, ...scales.map((scale) => -scale * pKw)),
      };
    },
  );
  const invertersKva = sum(invertersOf(feeder, 1).map(({ size }) => size));
  const idleKva = reachBuses(feeder).map(({ branch, baseKv }) => {
    if (branch?.kind === 'line') return 1000 * baseKv ** 2 * Math.hypot(branch.bSiemens ?? 0, branch.gSiemens ?? 0);
    return branch?.kind === 'transformer' ? Math.hypot(branch.ironKw ?? 0, branch.magnetizingKvar ?? 0) : 0;
  });
  const devicesKva = sum([
    ...powers.map(({ kva }) => kva),
    ...feeder.capacitors.map(({ qKvar }) => Math.abs(qKvar)),
    ...idleKva,
  ]);
  return {
    mostKva: WITH_LOSSES * (devicesKva + invertersKva),
    generatedKw: sum(powers.map(({ givenKw }) => givenKw)) + invertersKva,
  };
}
