// What the paper's equations leave out: switched capacitors, constant-current loads, inverters and adjustable sources.
import { alwaysHeld } from '../../core/inverters.js';
import { addInverter, holdVoltage } from '../../lp/inverter-rows.js';
import { addRow, addVariable, constant, only } from '../../lp/model.js';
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
    [at.pGiven[g], at.qGiven[g]] = addInverter(model, snapshot.period, inverter, box.power.subarray(4 * g));
    const held = draft.formulation.taps === 'exact' && alwaysHeld(inverter);
    const whose = { owner: inverter.name, period: snapshot.period };
    if (held) holdVoltage(model, whose, at.qGiven[g], at.v[inverter.node], held.voltagePu ** 2);
  });
}

export function adjustableSources(draft: PeriodDraft): void {
  const { model, snapshot, box, at } = draft;
  snapshot.tree.adjustableSources.forEach(({ element }, s) => {
    const [low, high] = box.voltages.subarray(2 * s);
    at.source[s] = addVariable(model, label(draft, 'vs', element.bus), low * low, high * high);
  });
}
