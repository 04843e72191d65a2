// The sentences that the reports of a solve and of a power flow share.
import { busAndPhase } from '../../../diagnostics/phrases.js';
import type { Feeder } from '../../../network/feeder.js';
import type { Period } from '../../../engine/core/result.js';
import { reachBuses } from '../../../network/topology.js';
import { voltageLimitsByBus } from '../../../network/limits-by-bus.js';
import { amount, counted, decimal, harmless, styled } from './text.js';

/** What a report is about, and whether to list everything. */
export interface Subject {
  file?: string;
  feeder: Feeder;
  all: boolean;
}

interface Extreme {
  /** The key in `voltagesPu`: on an unbalanced feeder, a bus and its phase. */
  bus: string;
  voltagePu: number;
  /** Counted from 1. */
  period: number;
}

export function heading({ file, feeder }: Subject): string[] {
  const { title, horizon } = feeder;
  const name = styled(process.stdout, 'bold', harmless(title ? `${title} (${file})` : `${file}`));
  const step = `${Number(horizon.hours.toPrecision(4))} h`;
  return [horizon.periods > 1 ? `${name}, ${counted(horizon.periods, 'period')} of ${step}` : name];
}

/** Energy over the horizon, in words: one period is spoken of by its power. */
export function energy(kwh: number, { horizon }: Feeder): string {
  return horizon.periods === 1 ? `${amount(kwh / horizon.hours)} kW` : `${amount(kwh)} kWh`;
}

export function totalKwh(periods: readonly Period[], field: 'lossesKw' | 'demandKw', { horizon }: Feeder): number {
  return periods.reduce((sum, period) => sum + period[field], 0) * horizon.hours;
}

export function voltageExtremes(periods: readonly Period[]): { lowest: Extreme; highest: Extreme } {
  let lowest: Extreme = { bus: '', voltagePu: Infinity, period: 0 };
  let highest: Extreme = { bus: '', voltagePu: -Infinity, period: 0 };
  for (const [index, { voltagesPu }] of periods.entries()) {
    for (const bus of Object.keys(voltagesPu)) {
      const voltagePu = voltagesPu[bus];
      if (voltagePu < lowest.voltagePu) lowest = { bus, voltagePu, period: index + 1 };
      if (voltagePu > highest.voltagePu) highest = { bus, voltagePu, period: index + 1 };
    }
  }
  return { lowest, highest };
}

export function voltageSentence({ feeder }: Subject, periods: readonly Period[]): string {
  const limits = voltageLimitsByBus(feeder, reachBuses(feeder));
  // Without this, an extreme at a free bus reads as a broken limit.
  const note = (bus: string): string =>
    limits.has(bus) ? '' : feeder.sources.some((source) => source.bus === bus) ? ' (source)' : ' (no limit)';
  const { lowest, highest } = voltageExtremes(periods);
  const at = ({ bus: key, voltagePu, period }: Extreme): string => {
    const { bus, phase } = pointOf(key, feeder);
    const where = `bus ${harmless(busAndPhase(feeder, { bus, phase }))}${note(bus)}`;
    return `${decimal(voltagePu, 4)} pu at ${where}${periods.length > 1 ? ` in period ${period}` : ''}`;
  };
  return `Voltages run from ${at(lowest)} to ${at(highest)}.`;
}

/** What a key of `voltagesPu` stands for. A balanced feeder may have a bus that is called `7.a`. */
export function pointOf(key: string, { system }: Feeder): { bus: string; phase?: string } {
  return system === 'unbalanced' ? { bus: key.slice(0, -2), phase: key.slice(-1) } : { bus: key };
}

/** Undefined on a balanced feeder, and where no bus has three phases. The period is counted from 1. */
export function worstUnbalance(periods: readonly Period[]): { bus: string; share: number; period: number } | undefined {
  let worst: ReturnType<typeof worstUnbalance>;
  for (const [index, { unbalance = {} }] of periods.entries()) {
    for (const [bus, share] of Object.entries(unbalance)) {
      if (!worst || share > worst.share) worst = { bus, share, period: index + 1 };
    }
  }
  return worst;
}

export function unbalanceSentences(periods: readonly Period[]): string[] {
  const worst = worstUnbalance(periods);
  if (!worst) return [];
  const when = periods.length > 1 ? ` in period ${worst.period}` : '';
  return [`The voltage unbalance is at most ${decimal(100 * worst.share, 2)} %, at bus ${harmless(worst.bus)}${when}.`];
}
