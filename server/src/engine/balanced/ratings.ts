// A rating holds at both ends of its branch. Each end's flow is linear in the state of one edge.
import type { Branch } from '../../network/feeder.js';

/** Factors on the power that arrives over an edge, its squared current, and its node's squared voltage. */
export type EdgeForm = Record<'p' | 'q' | 'l' | 'v', number>;

/** A bound on the squared current, or on the squared apparent power, at one end of an edge. */
export type EdgeRating = { branch: Branch; node: number; end: 'near' | 'far'; maxSquared: number } & (
  { kind: 'current'; squared: EdgeForm } | { kind: 'power'; active: EdgeForm; reactive: EdgeForm }
);

/** An edge's impedance, and the shunt that its branch has at each of its ends. It draws (g + jb) v. */
export type Section = Record<'r' | 'x' | 'g' | 'b', number>;

export const NO_SECTION: Section = { r: 0, x: 0, g: 0, b: 0 };

/** Without a shunt the current is the same at both ends, and needs one rating. */
export function ratingsOf(
  kind: EdgeRating['kind'],
  rated: Pick<EdgeRating, 'branch' | 'node' | 'maxSquared'>,
  { r, x, g, b }: Section,
): EdgeRating[] {
  // The form, and so much of the squared voltage before the impedance: v + 2 (r p + x q) + (r² + x²) l.
  const near = (p: number, q: number, l: number, before: number): EdgeForm => ({
    p: p + 2 * r * before,
    q: q + 2 * x * before,
    l: l + (r * r + x * x) * before,
    v: before,
  });
  if (kind === 'power') {
    return [
      { ...rated, kind, end: 'near', active: near(1, 0, r, g), reactive: near(0, 1, x, b) },
      { ...rated, kind, end: 'far', active: { p: 1, q: 0, l: 0, v: -g }, reactive: { p: 0, q: 1, l: 0, v: -b } },
    ];
  }
  // |S + y v|² / v = l + 2 (g P + b Q) + |y|² v, where S is the power through the impedance at that end.
  const ySquared = g * g + b * b;
  const atNear: EdgeRating = {
    ...rated,
    kind,
    end: 'near',
    squared: near(2 * g, 2 * b, 1 + 2 * (g * r + b * x), ySquared),
  };
  if (ySquared === 0) return [atNear];
  return [atNear, { ...rated, kind, end: 'far', squared: { p: -2 * g, q: -2 * b, l: 1, v: ySquared } }];
}

export type EdgeStates = Readonly<Record<keyof EdgeForm, Float64Array>>;

export function formAt(form: EdgeForm, { p, q, l, v }: EdgeStates, node: number): number {
  return form.p * p[node] + form.q * q[node] + form.l * l[node] + form.v * v[node];
}

/** The square of the share of a rating that is in use. */
export function squaredLoading(flow: EdgeStates, rating: EdgeRating): number {
  const { node, maxSquared } = rating;
  if (rating.kind === 'current') return Math.max(0, formAt(rating.squared, flow, node)) / maxSquared;
  return (formAt(rating.active, flow, node) ** 2 + formAt(rating.reactive, flow, node) ** 2) / maxSquared;
}

/** The least that it can be, where the states are ranges side by side. */
export function leastSquaredLoading(ranges: EdgeStates, rating: EdgeRating): number {
  const { node, maxSquared } = rating;
  if (rating.kind === 'current') return Math.max(0, leastOf(rating.squared, 1, ranges, node)) / maxSquared;
  return (leastSize(rating.active, ranges, node) ** 2 + leastSize(rating.reactive, ranges, node) ** 2) / maxSquared;
}

function leastSize(form: EdgeForm, ranges: EdgeStates, node: number): number {
  return Math.max(0, leastOf(form, 1, ranges, node), leastOf(form, -1, ranges, node));
}

function leastOf(form: EdgeForm, sign: number, { p, q, l, v }: EdgeStates, node: number): number {
  return (
    leastTerm(sign * form.p, p, node) +
    leastTerm(sign * form.q, q, node) +
    leastTerm(sign * form.l, l, node) +
    leastTerm(sign * form.v, v, node)
  );
}

function leastTerm(factor: number, ranges: Float64Array, node: number): number {
  return factor === 0 ? 0 : factor * ranges[factor > 0 ? 2 * node : 2 * node + 1];
}
