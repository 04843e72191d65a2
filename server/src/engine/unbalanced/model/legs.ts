// The legs of loads and inverters. Each has a current, and draws the power that its law gives at its voltage.
import { alwaysHeld } from '../../core/inverters.js';
import { FREE_VOLTAGE } from '../../core/tolerances.js';
import { holdVoltage } from '../../lp/inverter-rows.js';
import {
  fixed,
  multiple,
  ofVariable,
  product,
  squaredSize,
  sum,
  timesConjugate,
  type Polynomial,
} from '../../lp/polynomial.js';
import { BASE_KVA, GROUND, type PowerLeg } from '../flow/circuit.js';
import { shareAt, type LoadLaw } from '../flow/load-law.js';
import { CircuitDraft, type Whose } from './draft.js';

/** Where in a piece of a law its parabola is made to fit: Chebyshev's points. */
const FITTED_AT = [0.5 - Math.sqrt(3) / 4, 0.5, 0.5 + Math.sqrt(3) / 4];
/** A coefficient or an error below this is rounding. */
const NOISE = 1e-9;

type Parabola = [constant: number, slope: number, bend: number];

/** A range of the voltage in which a law is one parabola for P and one for Q. */
interface Piece {
  low: number;
  high: number;
  shares: [p: Parabola, q: Parabola];
  error: number;
}

/** `given` has each inverter's variables for P and Q. Returns the largest share by which a law is misjudged. */
export function addLegs(draft: CircuitDraft, given: Record<'pGiven' | 'qGiven', Int32Array>): number {
  const { legs, holders, inverters } = draft.circuit;
  const held = holders.filter(({ inverter }) => inverter < 0 || alwaysHeld(inverters[inverter]));
  const holderOf = new Map(held.flatMap((holder) => holder.legs.map((l) => [l, holder])));
  const whoseOf = (l: number): Whose => ({ ...draft.owners[legs[l].plus], part: l + 1 });
  const sizes = new Map<number, number>();
  const sizeOf = (l: number): number => sizes.get(l) ?? (sizes.set(l, addSize(draft, legs[l], whoseOf(l))), sizeOf(l));
  const varsOf = new Map(
    held.map((holder) => {
      const { inverter, low, high, legs: own, target } = holder;
      const whose = whoseOf(own[0]);
      const q =
        inverter < 0 ? draft.variable('Qg', whose, -high * own.length, -low * own.length) : given.qGiven[inverter];
      const mean = multiple(1 / own.length, sum(...own.map((l) => ofVariable(sizeOf(l)))));
      const v = draft.define('mean', whose, mean, 0, Math.max(...own.map((l) => rangeOf(draft, legs[l])[1])));
      holdVoltage(draft.model, draft.label('', whose), q, v, target);
      return [holder, multiple(-1 / own.length, ofVariable(q))];
    }),
  );

  return legs.reduce((error, leg, l) => {
    const whose = whoseOf(l);
    const pieces = piecesOf(leg.law, ...rangeOf(draft, leg));
    const [pShare, qShare] = sharesOf(draft, whose, pieces, () => sizeOf(l));
    const rated = (value: number, variables: Int32Array): Polynomial =>
      leg.inverter < 0
        ? fixed(value * (leg.profile?.[draft.period] ?? 1))
        : multiple(-BASE_KVA * value, ofVariable(variables[leg.inverter]));
    const holder = holderOf.get(l);
    const heldVars = holder && varsOf.get(holder);
    const isLinear = qShare.every(({ length }) => length <= 2);
    const q = heldVars
      ? product(heldVars, isLinear ? qShare : ofVariable(draft.define('share', whose, qShare)))
      : product(rated(leg.q, given.qGiven), qShare);
    const current = draft.complexVariable('Id', whose);
    draft.draw(leg, current);
    const drawn = { re: product(rated(leg.p, given.pGiven), pShare), im: q };
    draft.equate('power', whose, timesConjugate(draft.across(leg), current), drawn);
    return Math.max(error, ...pieces.map((piece) => piece.error));
  }, 0);
}

/** The range of the voltage across a leg, per unit of its rated one. */
function rangeOf(draft: CircuitDraft, { plus, minus, rated }: PowerLeg): [low: number, high: number] {
  const [low, high] = (minus === GROUND && draft.sizes.get(plus)) || [0, 2 * FREE_VOLTAGE.high];
  return [low / rated, high / rated];
}

function addSize(draft: CircuitDraft, leg: PowerLeg, whose: Whose): number {
  const size = draft.variable('m', whose, ...rangeOf(draft, leg));
  const squared = multiple(-(leg.rated ** 2), product(ofVariable(size), ofVariable(size)));
  draft.constrain('is_m', whose, sum(squaredSize(draft.across(leg)), squared), 0);
  return size;
}

/** The shares of its rated P and Q that a leg draws. With several pieces, a binary picks the one that its voltage is in. */
function sharesOf(draft: CircuitDraft, whose: Whose, pieces: readonly Piece[], size: () => number): Polynomial[] {
  const at = ([constant, slope, bend]: Parabola, one: Polynomial, m: () => Polynomial): Polynomial =>
    sum(multiple(constant, one), slope || bend ? sum(multiple(slope, m()), multiple(bend, product(m(), m()))) : []);
  if (pieces.length === 1) return pieces[0].shares.map((share) => at(share, fixed(1), () => ofVariable(size())));
  const parts = pieces.map(({ low, high, shares }, n) => {
    const isIn = ofVariable(draft.variable(`in${n + 1}`, whose, 0, 1, true));
    const m = ofVariable(draft.variable(`m${n + 1}`, whose, 0, high));
    draft.constrain('piece_low', whose, sum(m, multiple(-low, isIn)), 0, Infinity);
    draft.constrain('piece_high', whose, sum(m, multiple(-high, isIn)), -Infinity, 0);
    return { isIn, m, shares: shares.map((share) => at(share, isIn, () => m)) };
  });
  draft.constrain('one_piece', whose, sum(...parts.map(({ isIn }) => isIn)), 1);
  draft.constrain('pieces', whose, sum(multiple(-1, ofVariable(size())), ...parts.map(({ m }) => m)), 0);
  return [0, 1].map((k) => sum(...parts.map(({ shares }) => shares[k])));
}

/** Every piece of a law is a parabola, but a power of the voltage other than 0, 1 or 2. */
function piecesOf({ p, q }: LoadLaw, least: number, most: number): Piece[] {
  const edges = [...new Set([least, ...[p.floor, p.low, p.high].filter((v) => least < v && v < most), most])];
  return edges.slice(1).map((high, n) => {
    const low = edges[n];
    const at = (share: number): number => low + share * (high - low);
    const [pShare, qShare] = [p, q].map((curve) => parabolaThrough(FITTED_AT.map(at), (v) => shareAt(curve, v)));
    const errors = [1e-9, 0.25, 0.75, 1 - 1e-9]
      .map(at)
      .flatMap((v) =>
        [[p, pShare] as const, [q, qShare] as const].map(([curve, [a, b, c]]) =>
          Math.abs(a + v * (b + v * c) - shareAt(curve, v)),
        ),
      );
    return { low, high, shares: [pShare, qShare], error: Math.max(0, ...errors.filter((error) => error > NOISE)) };
  });
}

function parabolaThrough([a, b, c]: readonly number[], valueAt: (v: number) => number): Parabola {
  const first = (valueAt(b) - valueAt(a)) / (b - a);
  const bend = ((valueAt(c) - valueAt(b)) / (c - b) - first) / (c - a);
  const tidied = (k: number): number => (Math.abs(k) < NOISE ? 0 : Number(k.toPrecision(12)));
  return [tidied(valueAt(a) - first * a + bend * a * b), tidied(first - bend * (a + b)), tidied(bend)];
}
