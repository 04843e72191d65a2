// Rows for the least power factor of an inverter, and for vars that hold a voltage: (24) of docs/theory/enclosure.md.
import { alwaysHeld, varsAtPowerFactor } from '../../core/inverters.js';
import { ENCLOSURE_PADDING } from '../../core/tolerances.js';
import type { Box } from './box.js';
import type { Enclosure } from './enclosure.js';
import { ANGLE, LEAST, MOST, SPREAD, type LegTerm } from './leg-term.js';
import type { LimitRow, Projection } from './limit-rows.js';
import type { HolderSettings } from './setting-layout.js';
import { RANGE } from './term.js';

export function deviceRowsOf(
  enclosure: Enclosure,
  legs: readonly LegTerm[],
  box: Box,
  ranges: Float64Array,
): LimitRow[] {
  const { circuit, layout } = enclosure;
  const ofPowerFactors = circuit.inverters.flatMap((inverter, g) => {
    const p = layout.firstPower + 2 * g;
    const most = varsAtPowerFactor(inverter, 1);
    // Across zero the settings that keep a power factor are not convex.
    if (most === Infinity || alwaysHeld(inverter) || (box.low[p] < 0 && box.high[p] > 0)) return [];
    const ofPower = { setting: p, weight: box.low[p] < 0 ? most : -most };
    return [1, -1].map((weight) => ({
      projections: [],
      settings: [ofPower, { setting: p + 1, weight }],
      side: ENCLOSURE_PADDING,
    }));
  });
  return [...ofPowerFactors, ...layout.holders.flatMap((holder) => holderRows(holder, legs, ranges))];
}

function holderRows(
  { holder, vars, atLow, atHigh }: HolderSettings,
  legs: readonly LegTerm[],
  ranges: Float64Array,
): LimitRow[] {
  const { low, high, target } = holder;
  let [least, most, turned] = [0, 0, 0];
  const projections = holder.legs.map((l): Projection => {
    const share = 1 / (holder.legs.length * legs[l].leg.rated);
    const range = ranges.subarray(RANGE * l);
    least += share * range[LEAST];
    most += share * range[MOST];
    turned += share * range[MOST] * (1 - Math.cos(range[SPREAD]));
    return { probe: legs[l].input, re: share * Math.cos(range[ANGLE]), im: share * Math.sin(range[ANGLE]) };
  });
  const negated = projections.map(({ probe, re, im }) => ({ probe, re: -re, im: -im }));
  const drawn = (sign: number): HolderSettings['vars'] => ({ setting: vars.setting, weight: sign * vars.weight });
  const rows: LimitRow[] = [
    { projections, settings: [{ setting: atHigh, weight: -Math.max(0, most - target) }], side: target },
    {
      projections: negated,
      settings: [{ setting: atLow, weight: -Math.max(0, target - least) }],
      side: turned - target,
    },
    { projections: [], settings: [drawn(-1), { setting: atHigh, weight: high - low }], side: -low },
    { projections: [], settings: [drawn(1), { setting: atLow, weight: high - low }], side: high },
  ];
  return rows.map((row) => ({ ...row, side: row.side + ENCLOSURE_PADDING }));
}
