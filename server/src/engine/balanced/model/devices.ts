// What the paper's equations leave out: switched capacitors, constant-current loads and inverters.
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

/** PV and batteries give P and Q within their ranges and their kVA circle. */
export function inverters(draft: PeriodDraft): void {
  const { model, snapshot, box, at } = draft;
  snapshot.tree.inverters.forEach(({ name, size, element }, g) => {
    const [pLow, pHigh, qLow, qHigh] = box.power.subarray(4 * g);
    at.pGiven[g] = addVariable(model, label(draft, 'Pg', name), pLow, pHigh);
    at.qGiven[g] = addVariable(model, label(draft, 'Qg', name), qLow, qHigh);
    if (element.fixed) return;
    const squares = [only(at.pGiven[g]), only(at.qGiven[g])];
    model.cones.push({ label: label(draft, 'size', name), squares, left: constant(size * size), right: constant(1) });
  });
}
