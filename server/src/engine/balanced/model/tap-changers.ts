// The tap changer's w = k′² v: equations (6b) and (6d) to (6i) of the paper, as docs/theory/method.md corrects them.
import { addRow, addVariable, affine, constant, only, type Term } from '../../lp/model.js';
import { valueAt, type TreeControl, type TreeTap } from '../tree.js';
import { label, type PeriodDraft } from './period.js';

export function tapChangers(draft: PeriodDraft): void {
  const { model, snapshot, formulation, at } = draft;
  snapshot.tree.controls.forEach((control, c) => {
    if (control.kind !== 'tap') return;
    const feeding = at.v[snapshot.tree.parent[control.node]];
    controlVariables(draft, control, c, feeding);
    if (formulation.taps === 'exact') return oneBinaryEach(draft, control, c, feeding);
    if (formulation.taps === 'continuous') return anyRatio(draft, control, c, feeding);
    // Where the ratio divides, the same equations hold with input and output exchanged.
    const scale = control.factor ** 2;
    const [input, output]: Term[] =
      control.exponent > 0
        ? [
            [scale, feeding],
            [1, at.effect[c]],
          ]
        : [
            [1, at.effect[c]],
            [scale, feeding],
          ];
    const { low, high } = model.variables[input[1]];
    at.inverse[c] = addVariable(model, label(draft, 'k2', control.name), 1 / (input[0] * high), 1 / (input[0] * low));
    tapRatio(draft, control, c);
    hyperbolicCones(draft, control, c, input, output);
    inputEnvelope(draft, control, c, input);
    outputEnvelope(draft, control, c, output);
  });
}

/** (6b) and (6i): the integer position; and the control's effect, which is its value at that position times v. */
export function controlVariables(draft: PeriodDraft, control: TreeControl, c: number, v: number): void {
  const { model, box, formulation, at } = draft;
  const [low, high] = box.positions.subarray(2 * c);
  const [position, effect] = control.kind === 'tap' ? ['t', 'w'] : ['n', 'Qc'];
  at.position[c] = addVariable(
    model,
    label(draft, position, control.name),
    low,
    high,
    formulation.taps !== 'continuous',
  );
  const [a, b] = [valueAt(control, low), valueAt(control, high)];
  const voltage = model.variables[v];
  at.effect[c] = addVariable(
    model,
    label(draft, effect, control.name),
    Math.min(a, b) * voltage.low,
    Math.max(a, b) * voltage.high,
  );
  if (control.kind === 'tap') narrowByOutput(draft, control.node, at.effect[c]);
}

/** w is also the voltage beyond the impedance plus the drop over it, which is the tighter range under a limit. */
function narrowByOutput({ model, ranges, snapshot }: PeriodDraft, node: number, w: number): void {
  const [r, x] = [snapshot.tree.r[node], snapshot.tree.x[node]];
  const ofEnd = (end: number): number =>
    ranges.v[2 * node + end] +
    2 * (r * ranges.p[2 * node + end] + x * ranges.q[2 * node + (x < 0 ? 1 - end : end)]) +
    (r * r + x * x) * ranges.l[2 * node + end];
  const variable = model.variables[w];
  const [low, high] = [Math.max(variable.low, ofEnd(0)), Math.min(variable.high, ofEnd(1))];
  if (low <= high) Object.assign(variable, { low, high });
}

/** (6d): k′ = 1 + Δ (t − neutral). */
function tapRatio(draft: PeriodDraft, { name, changer }: TreeTap, c: number): void {
  const { model, box, at } = draft;
  const atZero = 1 - changer.step * changer.neutral;
  const [a, b] = [atZero + changer.step * box.positions[2 * c], atZero + changer.step * box.positions[2 * c + 1]];
  at.ratio[c] = addVariable(model, label(draft, 'k1', name), Math.min(a, b), Math.max(a, b));
  addRow(
    model,
    label(draft, 'ratio', name),
    '6d',
    [
      [1, at.ratio[c]],
      [-changer.step, at.position[c]],
    ],
    atZero,
    atZero,
  );
}

/** (6e): k′² ≤ w k″. (6f): 1 ≤ v k″. */
function hyperbolicCones(draft: PeriodDraft, { name }: TreeTap, c: number, input: Term, output: Term): void {
  const { model, at } = draft;
  const right = only(at.inverse[c]);
  model.cones.push(
    {
      label: label(draft, 'output', name),
      equation: '6e',
      squares: [only(at.ratio[c])],
      left: affine([output]),
      right,
    },
    { label: label(draft, 'input', name), equation: '6f', squares: [constant(1)], left: affine([input]), right },
  );
}

/** (6g): each McCormick under-estimator of v k″ is at most 1. */
function inputEnvelope(draft: PeriodDraft, { name }: TreeTap, c: number, input: Term): void {
  underEstimators(draft, input, draft.at.inverse[c]).forEach(({ terms, offset }, side) =>
    addRow(draft.model, label(draft, 'input_envelope', name, side + 1), '6g', terms, -Infinity, 1 - offset),
  );
}

/** (6h): each McCormick under-estimator of w k″ is at most the secant of k′² over the tap range. */
function outputEnvelope(draft: PeriodDraft, { name }: TreeTap, c: number, output: Term): void {
  const { model, at } = draft;
  const { low, high } = model.variables[at.ratio[c]];
  underEstimators(draft, output, at.inverse[c]).forEach(({ terms, offset }, side) => {
    terms.push([-(low + high), at.ratio[c]]);
    addRow(model, label(draft, 'output_envelope', name, side + 1), '6h', terms, -Infinity, -low * high - offset);
  });
}

/** (5): the two planes below the product of a scaled variable and another. */
function underEstimators({ model }: PeriodDraft, [scale, x]: Term, y: number): { terms: Term[]; offset: number }[] {
  return (['low', 'high'] as const).map((end) => {
    const [xEnd, yEnd] = [scale * model.variables[x][end], model.variables[y][end]];
    return {
      terms: [
        [xEnd, y],
        [scale * yEnd, x],
      ],
      offset: -xEnd * yEnd,
    };
  });
}

/** The effect exactly: v is shared out among the positions, and only the chosen one's share is not zero. */
export function oneBinaryEach(draft: PeriodDraft, control: TreeControl, c: number, v: number): void {
  const { model, box, at } = draft;
  const { low: vLow, high: vHigh } = model.variables[v];
  const choice: Term[] = [];
  const position: Term[] = [[-1, at.position[c]]];
  const shares: Term[] = [[-1, v]];
  const effect: Term[] = [[-1, at.effect[c]]];
  for (let n = box.positions[2 * c]; n <= box.positions[2 * c + 1]; n++) {
    const chosen = addVariable(model, label(draft, 'z', control.name, n), 0, 1, true);
    const share = addVariable(model, label(draft, 'vz', control.name, n), 0, vHigh);
    addRow(
      model,
      label(draft, 'share_low', control.name, n),
      undefined,
      [
        [1, share],
        [-vLow, chosen],
      ],
      0,
      Infinity,
    );
    addRow(
      model,
      label(draft, 'share_high', control.name, n),
      undefined,
      [
        [1, share],
        [-vHigh, chosen],
      ],
      -Infinity,
      0,
    );
    choice.push([1, chosen]);
    position.push([n, chosen]);
    shares.push([1, share]);
    effect.push([valueAt(control, n), share]);
  }
  addRow(model, label(draft, 'one_position', control.name), undefined, choice, 1, 1);
  addRow(model, label(draft, 'position', control.name), undefined, position, 0, 0);
  addRow(model, label(draft, 'shares', control.name), undefined, shares, 0, 0);
  addRow(model, label(draft, 'effect', control.name), control.kind === 'tap' ? '3a' : undefined, effect, 0, 0);
}

/**
 * McCormick's envelope of value × v, where the value lies in a band around its chord over the positions. The effect
 * can be anything between the lowest and the highest position's, and the position follows it as closely as planes can.
 */
export function anyRatio(draft: PeriodDraft, control: TreeControl, c: number, v: number): void {
  const { model, box, at } = draft;
  const [low, high] = box.positions.subarray(2 * c);
  const [first, last] = [valueAt(control, low), valueAt(control, high)];
  const slope = high > low ? (last - first) / (high - low) : 0;
  // The values are convex in the position, so they sag below the chord and never rise above it.
  let sag = 0;
  for (let n = low; n <= high; n++) sag = Math.max(sag, first + slope * (n - low) - valueAt(control, n));
  const [least, most] = [Math.min(first, last), Math.max(first, last)];
  const { low: vLow, high: vHigh } = model.variables[v];
  const chordAtZero = first - slope * low;
  const planes: [value: number, voltage: number, isBelow: boolean][] = [
    [least, vLow, true],
    [most, vHigh, true],
    [least, vHigh, false],
    [most, vLow, false],
  ];
  planes.forEach(([value, voltage, isBelow], side) => {
    const terms: Term[] = [
      [1, at.effect[c]],
      [-value, v],
      [-voltage * slope, at.position[c]],
    ];
    const level = voltage * (chordAtZero - value - (isBelow ? sag : 0));
    addRow(
      model,
      label(draft, 'envelope', control.name, side + 1),
      '5',
      terms,
      isBelow ? level : -Infinity,
      isBelow ? Infinity : level,
    );
  });
  if (control.kind === 'capacitor') return;
  const beyond = (value: number): Term[] => [
    [1, at.effect[c]],
    [-value, v],
  ];
  addRow(model, label(draft, 'lowest', control.name), undefined, beyond(least), 0, Infinity);
  addRow(model, label(draft, 'highest', control.name), undefined, beyond(most), -Infinity, 0);
}
