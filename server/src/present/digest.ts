// A result without its voltages. Those follow from the settings by power flow, and a year of them would swamp a page.
import type { Feeder } from '../network/feeder.js';
import { nodeName, PHASES } from '../network/phases.js';
import type { Period, SolveResult } from '../engine/core/result.js';
import { causesOf, type Cause } from './causes.js';
import { counted } from './numbers.js';

export interface Extreme {
  /** A key of `voltagesPu`. */
  bus: string;
  voltagePu: number;
}

export interface PeriodDigest extends Omit<Period, 'voltagesPu' | 'unbalance' | 'violations' | 'allowed'> {
  /** Not at a source, unless that is outside its limit or there is no other bus. */
  lowest: Extreme;
  highest: Extreme;
  /** Of the three-phase buses of an unbalanced feeder. */
  worstUnbalance?: { bus: string; share: number };
  /** How many buses and branches are outside their limits. */
  broken: number;
  /** How many more are outside the written ones, as `allow existing violations` lets them be. */
  allowedCount?: number;
}

export interface Digest extends Omit<SolveResult, 'periods' | 'nearest'> {
  periods: PeriodDigest[];
  nearest?: {
    periods: PeriodDigest[];
    objective: number;
    /** What still breaks, worst first. */
    causes: Cause[];
  };
  /** The existing violations that the settings shown leave, where the study allows them. Worst first. */
  allowed?: Cause[];
}

/** One method's line in a comparison. */
export type MethodDigest = Pick<SolveResult, 'method' | 'status' | 'objective' | 'gap' | 'seconds'> & {
  /** Only where the study has one period. */
  taps?: Record<string, number>;
};

/** A source's voltage is given, not found. With the taps raised it would be the lowest in every period. */
function givenVoltages({ sources, system }: Feeder, { violations, allowed = [] }: Period): Set<string> {
  const isOutside = (bus: string): boolean =>
    [...violations, ...allowed].some((it) => it.kind === 'voltage' && it.bus === bus);
  const buses = sources.map(({ bus }) => bus).filter((bus) => !isOutside(bus));
  return new Set(system === 'unbalanced' ? buses.flatMap((bus) => PHASES.map((phase) => nodeName(bus, phase))) : buses);
}

export function digestPeriod(period: Period, feeder: Feeder): PeriodDigest {
  const given = givenVoltages(feeder, period);
  const { lossesKw, demandKw, taps, capacitors, dispatch, voltagesPu, violations } = period;
  let lowest: Extreme = { bus: '', voltagePu: Infinity };
  let highest: Extreme = { bus: '', voltagePu: -Infinity };
  for (const bus of Object.keys(voltagesPu)) {
    const voltagePu = voltagesPu[bus];
    if (voltagePu < lowest.voltagePu && !given.has(bus)) lowest = { bus, voltagePu };
    if (voltagePu > highest.voltagePu) highest = { bus, voltagePu };
  }
  const digest: PeriodDigest = {
    lossesKw,
    demandKw,
    taps,
    capacitors,
    dispatch,
    ...(period.sources && { sources: period.sources }),
    lowest: lowest.voltagePu === Infinity ? highest : lowest,
    highest,
    broken: violations.length,
    ...(period.allowed?.length && { allowedCount: period.allowed.length }),
  };
  for (const [bus, share] of Object.entries(period.unbalance ?? {})) {
    if (share > (digest.worstUnbalance?.share ?? -1)) digest.worstUnbalance = { bus, share };
  }
  return digest;
}

/** `everyCause` keeps the lesser causes apart, however many they are. */
export function digestResult({ nearest, ...result }: SolveResult, feeder: Feeder, everyCause = false): Digest {
  const digest: Digest = { ...result, periods: result.periods.map((period) => digestPeriod(period, feeder)) };
  const shown = nearest?.periods ?? result.periods;
  if (shown.some(({ allowed }) => allowed?.length)) {
    const remaining = shown.map((period) => ({ ...period, violations: period.allowed ?? [] }));
    digest.allowed = causesOf(feeder, remaining, everyCause);
  }
  if (!nearest) return digest;
  const causes = causesOf(feeder, nearest.periods, everyCause);
  return {
    ...digest,
    nearest: { ...nearest, periods: nearest.periods.map((period) => digestPeriod(period, feeder)), causes },
  };
}

/** The settings that a result gives: its answer, or else the nearest. Empty where it has neither. */
export function periodsShown<Each>(result: { periods: Each[]; nearest?: { periods: Each[] } }): Each[] {
  return result.nearest?.periods ?? result.periods;
}

export function digestMethod({ method, status, objective, gap, seconds, periods }: SolveResult): MethodDigest {
  return { method, status, objective, gap, seconds, ...(periods.length === 1 && { taps: periods[0].taps }) };
}

/** Such as "2 limits broken". It never says that limits hold where existing violations remain. */
export function limitsBadge({ broken, allowedCount }: PeriodDigest): { tone: 'good' | 'open' | 'bad'; text: string } {
  if (broken > 0) return { tone: 'bad', text: `${counted(broken, 'limit')} broken` };
  return allowedCount
    ? { tone: 'open', text: `${counted(allowedCount, 'existing violation')} allowed` }
    : { tone: 'good', text: 'Limits hold' };
}
