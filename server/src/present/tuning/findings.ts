import type { Feeder } from '../../network/feeder.js';
import { textFigure, type Figure, type Findings } from '../summary.js';
import { STATUSES } from '../verdict.js';
import { periodName } from './comparison.js';
import type { TuneDigest } from './digest.js';
import { sheetOf } from './sheet.js';

/** What stands in for the periods of a feeder that has no horizon. */
export function levelsText(result: TuneDigest): string | undefined {
  return result.levels && `Levels of load: ${result.levels.map((_, level) => periodName(result, level)).join('; ')}`;
}

/** What is kept of a tuning that is pinned. */
export function tuningFindings(feeder: Feeder, result: TuneDigest): Findings {
  const { status, tuned, levels } = result;
  const energy = (what: string): string => (levels ? `Mean ${what.toLowerCase()}, kW` : `${what}, kWh`);
  const figure = (label: string, kind: Exclude<Figure['kind'], 'text'>, value?: number | null): Figure[] =>
    typeof value === 'number' ? [{ label, kind, value }] : [];
  return {
    figures: [
      textFigure('Status', STATUSES[status].badge),
      ...figure(energy('Losses'), 'amount', tuned?.lossesKwh),
      ...figure(energy('Demand'), 'amount', tuned?.demandKwh),
      ...figure('Lowest limited voltage', 'voltage', tuned?.lowestPu),
      ...figure('Highest limited voltage', 'voltage', tuned?.highestPu),
      ...figure('Tap moves', 'count', tuned?.moves),
      ...figure('Capacitor switchings', 'count', tuned?.switchings),
    ],
    details: sheetOf(feeder, result).flatMap(({ name, settings }) =>
      settings.map(({ label, tuned: value }) => textFigure(`${name}: ${label}`, value)),
    ),
  };
}
