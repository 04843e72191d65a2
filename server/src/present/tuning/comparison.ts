// Today, the tuned controls and the ideal schedule, side by side.
import { whenText } from '../../diagnostics/tuning-unmet.js';
import type { Operation, VoltageSpan } from '../../engine/tune/result.js';
import type { Feeder } from '../../network/feeder.js';
import { scaleOf, type VoltageScale } from '../../network/voltage-scale.js';
import { formulaOf } from '../curtailment.js';
import { amount, decimal, percentOf } from '../numbers.js';
import type { TuneDigest } from './digest.js';

export interface Side {
  key: 'today' | 'tuned' | 'ideal';
  name: string;
  operation: Operation;
}

export interface Comparison {
  sides: string[];
  rows: { title: string; cells: string[] }[];
}

export function sidesOf(result: TuneDigest): Side[] {
  const names = { today: 'Today', tuned: result.nearest ? 'Nearest' : 'Tuned', ideal: 'Ideal' };
  return (['today', 'tuned', 'ideal'] as const).flatMap((key) => {
    const operation = result[key];
    return operation ? { key, name: names[key], operation } : [];
  });
}

/** The levels of a range of load last an hour together. */
export function energyUnit({ levels }: TuneDigest): string {
  return levels ? 'kW' : 'kWh';
}

export function spanText(scale: VoltageScale, { lowestPu, highestPu }: VoltageSpan): string {
  return lowestPu === null || highestPu === null ? '' : `${scale.figure(lowestPu)}..${scale.figure(highestPu)}`;
}

/** The period is counted from 0. */
export function periodName({ levels }: TuneDigest, period: number): string {
  return levels ? whenText(period + 1, levels).replace(/^at | load/g, '') : `${period + 1}`;
}

export function comparisonOf(feeder: Feeder, result: TuneDigest): Comparison {
  const sides = sidesOf(result);
  const { today, levels } = result;
  const [formula, scale] = [formulaOf(feeder.objective), scaleOf(feeder)];
  const energy = (what: string): string => (levels ? `Mean ${what.toLowerCase()}, kW` : `${what}, kWh`);
  const voltage = (value: number | null): string => (value === null ? '' : scale.figure(value));
  const change = (side: Operation): string => {
    const share = today && side !== today && percentOf(Math.abs(side.objective - today.objective), today.objective);
    return share ? `${share === '0 %' ? '' : side.objective < today.objective ? '-' : '+'}${share}` : '';
  };
  const has = (kind: 'taps' | 'capacitors'): boolean => Object.keys(result.tuned?.periods[0][kind] ?? {}).length > 0;
  const term: Row[] = [
    [energy('Demand'), ({ demandKwh }) => amount(demandKwh)],
    [energy('Losses'), ({ lossesKwh }) => amount(lossesKwh)],
  ];
  if (formula === 'losses') term.reverse();
  else if (formula !== 'demand') term.unshift(['Objective', (side) => amount(side.objective)]);
  const rows: Row[] = [
    term[0],
    ['Against today', change],
    ...term.slice(1),
    [`Lowest voltage, ${scale.unit}`, ({ lowestPu }) => voltage(lowestPu)],
    [`Highest voltage, ${scale.unit}`, ({ highestPu }) => voltage(highestPu)],
    ['Tap moves', ({ moves }) => (has('taps') ? decimal(moves) : '')],
    ['Capacitor switchings', ({ switchings }) => (has('capacitors') ? decimal(switchings) : '')],
    [
      feeder.allowExistingViolations ? 'Limits, as allowed' : 'Limits',
      (side) => (!side.meetsLimits ? 'broken' : side === result.tuned && result.nearest ? 'can break' : 'kept'),
    ],
  ];
  return {
    sides: sides.map(({ name }) => name),
    rows: rows
      .map(([title, cell]) => ({ title, cells: sides.map(({ operation }) => cell(operation)) }))
      .filter(({ cells }) => cells.some(Boolean)),
  };
}

type Row = [title: string, cell: (side: Operation) => string];
