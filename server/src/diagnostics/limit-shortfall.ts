// The words for a voltage limit, a rating or a limit on the grid that is out of reach.
import { FREE_VOLTAGE } from '../engine/core/tolerances.js';
import { scaleOf } from '../network/voltage-scale.js';
import type { Element, Feeder } from '../network/feeder.js';
import {
  isBand,
  type Cause,
  type DeviceState,
  type FlowCap,
  type Requirement,
  type Shortfall,
  type TooLittleEnergy,
} from './limit-problem.js';
import {
  apartFrom,
  counted,
  inPeriod,
  listed,
  signed,
  statementName,
  tidy,
  voltageApart,
  voltageStated,
} from './phrases.js';

const MOST_REGULATORS = 4;
const MOST_ALIKE = 2;
const MOST_CONDITIONS = 2;
const GROUPS: [DeviceState['kind'], DeviceState['end'], string][] = [
  ['capacitor', 'top', 'capacitors fully in'],
  ['capacitor', 'bottom', 'capacitors out'],
  ['capacitor', 'fixed', 'capacitors fixed'],
  ['inverter', 'top', 'inverters at their full size'],
  ['inverter', 'limited', 'inverters at the limits of their vars'],
  ['inverter', 'fixed', 'inverters fixed'],
  ['source', 'top', 'sources at their highest voltage'],
  ['source', 'bottom', 'sources at their lowest voltage'],
];

export function shortfallMessage(feeder: Feeder, problem: Shortfall): string {
  const { devices, exported, cause, tooSmall = [], unableToGive = [] } = problem;
  const states = statesOf(devices);
  const clauses = [claim(feeder, problem), states.length > 0 && `with ${listed(states)}`, conditions(feeder, problem)];
  const finding = `${clauses.filter(Boolean).join(', ')}.`;
  const sentences = [
    finding[0].toUpperCase() + finding.slice(1),
    tooSmall.length > 0 && `${namesOf(tooSmall)} cannot store enough energy to do better.`,
    exported && `Export raises the voltage: ${exported.branch.name} carries ${powerOf(exported.kw)} toward the source.`,
    cause && !(cause.kind === 'unregulated' && tooSmall.length > 0) && causeSentence(feeder, problem, cause),
    unableToGive.length > 0 &&
      `${namesOf(unableToGive)} cannot discharge: a battery ends no emptier than it began, and there is only one period.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

export function storageMessage(feeder: Feeder, problem: TooLittleEnergy): string {
  const { requirement, bound, batteries, period, bus } = problem;
  const isVoltage = isBand(requirement);
  const lack = `${namesOf(batteries)} cannot store enough energy`;
  const at = isVoltage ? requirement.limit.at : [];
  const isOneBus = Array.isArray(at) && at.length === 1;
  const subject = !isVoltage
    ? carrierOf(requirement, bus)
    : isOneBus
      ? `bus ${at[0]}`
      : `the ${requirement.kind === 'low' ? 'lowest' : 'highest'} bus`;
  const clauses =
    bound === requirement.value
      ? [`${lack} to meet ${nameOf(requirement)} in every period`]
      : [`${lack}: in some period ${boundClaim(feeder, requirement, bound, subject, '')}`];
  const where = !isVoltage || isOneBus ? '' : ` at bus ${bus}`;
  const need = period === undefined ? '' : ` The need is greatest${where}${inPeriod(feeder, period)}.`;
  return `${[...clauses, conditions(feeder, problem)].filter(Boolean).join(', ')}.${need}`;
}

/** For a message that stands on the requirement's own statement. */
export function nameOf(requirement: Requirement): string {
  return requirement.kind === 'rating' ? `the rating of ${requirement.branch.name}` : 'this limit';
}

/** The branch, or the source at `bus`. */
export function carrierOf(cap: FlowCap, bus?: string): string {
  if (cap.kind === 'rating') return cap.branch.name;
  return bus === undefined ? 'the feeder' : `the feeder at source ${bus}`;
}

/** Such as "carries", and "its rating of 100 A". */
export function wordsFor(cap: FlowCap): { verb: string; limit: string } {
  const amount = `${tidy(cap.value)} ${cap.unit}`;
  if (cap.kind === 'rating') return { verb: 'carries', limit: `its rating of ${amount}` };
  return { verb: `${cap.direction}s`, limit: `the limit of ${amount}` };
}

export function namesOf(elements: readonly Element[]): string {
  return listed(elements.map(({ name }) => name));
}

export function deviceState({ kind, element: { name }, position, end }: DeviceState): string {
  if (kind === 'source') return `source ${name} at its ${end === 'top' ? 'highest' : 'lowest'} voltage`;
  if (position === undefined && end === 'limited') return `${name} at the limit of its vars`;
  if (position === undefined) return end === 'fixed' ? `${name} fixed` : `${name} at its full size`;
  if (kind === 'capacitor') {
    if (end === 'fixed') return `${name} fixed at ${counted(position, 'step')}`;
    return end ? `${name} ${end === 'top' ? 'fully in' : 'out'}` : `${name} at ${counted(position, 'step')}`;
  }
  if (end === 'fixed') return `${name} fixed at tap ${signed(position)}`;
  return end ? `${name} at its ${end} tap (${signed(position)})` : `${name} at tap ${signed(position)}`;
}

/** Names the regulators nearest to the bus, and counts the other devices where there are many alike. */
function statesOf(devices: readonly DeviceState[]): string[] {
  const regulators = devices.filter(({ kind }) => kind === 'tap').slice(-MOST_REGULATORS);
  const others = GROUPS.flatMap(([kind, end, words]) => {
    const alike = devices.filter((device) => device.kind === kind && device.end === end);
    return alike.length > MOST_ALIKE ? [`${alike.length} ${words}`] : alike.map(deviceState);
  });
  return [...regulators.map(deviceState), ...others];
}

function claim(feeder: Feeder, { requirement, period, bus, bound, boundIsForBus, reached }: Shortfall): string {
  const when = inPeriod(feeder, period);
  const { kind, value } = requirement;
  if (shortOf(requirement, bound) > 0) {
    const worst = `the ${kind === 'low' ? 'lowest' : 'highest'} bus (${bus} at the best setting)`;
    const subject = !isBand(requirement)
      ? carrierOf(requirement, boundIsForBus ? bus : undefined)
      : boundIsForBus
        ? `bus ${bus}`
        : worst;
    return boundClaim(feeder, requirement, bound, subject, when);
  }
  if (!isBand(requirement)) {
    const best = `the best setting found gives ${apartFrom(reached, value, 1)} ${requirement.unit}`;
    return `${carrierOf(requirement, bus)} cannot stay within ${wordsFor(requirement).limit}${when}: ${best}`;
  }
  const side = kind === 'low' ? 'below' : 'above';
  return `no setting meets this limit${when}: the best found leaves bus ${bus} ${side} it, at ${voltageApart(feeder, reached, value)}`;
}

function boundClaim(feeder: Feeder, requirement: Requirement, bound: number, subject: string, when: string): string {
  const short = shortOf(requirement, bound);
  if (!isBand(requirement)) {
    const [{ verb, limit }, { unit }] = [wordsFor(requirement), requirement];
    return `${subject} ${verb} at least ${bound} ${unit}${when}, ${short} ${unit} over ${limit}`;
  }
  const [reach, side] = requirement.kind === 'low' ? ['reaches at most', 'below'] : ['stays at or above', 'above'];
  const scale = scaleOf(feeder);
  return `${subject} ${reach} ${scale.inFull(bound)} ${scale.unit}${when}, ${scale.inFull(short)} ${side} this limit`;
}

function shortOf({ value }: Requirement, bound: number): number {
  return Number(Math.abs(bound - value).toFixed(9));
}

function conditions(feeder: Feeder, { held, requirement }: Shortfall | TooLittleEnergy): string | undefined {
  if (held.length === 0) return undefined;
  if (held.length > MOST_CONDITIONS) return 'while the other limits hold';
  return `while ${listed(held.map((other) => condition(feeder, other, requirement)))}`;
}

/** A limit that cannot be met either is held at the nearest value that can, which is not a value of the file's. */
function condition(feeder: Feeder, other: Requirement, own: Requirement): string {
  const value = tidy(other.value);
  if (other.kind === 'rating') {
    const { branch, unit } = other;
    if (other.value === branch.rating?.value) return `${branch.name} stays within ${value} ${unit}`;
    return `${branch.name} comes as near to its rating as it can (${value} ${unit})`;
  }
  if (other.kind === 'exchange') {
    const { direction, unit, limit } = other;
    if (other.value === limit.value) return `the ${direction} stays within ${value} ${unit}`;
    return `the ${direction} comes as near to its limit as it can (${value} ${unit})`;
  }
  const { at, lowPu, highPu } = other.limit;
  const isOwn = own.kind !== 'rating' && own.limit === other.limit;
  const source =
    isOwn && !other.limit.isDefault
      ? 'this limit'
      : statementName('limit', other.limit, own.kind === 'rating' ? own.branch : own.limit);
  const bus = Array.isArray(at) && at.length === 1 ? `bus ${at[0]}` : undefined;
  if (other.value !== (other.kind === 'low' ? lowPu : highPu)) {
    const side = other.kind === 'low' ? ['lowest', 'lower'] : ['highest', 'upper'];
    return `${bus ?? `the ${side[0]} bus`} comes as near as it can (${voltageStated(feeder, value)}) to the ${side[1]} end of ${source}`;
  }
  return `${source} keeps ${bus ?? 'its buses'} at or ${other.kind === 'low' ? 'above' : 'below'} ${voltageStated(feeder, value)}`;
}

function causeSentence(feeder: Feeder, { requirement, bus, reached }: Shortfall, cause: Cause): string | undefined {
  if (!isBand(requirement) || cause.kind === 'range') return undefined;
  const { lowPu, highPu } = requirement.limit;
  if (cause.kind === 'unregulated') {
    return cause.hasControls
      ? 'No tap changer stands between it and the source.'
      : 'The feeder has no controllable device.';
  }
  if (cause.kind === 'edge') {
    const { next, stray } = cause;
    const state = `With ${deviceState(next)}`;
    if (!stray) return `${state} the power flow finds no solution: the feeder is at the edge of voltage collapse.`;
    const { low, high } = FREE_VOLTAGE;
    const figure = voltageApart(feeder, stray.voltagePu, stray.voltagePu < low ? low : high);
    return `${state} bus ${stray.bus} would be at ${figure}, and voltages are sought only between ${scaleOf(feeder).stated(low)} and ${voltageStated(feeder, high)}.`;
  }
  if (cause.kind === 'zone') {
    const { regulator, other, spreadPu, isRise } = cause;
    const [lowest, highest] = requirement.kind === 'low' ? [bus, other.bus] : [other.bus, bus];
    const way = isRise ? `rises from bus ${lowest} to bus ${highest}` : `drops from bus ${highest} to bus ${lowest}`;
    const width = tidy(highPu - lowPu);
    return `Within the zone of ${regulator.name} the voltage ${way} by ${voltageApart(feeder, spreadPu, width)}, more than the band is wide (${voltageStated(feeder, width)}).`;
  }
  const { regulator, from, to, then, ratioFits } = cause;
  const next = voltageApart(feeder, then.voltagePu, requirement.kind === 'low' ? highPu : lowPu, 4);
  if (!ratioFits) return `Tap ${signed(to)} of ${regulator.name} would take bus ${then.bus} to ${next}.`;
  return (
    `The band falls between two taps of ${regulator.name}: ${signed(from)} puts bus ${bus} at ` +
    `${voltageApart(feeder, reached, requirement.value, 4)}, and ${signed(to)} puts ${then.bus === bus ? 'it' : `bus ${then.bus}`} ` +
    `at ${next}. No position fits, though a continuous ratio would.`
  );
}

function powerOf(kw: number): string {
  return `${kw >= 100 ? Math.round(kw) : Number(kw.toPrecision(3))} kW`;
}
