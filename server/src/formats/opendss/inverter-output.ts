// What the inverter of a PVSystem or a Storage gives, by the rules that they share.
import { kvarAt, powerFactorOf } from './loads.js';
import type { Assignment } from './model.js';
import { pick } from './replay.js';
import { isYes, numberOf, positiveOf } from './values.js';

const PERCENTAGES = ['%cutin', '%cutout', '%pminnovars', '%pminkvarmax'] as const;
const FLAGS = ['varfollowinverter', 'wattpriority', 'pfpriority'] as const;

export interface InverterData
  extends Record<(typeof PERCENTAGES)[number], number>, Record<(typeof FLAGS)[number], boolean> {
  kva: number;
  /** The most vars that it gives, and that it absorbs. Each follows the kVA until it is stated. */
  kvarMax: number;
  kvarMaxAbs: number;
  statesMax: boolean;
  statesMaxAbs: boolean;
  pf: number;
  /** Present where it was given after the power factor. */
  kvar?: number;
  isOn: boolean;
}

export interface Output {
  kw: number;
  kvar: number;
}

export function newInverter(kva: number, cutPercent: number): InverterData {
  return {
    ...{ kva, kvarMax: kva, kvarMaxAbs: kva, statesMax: false, statesMaxAbs: false, pf: 1, isOn: true },
    ...{ '%cutin': cutPercent, '%cutout': cutPercent, '%pminnovars': 0, '%pminkvarmax': 0 },
    ...{ varfollowinverter: false, wattpriority: false, pfpriority: false },
  };
}

export function copyInverter(inverter: InverterData, original: Readonly<InverterData>): void {
  Object.assign(inverter, pick(original, 'kva', 'kvarMax', 'kvarMaxAbs', 'statesMax', 'statesMaxAbs', 'pf'));
  Object.assign(inverter, pick(original, ...PERCENTAGES, 'varfollowinverter'));
}

export function assignToInverter(inverter: InverterData, word: Assignment): void {
  const { name } = word;
  const [percentage, flag] = [PERCENTAGES.find((it) => it === name), FLAGS.find((it) => it === name)];
  if (percentage) inverter[percentage] = numberOf(word);
  else if (flag) inverter[flag] = isYes(word);
  else if (name === 'pf') Object.assign(inverter, { pf: powerFactorOf(word), kvar: undefined });
  else if (name === 'kvar') inverter.kvar = numberOf(word);
  else if (name === 'kvarmaxabs') Object.assign(inverter, { kvarMaxAbs: Math.abs(numberOf(word)), statesMaxAbs: true });
  else if (name === 'kva' || name === 'kvarmax' || name === 'kvarlimit') {
    if (name === 'kva') inverter.kva = positiveOf(word);
    if (name === 'kva' && inverter.statesMax) return;
    inverter.kvarMax = Math.abs(numberOf(word));
    inverter.statesMax = name !== 'kva';
    if (!inverter.statesMaxAbs) inverter.kvarMaxAbs = inverter.kvarMax;
  }
}

/** It stops below its cut-out, and starts again at its cut-in. */
export function runsAt(inverter: Readonly<InverterData>, kw: number): boolean {
  return kw >= (inverter.kva * inverter[inverter.isOn ? '%cutout' : '%cutin']) / 100;
}

/**
 * What it gives when it is asked for `kw`. Vars go first, unless the script says otherwise. At low power, as a share of
 * `ratedKw`, it may have fewer vars or none. A battery that idles has no such rule, and its draw goes first.
 */
export function outputOf(inverter: Readonly<InverterData>, kw: number, ratedKw: number, idles = false): Output {
  const { kva, kvarMax, kvarMaxAbs, pfpriority, wattpriority } = inverter;
  let kvar = inverter.kvar ?? kvarAt(kw, inverter.pf);
  const limit = kvar > 0 ? kvarMax : kvarMaxAbs;
  const percent = idles ? Infinity : (100 * Math.abs(kw)) / ratedKw;
  // At a set power factor, OpenDSS goes to the limit of this direction as soon as the vars pass either limit.
  const threshold = inverter.kvar === undefined && !idles ? Math.min(kvarMax, kvarMaxAbs) : limit;
  if (percent < inverter['%pminnovars']) kvar = 0;
  else if (percent < inverter['%pminkvarmax']) kvar = within(kvar, (limit * percent) / inverter['%pminkvarmax']);
  else if (Math.abs(kvar) > threshold) {
    if (pfpriority && !idles) kw *= limit / Math.abs(kvar);
    kvar = Math.sign(kvar) * limit;
  }
  if (!inverter.isOn && inverter.varfollowinverter) kvar = 0;
  const size = Math.hypot(kw, kvar);
  const beside = (other: number): number => Math.sqrt(Math.max(0, kva ** 2 - other ** 2));
  if (size <= kva) return { kw, kvar };
  if (pfpriority && !idles) return { kw: (kw * kva) / size, kvar: (kvar * kva) / size };
  if (wattpriority || idles) return { kw: within(kw, kva), kvar: within(kvar, beside(kw)) };
  return { kw: within(kw, beside(kvar)), kvar: within(kvar, kva) };
}

function within(value: number, most: number): number {
  return Math.sign(value) * Math.min(Math.abs(value), most);
}
