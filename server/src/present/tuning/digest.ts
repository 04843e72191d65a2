// A tuning without its voltages.
import type { ControlSettings, TuneResult } from '../../engine/tune/result.js';
import { digestPeriod, type PeriodDigest } from '../digest.js';

export interface TuneDigest extends Omit<TuneResult, 'status' | 'periods' | 'nearest'> {
  status: Exclude<TuneResult['status'], 'invalid'>;
  periods: PeriodDigest[];
  nearest?: Omit<NonNullable<TuneResult['nearest']>, 'periods'> & { periods: PeriodDigest[] };
}

export function digestTuning({ status, periods, nearest, ...result }: TuneResult): TuneDigest {
  if (status === 'invalid') throw new TypeError('A file with errors has no report.');
  return {
    ...{ status, ...result, periods: periods.map(digestPeriod) },
    ...(nearest && { nearest: { ...nearest, periods: nearest.periods.map(digestPeriod) } }),
  };
}

/** The answer's, or else the nearest. */
export function controlsShown({ controls, nearest }: TuneDigest): Record<string, ControlSettings> {
  return nearest?.controls ?? controls;
}
