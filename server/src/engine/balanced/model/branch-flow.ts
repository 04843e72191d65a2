// The branch flow model: equations (2b) to (2e) and (6c) of the paper, the ratings, and the limits on the grid.
import { LIMIT_TOLERANCE } from '../../core/tolerances.js';
import { addRow, addVariable, affine, constant, only, type Term } from '../../lp/model.js';
import { mostReading } from '../flow/evaluate.js';
import type { EdgeForm } from '../ratings.js';
import { edgeLabel, nodeLabel, voltageAfterRatio, type PeriodDraft } from './period.js';

/** A range wider than this says nothing, and would only harm the solver's scaling. */
const WIDEST = 1e6;

/**
 * A range that the equations imply is given this much more room, as a share of its size. At full tightness hundreds
 * of them bind at once, and the simplex method wanders among them. Only an envelope needs a tight range.
 */
const ROOM = 0.3;

/** (6c): the limits are the voltages' bounds. */
export function voltageVariables(draft: PeriodDraft): void {
  const { model, ranges, snapshot, formulation, at } = draft;
  const { controls, parent, size } = snapshot.tree;
  const { vLow, vHigh } = snapshot.limits;
  const inEnvelope = new Set(controls.flatMap(({ node }) => [node, parent[node]]));
  for (const { holds, node } of snapshot.tree.inverters) if (holds) inEnvelope.add(node);
  for (let j = 0; j < size; j++) {
    const room = formulation.capCurrents || inEnvelope.has(j) ? 0 : ROOM;
    const low = Math.max(ranges.v[2 * j] * (1 - room), vLow[j] * (1 - LIMIT_TOLERANCE));
    const high = Math.min(ranges.v[2 * j + 1] * (1 + room), vHigh[j] * (1 + LIMIT_TOLERANCE));
    at.v[j] = addVariable(model, nodeLabel(draft, 'v', j), low, high);
  }
}

export function flowVariables(draft: PeriodDraft): void {
  const { model, ranges, box, at } = draft;
  const { r, x, size } = draft.snapshot.tree;
  const add = (symbol: string, j: number, low: number, high: number): number => {
    const room = draft.formulation.capCurrents ? 0 : ROOM;
    low = low < -WIDEST ? -Infinity : low - room * Math.abs(low);
    high = high > WIDEST ? Infinity : high + room * Math.abs(high);
    return addVariable(model, edgeLabel(draft, symbol, j), low, high);
  };
  const sent = (symbol: string, j: number, arrives: Float64Array, z: number, cut: number): number => {
    const [a, b] = [z * ranges.l[2 * j], z * ranges.l[2 * j + 1]];
    const low = Math.max(arrives[2 * j] + Math.min(a, b), box.flows?.[cut] ?? -Infinity);
    const high = Math.min(arrives[2 * j + 1] + Math.max(a, b), box.flows?.[cut + 1] ?? Infinity);
    return add(symbol, j, Math.min(low, high), Math.max(low, high));
  };
  for (let j = 0; j < size; j++) {
    at.p[j] = sent('P', j, ranges.p, r[j], 4 * j);
    at.q[j] = sent('Q', j, ranges.q, x[j], 4 * j + 2);
    if (r[j] !== 0 || x[j] !== 0) at.l[j] = add('l', j, ranges.l[2 * j], ranges.l[2 * j + 1]);
  }
}

/** (2b) and (2c): what arrives at a node is what it draws and sends on. */
export function powerBalance(draft: PeriodDraft): void {
  const { model, snapshot, at } = draft;
  const { parent, r, x, size, controls, inverters } = snapshot.tree;
  const active: Term[][] = [];
  const reactive: Term[][] = [];
  for (let j = 0; j < size; j++) {
    active.push([
      [1, at.p[j]],
      [-r[j], at.l[j]],
      [-snapshot.pImpedance[j], at.v[j]],
      [-snapshot.pCurrent[j], at.magnitude[j]],
    ]);
    reactive.push([
      [1, at.q[j]],
      [-x[j], at.l[j]],
      [-snapshot.qImpedance[j], at.v[j]],
      [-snapshot.qCurrent[j], at.magnitude[j]],
    ]);
    if (parent[j] < 0) continue;
    active[parent[j]].push([-1, at.p[j]]);
    reactive[parent[j]].push([-1, at.q[j]]);
  }
  controls.forEach(({ kind, node }, c) => {
    if (kind === 'capacitor') reactive[node].push([1, at.effect[c]]);
  });
  inverters.forEach(({ node }, g) => {
    active[node].push([1, at.pGiven[g]]);
    reactive[node].push([1, at.qGiven[g]]);
  });
  for (let j = 0; j < size; j++) {
    addRow(model, nodeLabel(draft, 'active', j), '2b', active[j], snapshot.pPower[j], snapshot.pPower[j]);
    addRow(model, nodeLabel(draft, 'reactive', j), '2c', reactive[j], snapshot.qPower[j], snapshot.qPower[j]);
  }
}

/** (2d): v = w − 2(rP + xQ) + (r² + x²) l. */
export function voltageDrop(draft: PeriodDraft): void {
  const { model, at } = draft;
  const { r, x, size } = draft.snapshot.tree;
  for (let j = 0; j < size; j++) {
    const w = voltageAfterRatio(draft, j);
    const terms: Term[] = [
      [1, at.v[j]],
      [2 * r[j], at.p[j]],
      [2 * x[j], at.q[j]],
      [-(r[j] ** 2 + x[j] ** 2), at.l[j]],
    ];
    for (const [coefficient, variable] of w.terms) terms.push([-coefficient, variable]);
    addRow(model, edgeLabel(draft, 'drop', j), '2d', terms, w.constant, w.constant);
  }
}

/** (2e): P² + Q² ≤ l w, where AC power flow has equality. */
export function currentCones(draft: PeriodDraft): void {
  const { model, at } = draft;
  for (let j = 0; j < at.l.length; j++) {
    if (at.l[j] < 0) continue;
    const w = voltageAfterRatio(draft, j);
    model.cones.push({
      label: edgeLabel(draft, 'current', j),
      equation: '2e',
      squares: [only(at.p[j]), only(at.q[j])],
      left: only(at.l[j]),
      right: affine(w.terms, w.constant),
    });
  }
}

/** The other side of (2e), l w ≤ P² + Q²: McCormick's under-estimators of l w, below the secants of the squares. */
export function currentCaps(draft: PeriodDraft): void {
  const { model, at } = draft;
  for (let j = 0; j < at.l.length; j++) {
    if (at.l[j] < 0) continue;
    const w = voltageAfterRatio(draft, j);
    const [p, q, l] = [at.p[j], at.q[j], at.l[j]].map((variable) => model.variables[variable]);
    const isBounded = Number.isFinite(p.high - p.low + q.high - q.low + l.high);
    for (const end of ['low', 'high'] as const) {
      const wEnd = w.terms.reduce((sum, [k, variable]) => sum + k * model.variables[variable][end], w.constant);
      const terms: Term[] = [
        [wEnd, at.l[j]],
        [-(p.low + p.high), at.p[j]],
        [-(q.low + q.high), at.q[j]],
      ];
      for (const [k, variable] of w.terms) terms.push([k * l[end], variable]);
      const most = l[end] * (wEnd - w.constant) - p.low * p.high - q.low * q.high;
      addRow(
        model,
        edgeLabel(draft, `cap_${end}`, j),
        undefined,
        isBounded ? terms : [],
        -Infinity,
        isBounded ? most : 0,
      );
    }
  }
}

/** The model's P and Q are those sent into an edge, where a form's are those that arrive. */
function termsOf(
  { at, snapshot: { tree } }: Pick<PeriodDraft, 'at' | 'snapshot'>,
  j: number,
  { p, q, l, v }: EdgeForm,
): Term[] {
  const terms: Term[] = [
    [p, at.p[j]],
    [q, at.q[j]],
    [v, at.v[j]],
  ];
  return at.l[j] < 0 ? terms : [...terms, [l - tree.r[j] * p - tree.x[j] * q, at.l[j]]];
}

export function ratingLimits(draft: PeriodDraft): void {
  const { model, at } = draft;
  for (const rating of draft.snapshot.limits.ratings) {
    const { node: j, end, maxSquared } = rating;
    const most = maxSquared * (1 + LIMIT_TOLERANCE);
    const label = edgeLabel(draft, end === 'near' ? 'rating' : 'rating_far', j);
    if (rating.kind === 'power') {
      const squares = [rating.active, rating.reactive].map((form) => affine(termsOf(draft, j, form)));
      model.cones.push({ label, equation: '1g', squares, left: constant(most), right: constant(1) });
    } else if (at.l[j] >= 0) {
      addRow(model, label, undefined, termsOf(draft, j, rating.squared), -Infinity, most);
    } else {
      // An edge without impedance has no variable for its current, and one voltage for both its ends.
      const { p, q } = rating.squared;
      const squares = [
        termsOf(draft, j, { p: 1, q: 0, l: 0, v: p / 2 }),
        termsOf(draft, j, { p: 0, q: 1, l: 0, v: q / 2 }),
      ];
      model.cones.push({
        label,
        squares: squares.map((terms) => affine(terms)),
        left: constant(most),
        right: only(at.v[j]),
      });
    }
  }
}

export function exchangeLimits(draft: PeriodDraft): void {
  for (const exchange of draft.snapshot.limits.exchanges) {
    const { node, onP, onQ, level, direction, limit } = exchange;
    const size = Math.abs(onP + onQ);
    const terms = termsOf(draft, node, { p: onP / size, q: onQ / size, l: 0, v: 0 });
    const label = nodeLabel(draft, `grid_${direction}_${limit.unit === 'kW' ? 'P' : 'Q'}`, node);
    addRow(draft.model, label, undefined, terms, -Infinity, (mostReading(exchange) - level) / size);
  }
}

/** The active power that the sources give at their buses. */
export function demandTerms(draft: Pick<PeriodDraft, 'at' | 'snapshot'>): Term[] {
  return draft.snapshot.tree.sources.flatMap((j) => termsOf(draft, j, { p: 1, q: 0, l: 0, v: 0 }));
}
