// As much of a result as it takes to set another beside it. It survives JSON, and stays small for a year of periods.
import type { Feeder } from '../network/feeder.js';
import { operationsOf } from './baseline.js';
import { controlsOf, positionOf } from './controls.js';
import type { PeriodDigest } from './digest.js';
import { counted, decimal, totalKwh } from './numbers.js';
import type { Term } from './record.js';
import type { SourceStamp } from './report.js';
import { extremeOf } from './voltages.js';

/** Two figures are compared where their labels are the same, so a label has the unit. A voltage is in pu. */
export type Figure =
  | { label: string; kind: 'amount' | 'voltage' | 'count' | 'position'; value: number }
  | { label: string; kind: 'text'; value: string };

export interface Findings {
  figures: Figure[];
  /** What is set on each device, or found for each bus. */
  details: Figure[];
}

export interface Summary extends Findings {
  /** Names the run. */
  id: string;
  /** The study, the file and the date. */
  caption: string;
  /** What was asked, and of which files. */
  inputs: Figure[];
}

/** So many hexadecimal digits tell two files apart. */
export const CHECKSUM_DIGITS = 16;
/** A longer schedule is summed up by its range and its moves. */
const MOST_POSITIONS = 12;

export function textFigure(label: string, value: string): Figure {
  return { label, kind: 'text', value };
}

export function inputFigures(terms: readonly Term[], files: readonly SourceStamp[] = []): Figure[] {
  const checksums = new Map<string, string[]>();
  for (const { name, sha256 } of files)
    checksums.set(name, [...(checksums.get(name) ?? []), sha256.slice(0, CHECKSUM_DIGITS)]);
  return [...terms, ...checksums].map(([label, lines]) => textFigure(label, lines.join('\n')));
}

function controlFigures(feeder: Feeder, periods: readonly PeriodDigest[]): Figure[] {
  return controlsOf(feeder).map((control) => {
    const label = `${control.kind === 'taps' ? 'Tap' : 'Capacitor'} ${control.name}`;
    const positions = periods.map((period) => positionOf(control, period));
    if (periods.length === 1)
      return { label, kind: control.kind === 'taps' ? 'position' : 'count', value: positions[0] };
    const changes = positions.flatMap((at, t) => (at === positions[t - 1] ? [] : `${at} from period ${t + 1}`));
    if (changes.length === 1) return textFigure(label, `${positions[0]} throughout`);
    if (changes.length <= MOST_POSITIONS) return textFigure(label, changes.join('\n'));
    const [low, high] = [Math.min, Math.max].map((pick) => positions.reduce((a, b) => pick(a, b)));
    return textFigure(label, `${low} to ${high}, ${counted(operationsOf([control], control.kind, periods), 'move')}`);
  });
}

function outputFigures({ horizon }: Feeder, periods: readonly PeriodDigest[]): Figure[] {
  const [hours, suffix] = periods.length === 1 ? [1, ''] : [horizon.hours, 'h'];
  const outputs = Object.keys(periods[0].dispatch).flatMap((name) =>
    (['pKw', 'qKvar'] as const).map((field): Figure => ({
      label: `${name}, ${field === 'pKw' ? 'kW' : 'kvar'}${suffix}`,
      kind: 'amount',
      value: hours * periods.reduce((sum, { dispatch }) => sum + dispatch[name][field], 0),
    })),
  );
  const sources = Object.entries(periods.length === 1 ? (periods[0].sources ?? {}) : {});
  return [...outputs, ...sources.map(([bus, value]): Figure => ({ label: `Source ${bus}`, kind: 'voltage', value }))];
}

/** Of a study that gives settings for each period. */
export function findingsOfPeriods(feeder: Feeder, periods: readonly PeriodDigest[]): Findings {
  if (periods.length === 0) return { figures: [], details: [] };
  const isOne = periods.length === 1;
  const energy = (title: string, field: 'lossesKw' | 'demandKw'): Figure => ({
    label: `${title}, ${isOne ? 'kW' : 'kWh'}`,
    kind: 'amount',
    value: isOne ? periods[0][field] : totalKwh(periods, field, feeder),
  });
  const outside = periods.map(({ broken, allowedCount = 0 }) => broken + allowedCount);
  const count = (label: string, value: number): Figure => ({ label, kind: 'count', value });
  const moves = (kind: 'taps' | 'capacitors'): number => operationsOf(controlsOf(feeder), kind, periods);
  return {
    figures: [
      energy('Losses', 'lossesKw'),
      energy('Demand', 'demandKw'),
      { label: 'Lowest voltage', kind: 'voltage', value: extremeOf(periods, 'lowest').voltagePu },
      { label: 'Highest voltage', kind: 'voltage', value: extremeOf(periods, 'highest').voltagePu },
      isOne
        ? count('Places outside limits', outside[0])
        : count(`Periods outside limits, of ${decimal(periods.length)}`, outside.filter(Boolean).length),
      count('Tap moves', moves('taps')),
      ...(feeder.capacitors.length > 0 ? [count('Capacitor switchings', moves('capacitors'))] : []),
    ],
    details: [...controlFigures(feeder, periods), ...outputFigures(feeder, periods)],
  };
}
