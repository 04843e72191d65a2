// What the paper's equations leave out: switched capacitors, constant-current loads, inverters and adjustable sources.
import { alwaysHeld, type HeldVoltage } from '../../core/inverters.js';
import { addRow, addVariable, constant, only, type Term } from '../../lp/model.js';
import { label, nodeLabel, type PeriodDraft } from './period.js';
import { anyRatio, controlVariables, oneBinaryEach } from './tap-changers.js';

/** A capacitor gives steps × v, a product like a tap changer's. */
export function capacitors(draft: PeriodDraft): void {
  draft.snapshot.tree.controls.forEach((control, c) => {
    if (control.kind !== 'capacitor') return;
    const v = draft.at.v[control.node];
    controlVariables(draft, control, c, v);
    (draft.formulation.taps === 'exact' ? oneBinaryEach : anyRatio)(draft, control, c, v);
  });
}

/** A constant-current load draws in proportion to √v, which lies between its secant and a cone. */
export function voltageMagnitudes(draft: PeriodDraft): void {
  const { model, snapshot, ranges, at } = draft;
  for (const j of snapshot.voltageDependent) {
    if (snapshot.pCurrent[j] === 0 && snapshot.qCurrent[j] === 0) continue;
    const [low, high] = [Math.sqrt(ranges.v[2 * j]), Math.sqrt(ranges.v[2 * j + 1])];
    const magnitude = (at.magnitude[j] = addVariable(model, nodeLabel(draft, 'V', j), low, high));
    model.cones.push({
      label: nodeLabel(draft, 'root', j),
      squares: [only(magnitude)],
      left: only(at.v[j]),
      right: constant(1),
    });
    addRow(
      model,
      nodeLabel(draft, 'secant', j),
      undefined,
      [
        [low + high, magnitude],
        [-1, at.v[j]],
      ],
      low * high,
      Infinity,
    );
  }
}

/** PV, batteries and generators give P and Q within their ranges, their kVA circle and their power factor. */
export function inverters(draft: PeriodDraft): void {
  const { model, snapshot, box, at } = draft;
  snapshot.tree.inverters.forEach((inverter, g) => {
    const { name, size, varsPerWatt, element, node } = inverter;
    const [pLow, pHigh, qLow, qHigh] = box.power.subarray(4 * g);
    const p = (at.pGiven[g] = addVariable(model, label(draft, 'Pg', name), pLow, pHigh));
    const q = (at.qGiven[g] = addVariable(model, label(draft, 'Qg', name), qLow, qHigh));
    const held = alwaysHeld(inverter);
    if (held && draft.formulation.taps === 'exact') holdVoltage(draft, name, held, q, at.v[node]);
    if (element.fixed) return;
    if (element.sizeKva !== undefined) {
      const squares = [only(p), only(q)];
      model.cones.push({ label: label(draft, 'size', name), squares, left: constant(size * size), right: constant(1) });
    }
    for (const [side, sign] of varsPerWatt < Infinity ? [1, -1].entries() : []) {
      const terms: Term[] = [
        [sign, q],
        [-varsPerWatt, p],
      ];
      addRow(model, label(draft, 'power_factor', name, side + 1), undefined, terms, -Infinity, 0);
    }
  });
}

/** The voltage may fall short of the one held only at the most vars, and pass it only at the fewest. */
function holdVoltage(draft: PeriodDraft, name: string, held: HeldVoltage, q: number, v: number): void {
  const { model } = draft;
  const { qLow, qHigh, voltagePu } = held;
  const { low: vLow, high: vHigh } = model.variables[v];
  const target = voltagePu ** 2;
  const sides = [
    { symbol: 'full', sign: 1, otherEnd: qLow, reach: target - vLow },
    { symbol: 'least', sign: -1, otherEnd: qHigh, reach: vHigh - target },
  ];
  sides.forEach(({ symbol, sign, otherEnd, reach }, side) => {
    const isAtEnd = addVariable(model, label(draft, symbol, name), 0, 1, true);
    const addSide = (row: string, variable: number, factor: number, least: number): void => {
      const terms: Term[] = [
        [sign, variable],
        [factor, isAtEnd],
      ];
      addRow(model, label(draft, row, name, side + 1), undefined, terms, sign * least, Infinity);
    };
    addSide('held_voltage', v, Math.max(0, reach), target);
    addSide('held_vars', q, qLow - qHigh, otherEnd);
  });
}

export function adjustableSources(draft: PeriodDraft): void {
  const { model, snapshot, box, at } = draft;
  snapshot.tree.adjustableSources.forEach(({ element }, s) => {
    const [low, high] = box.voltages.subarray(2 * s);
    at.source[s] = addVariable(model, label(draft, 'vs', element.bus), low * low, high * high);
  });
}
