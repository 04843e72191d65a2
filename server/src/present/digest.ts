// A result without its voltages. Those follow from the settings by power flow, and a year of them would swamp a page.
import type { Feeder } from '../network/feeder.js';
import type { Period, SolveResult } from '../engine/core/result.js';

export interface Extreme {
  /** A key of `voltagesPu`. */
  bus: string;
  voltagePu: number;
}

export interface PeriodDigest extends Omit<Period, 'voltagesPu' | 'unbalance' | 'violations'> {
  lowest: Extreme;
  highest: Extreme;
  /** Of the three-phase buses of an unbalanced feeder. */
  worstUnbalance?: { bus: string; share: number };
  /** How many buses and branches are outside their limits. */
  broken: number;
}

export interface Digest extends Omit<SolveResult, 'periods'> {
  periods: PeriodDigest[];
}

/** One method's line in a comparison. */
export type MethodDigest = Pick<SolveResult, 'method' | 'status' | 'objective' | 'gap' | 'seconds'> & {
  /** Only where the study has one period. */
  taps?: Record<string, number>;
};

/** All that a report is made from. */
export interface Report {
  /** The file's name, without its folder. */
  name: string;
  feeder: Feeder;
  result: Digest;
  comparison?: MethodDigest[];
}

export function digestPeriod(period: Period): PeriodDigest {
  const { lossesKw, demandKw, taps, capacitors, dispatch, voltagesPu, violations } = period;
  let lowest: Extreme = { bus: '', voltagePu: Infinity };
  let highest: Extreme = { bus: '', voltagePu: -Infinity };
  for (const bus of Object.keys(voltagesPu)) {
    const voltagePu = voltagesPu[bus];
    if (voltagePu < lowest.voltagePu) lowest = { bus, voltagePu };
    if (voltagePu > highest.voltagePu) highest = { bus, voltagePu };
  }
  const digest: PeriodDigest = {
    lossesKw,
    demandKw,
    taps,
    capacitors,
    dispatch,
    lowest,
    highest,
    broken: violations.length,
  };
  for (const [bus, share] of Object.entries(period.unbalance ?? {})) {
    if (share > (digest.worstUnbalance?.share ?? -1)) digest.worstUnbalance = { bus, share };
  }
  return digest;
}

export function digestResult(result: SolveResult): Digest {
  return { ...result, periods: result.periods.map(digestPeriod) };
}

export function digestMethod({ method, status, objective, gap, seconds, periods }: SolveResult): MethodDigest {
  return { method, status, objective, gap, seconds, ...(periods.length === 1 && { taps: periods[0].taps }) };
}

/** The last part of a path of any system. */
export function fileName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** Not NAME.csv or NAME.json, which may well be what the feeder was made from. */
export function exportName({ name }: Pick<Report, 'name'>, extension: string): string {
  return `${name.replace(/(?<=.)\.[^.]*$/, '')}-results.${extension}`;
}
