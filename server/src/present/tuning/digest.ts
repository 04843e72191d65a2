// A tuning without its voltages.
import type { ControlSettings, TuneResult } from '../../engine/tune/result.js';
import type { Feeder } from '../../network/feeder.js';
import { digestPeriod, type PeriodDigest } from '../digest.js';

export interface TuneDigest extends Omit<TuneResult, 'status' | 'periods' | 'nearest'> {
  status: Exclude<TuneResult['status'], 'invalid'>;
  periods: PeriodDigest[];
  nearest?: Omit<NonNullable<TuneResult['nearest']>, 'periods'> & { periods: PeriodDigest[] };
}

export function digestTuning({ status, periods, nearest, ...result }: TuneResult, feeder: Feeder): TuneDigest {
  if (status === 'invalid') throw new TypeError('A file with errors has no report.');
  return {
    ...{ status, ...result, periods: periods.map((period) => digestPeriod(period, feeder)) },
    ...(nearest && { nearest: { ...nearest, periods: nearest.periods.map((period) => digestPeriod(period, feeder)) } }),
  };
}

/** The answer's, or else the nearest. */
export function controlsShown({ controls, nearest }: TuneDigest): Record<string, ControlSettings> {
  return nearest?.controls ?? controls;
}
