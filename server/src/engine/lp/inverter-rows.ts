// An inverter's own limits, as the model of either power flow holds them.
import type { Inverter } from '../core/inverters.js';
import { addRow, addVariable, constant, only, type Label, type Model, type Term } from './model.js';

/** Its P and Q lie within `ranges`, its kVA circle and its power factor. Returns their variables. */
export function addInverter(
  model: Model,
  period: number,
  inverter: Inverter,
  ranges: Float64Array,
): [p: number, q: number] {
  const { name: owner, size, varsPerWatt, element } = inverter;
  const p = addVariable(model, { symbol: 'Pg', owner, period }, ranges[0], ranges[1]);
  const q = addVariable(model, { symbol: 'Qg', owner, period }, ranges[2], ranges[3]);
  if (element.fixed) return [p, q];
  if (element.sizeKva !== undefined) {
    const label = { symbol: 'size', owner, period };
    model.cones.push({ label, squares: [only(p), only(q)], left: constant(size * size), right: constant(1) });
  }
  for (const [side, sign] of varsPerWatt < Infinity ? [1, -1].entries() : []) {
    const terms: Term[] = [
      [sign, q],
      [-varsPerWatt, p],
    ];
    addRow(model, { symbol: 'power_factor', owner, part: side + 1, period }, undefined, terms, -Infinity, 0);
  }
  return [p, q];
}

/** The voltage `v` may fall short of its target only at the most vars `q`, and pass it only at the fewest. */
export function holdVoltage(model: Model, whose: Omit<Label, 'symbol'>, q: number, v: number, target: number): void {
  const { low: qLow, high: qHigh } = model.variables[q];
  const { low: vLow, high: vHigh } = model.variables[v];
  const sides = [
    { symbol: 'full', sign: 1, otherEnd: qLow, reach: target - vLow },
    { symbol: 'least', sign: -1, otherEnd: qHigh, reach: vHigh - target },
  ];
  sides.forEach(({ symbol, sign, otherEnd, reach }, side) => {
    const isAtEnd = addVariable(model, { ...whose, symbol }, 0, 1, true);
    const addSide = (row: string, variable: number, factor: number, least: number): void => {
      const terms: Term[] = [
        [sign, variable],
        [factor, isAtEnd],
      ];
      addRow(model, { ...whose, symbol: row, part: side + 1 }, undefined, terms, sign * least, Infinity);
    };
    addSide('held_voltage', v, Math.max(0, reach), target);
    addSide('held_vars', q, qLow - qHigh, otherEnd);
  });
}
