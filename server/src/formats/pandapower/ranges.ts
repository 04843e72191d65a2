// The ranges that a net gives a device's P and Q, in kW and kvar and in the sign of its table.
import type { Capability } from '../../network/devices/parts/capability.js';
import type { Net } from './net.js';
import type { Row } from './row.js';

/** An end that the net does not give is infinite. */
export type Range = [least: number, most: number];

export function pRangeOf(row: Row): Range {
  return [row.kilo('min_p_mw') ?? -Infinity, row.kilo('max_p_mw') ?? Infinity];
}

export function qRangeOf(row: Row): Range {
  return [row.kilo('min_q_mvar') ?? -Infinity, row.kilo('max_q_mvar') ?? Infinity];
}

/** That of a load or a store, which pandapower counts as drawing. */
export function reversed([least, most]: Range): Range {
  return [0 - most, 0 - least];
}

export function isStated(range: Range): boolean {
  return range.some(Number.isFinite);
}

/** A range that is left out is none. */
export function capabilityOf(kw: Range | undefined, kvar: Range | undefined): Capability {
  return {
    ...(kw && { powerRange: { lowKw: kw[0], highKw: kw[1] } }),
    ...(kvar && { varRange: { lowKvar: kvar[0], highKvar: kvar[1] } }),
  };
}

/** The range, if it is narrower than `widest`. */
export function narrowerThan(range: Range, widest: Range): Range | undefined {
  return spans(range, ...widest) ? undefined : [clipped(range[0], widest), clipped(range[1], widest)];
}

export function spans([least, most]: Range, low: number, high: number): boolean {
  return least <= low && most >= high;
}

export function clipped(value: number, [least, most]: Range): number {
  return Math.min(Math.max(value, Math.min(least, most)), Math.max(least, most));
}

/** What the row's capability curve allows at its present P, if it has one. Beyond its ends the curve is flat. */
export function curveRangeOf(net: Net, row: Row): Range | undefined {
  if (!row.flag('reactive_capability_curve') || !net.has('q_capability_characteristic')) return undefined;
  const [id, p] = [row.number('id_q_capability_characteristic'), row.number('p_mw')];
  const points = net.rows('q_capability_curve_table').filter((point) => point.optional('id_q_capability_curve') === id);
  if (points.length === 0) throw row.fault(`there is no capability curve ${id}`);
  const above = points.findIndex((point) => point.number('p_mw') > p);
  const [low, high] = above < 0 ? [points.length - 1, points.length - 1] : [Math.max(0, above - 1), above];
  const [first, second] = [points[low], points[high]];
  const share = low === high ? 0 : (p - first.number('p_mw')) / (second.number('p_mw') - first.number('p_mw'));
  const at = (column: string): number => 1000 * ((1 - share) * first.number(column) + share * second.number(column));
  return [at('q_min_mvar'), at('q_max_mvar')];
}
