// A hosting study in words, for the command, the page, the files and the editor's hover.
import { busAndPhase, signed } from '../../diagnostics/phrases.js';
import type { Settings } from '../../engine/core/result.js';
import { TAP_MODES, type Capacity, type NewcomerKind, type TapMode } from '../../engine/hosting/question.js';
import type { Feeder } from '../../network/feeder.js';
import { voltageLimitsByBus } from '../../network/limits-by-bus.js';
import { reachBuses } from '../../network/topology.js';
import { scaleOf } from '../../network/voltage-scale.js';
import { counted, decimal, percent } from '../numbers.js';
import type { Circumstances, Diagnosed } from '../report.js';

export type Capacities = Record<string, Capacity>;

/** As much of the study's result as is worded here. */
export interface Hosted extends Diagnosed {
  status: string;
  kind: NewcomerKind;
  taps: TapMode;
  upToKw: number;
  asked: number;
  buses: Capacities;
  answers?: Partial<Record<TapMode, Capacities>>;
}

/** The same for its options. */
export interface Terms {
  powerFactor?: number;
  voltVar?: unknown;
  profile?: string;
  voltageStep?: number;
  forwardOnly?: boolean;
  worsening?: number;
}

export const MODE_NAMES: Record<TapMode, string> = {
  fixed: 'Fixed taps',
  controls: 'Under the controls',
  optimal: 'Optimal settings',
};

const MODE_CLAUSES: Record<TapMode, string> = {
  fixed: 'With the taps and capacitors as today',
  controls: 'Under the controls',
  optimal: 'With optimal settings',
};

/** From fixed taps to optimal settings. */
export function answersOf({ taps, buses, answers = { [taps]: buses } }: Hosted): [TapMode, Capacities][] {
  return TAP_MODES.flatMap((mode) => (answers[mode] ? [[mode, answers[mode]] as [TapMode, Capacities]] : []));
}

/** Without its unit. */
export function sizeText(kw: number): string {
  return decimal(kw, Math.min(4, String(kw).split('.').at(1)?.length ?? 0));
}

export function capacityText({ kw, failsAtKw }: Capacity): string {
  return `${failsAtKw === null ? '≥ ' : ''}${sizeText(kw)}`;
}

export function capacityIn(capacities: Capacities | undefined, name: string): Capacity | undefined {
  return capacities && Object.hasOwn(capacities, name) ? capacities[name] : undefined;
}

export function boundWords({ boundKw, failsAtKw }: Capacity): string {
  return typeof boundKw === 'number' ? sizeText(boundKw) : boundKw === null && failsAtKw !== null ? 'no proof' : '';
}

/** What kind of limit it is, in a word or two. */
export function criterionOf({ limit }: Capacity): string {
  switch (limit?.kind) {
    case undefined:
      return 'none';
    case 'voltage':
      return limit.voltagePu > limit.limitPu ? 'overvoltage' : 'undervoltage';
    case 'rating':
      return 'overload';
    case 'exchange':
      return limit.direction === 'export' && limit.unit === 'kW' && limit.limit <= 0
        ? 'reverse flow'
        : `limit on ${limit.direction}`;
    case 'step':
      return 'voltage step';
    case 'hunting':
      return 'hunting controls';
    case 'collapse':
      return 'voltage collapse';
  }
}

/** The bus or the branch at which the limit is reached. */
export function limitPlace(feeder: Feeder, { limit }: Capacity): string {
  return limit && 'bus' in limit ? `bus ${busAndPhase(feeder, limit)}` : limit && 'branch' in limit ? limit.branch : '';
}

export function limitWords(feeder: Feeder, capacity: Capacity): string {
  const { limit, worsens } = capacity;
  if (!limit) return 'nothing, up to the largest size tried';
  const place = limitPlace(feeder, capacity);
  const what = `${criterionOf(capacity)}${place && ` ${limit.kind === 'rating' ? 'of' : 'at'} ${place}`}`;
  return worsens ? `${what}, which exists today and grows` : what;
}

export function settingWords({ taps = {}, capacitors = {} }: Settings): string {
  return [
    ...Object.entries(taps).map(([name, position]) => `${name} ${signed(position)}`),
    ...Object.entries(capacitors).map(([name, steps]) => `${name} ${['off', 'on'].at(steps) ?? `${steps} steps`}`),
  ].join(', ');
}

/** What was connected, and what it had to keep. */
export function questionSentence({ kind }: Hosted, terms: Terms = {}): string {
  const { powerFactor = 1, voltVar, profile, voltageStep, forwardOnly } = terms;
  const vars = voltVar
    ? `on ${typeof voltVar === 'string' ? `the volt-var curve ${voltVar}` : 'a volt-var curve'}`
    : Math.abs(powerFactor) === 1
      ? 'at unity power factor'
      : `at a power factor of ${Math.abs(powerFactor)}, ${powerFactor > 0 ? 'taking' : 'giving'} vars`;
  const criteria = [
    "within the study's limits",
    ...(voltageStep ? [`with a voltage step of at most ${percent(voltageStep / 100)}`] : []),
    ...(forwardOnly ? ['without reverse flow at the source'] : []),
  ];
  return `New ${kind} at one bus at a time, ${vars}${profile ? `, following ${profile}` : ''}, ${criteria.join(', ')}.`;
}

export function rangeSentence(mode: TapMode, capacities: Capacities): string | undefined {
  const sorted = Object.entries(capacities).sort(([, a], [, b]) => a.kw - b.kw);
  if (sorted.length === 0) return undefined;
  const [least, middle, most] = [0, (sorted.length - 1) >> 1, sorted.length - 1].map((at) => sorted[at]);
  const size = ([, { kw, failsAtKw }]: (typeof sorted)[number]): string =>
    `${sizeText(kw)} kW${failsAtKw === null ? ' or more' : ''}`;
  if (sorted.length === 1) return `${MODE_CLAUSES[mode]}, bus ${least[0]} takes ${size(least)}.`;
  if (size(least) === size(most)) return `${MODE_CLAUSES[mode]}, each bus takes ${size(least)}.`;
  const median = sorted.length > 4 ? ` The median is ${size(middle)}.` : '';
  return `${MODE_CLAUSES[mode]}, the buses take from ${size(least)}, at ${least[0]}, to ${size(most)}.${median}`;
}

/** What a reader must know before relying on one answer. */
export function caveatsOn(
  feeder: Feeder,
  { diagnostics }: Hosted,
  capacities: Capacities,
  { worsening }: Terms = {},
): string[] {
  const all = Object.values(capacities);
  const buses = (count: number): string => (all.length === 1 ? 'this bus' : counted(count, 'bus', 'buses'));
  const caveats: string[] = [];
  const worsened = all.filter(({ worsens }) => worsens).length;
  if (diagnostics.some(({ code }) => code === 'limit-existing')) {
    const worse = worsening ? `over ${percent(worsening / 100)} worse` : 'worse';
    const here = worsened > 0 ? `, which is what limits ${buses(worsened)}` : '';
    caveats.push(`Some limits are broken today. They count only where the newcomer makes them ${worse}${here}.`);
    if (worsened > 0 && !worsening) caveats.push('The least change counts, unless the option "worsening" allows some.');
  }
  const limits = voltageLimitsByBus(feeder, reachBuses(feeder));
  const lowest = feeder.voltageLimits.reduce((least, { lowPu }) => Math.min(least, lowPu), 1);
  const highest = feeder.voltageLimits.reduce((most, { highPu }) => Math.max(most, highPu), 1);
  const free = all.filter(
    ({ bus, kw, voltagePu }) => kw > 0 && !limits.has(bus) && (voltagePu < lowest || voltagePu > highest),
  );
  if (free.length > 0) {
    const { bus, voltagePu } = free.reduce((a, b) => (Math.abs(b.voltagePu - 1) > Math.abs(a.voltagePu - 1) ? b : a));
    caveats.push(
      `The study sets no limit on the newcomer's own voltage at ${buses(free.length)}, and it reaches ${scaleOf(feeder).text(voltagePu)} at ${bus}. ` +
        'A voltage limit on every bus would hold it.',
    );
  }
  if (all.length > 0 && !feeder.branches.some(({ rating }) => rating)) {
    caveats.push('No line or transformer has a rating, so overloads are not counted.');
  }
  return caveats;
}

/** What is proven of the optimal settings. */
export function proofSentence(optimal: Capacities = {}): string | undefined {
  const limited = Object.values(optimal).filter(({ failsAtKw }) => failsAtKw !== null);
  if (limited.length === 0) return undefined;
  const open = limited.filter(({ failsAtKw, boundKw }) => boundKw !== failsAtKw).length;
  if (open === 0) return 'It is proven that no setting keeps the limits at the next size.';
  const where = open === limited.length ? 'It' : `At ${decimal(open)} of ${counted(limited.length, 'bus', 'buses')} it`;
  return `The optimal settings hold under AC power flow. ${where} is not proven that they are the best.`;
}

/** For each bus, a line for each answer. */
export function busNotes(result: Hosted, feeder: Feeder): [bus: string, lines: string[]][] {
  const notes = new Map<string, string[]>();
  for (const [mode, capacities] of answersOf(result)) {
    for (const [name, capacity] of Object.entries(capacities)) {
      const { bus, phases, period } = capacity;
      const when = period && feeder.horizon.periods > 1 ? ` in period ${period}` : '';
      const size = `${capacityText(capacity)} kW of ${result.kind}${name === bus ? '' : ` on ${phases}`}`;
      const line = `${MODE_NAMES[mode]}: hosts ${size}, limited by ${limitWords(feeder, capacity)}${when}.`;
      notes.set(bus, [...(notes.get(bus) ?? []), line]);
    }
  }
  return [...notes];
}

export function stopSentence(result: Hosted, { cancelled }: Circumstances): string | undefined {
  if (result.status !== 'partial') return undefined;
  const unfinished = answersOf(result).flatMap(([mode, capacities]) => {
    const done = Object.keys(capacities).length;
    return done < result.asked
      ? [`${MODE_NAMES[mode]}: ${decimal(done)} of ${counted(result.asked, 'bus', 'buses')} done.`]
      : [];
  });
  return `${cancelled ? 'Cancelled.' : 'The time ran out.'} ${unfinished.join(' ')}`;
}
