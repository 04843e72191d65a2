// The circuit's links, admittances and ratings as equations in rectangular voltages and currents.
import { LIMIT_TOLERANCE } from '../../core/tolerances.js';
import {
  complexMultiple,
  complexSum,
  multiple,
  ofVariable,
  realMultiple,
  squaredSize,
  timesConjugate,
  type ComplexPolynomial,
} from '../../lp/polynomial.js';
import { BASE_KVA, neutralKv, type Link } from '../flow/circuit.js';
import type { Complex } from '../flow/complex.js';
import { ratedCount, ratesSeriesCurrent } from '../flow/measure.js';
import { CircuitDraft } from './draft.js';

/** By port of one end: the voltage that the link sees, the current into the link, and the current that its nodes give. */
interface End {
  seen: ComplexPolynomial[];
  into: ComplexPolynomial[];
  given: ComplexPolynomial[];
}

/** `ratio` is the variable of its tap changer. `loading` is the share of its rating that it may use. Returns its far end. */
export function addLink(draft: CircuitDraft, link: Link, ratio: number | undefined, loading: number): End {
  const { branch, impedance, ports, nearBus } = link;
  const owner = branch?.name ?? nearBus.name;
  const currents = ports[0].map((_, i) => draft.complexVariable('I', { owner, part: i + 1 }));
  const ends = ([0, 1] as const).map((end) => addEnd(draft, link, end, currents, ratio));
  applied(impedance, currents).forEach((drop, i) => {
    draft.equate('drop', { owner, part: i + 1 }, ends[0].seen[i], complexSum(ends[1].seen[i], drop));
    if (branch) draft.losses.push(timesConjugate(drop, currents[i]).re);
  });
  for (const [end, own] of ends.entries()) addRatings(draft, link, end, own, loading);
  return ends[1];
}

/** `positions` has each control's variable. */
export function addAdmittances(draft: CircuitDraft, positions: Int32Array): void {
  for (const admittance of draft.circuit.admittances) {
    const { value, control, isLoad } = admittance;
    const voltage = draft.across(admittance);
    const current = complexMultiple(value, voltage);
    draft.draw(admittance, control < 0 ? current : realMultiple(ofVariable(positions[control]), current));
    if (!isLoad) draft.losses.push(multiple(value.re, squaredSize(voltage)));
  }
}

function addEnd(draft: CircuitDraft, link: Link, end: 0 | 1, currents: ComplexPolynomial[], ratio?: number): End {
  const owner = link.branch?.name ?? link.nearBus.name;
  /** An ideal ratio acts alike on the voltage going in and on the current coming out. */
  const through = (symbol: string, values: ComplexPolynomial[]): ComplexPolynomial[] =>
    link.ports[end].map(({ scale, exponent }, i) => {
      const value = realMultiple(scale, values[i]);
      if (exponent === 0 || ratio === undefined) return value;
      const whose = { owner, part: i + 1 };
      const result = draft.complexVariable(symbol, whose);
      const [left, right] = exponent > 0 ? [result, value] : [value, result];
      draft.equate(`ratio_${symbol}`, whose, left, realMultiple(ofVariable(ratio), right));
      return result;
    });
  const seen = through(
    'U',
    link.ports[end].map((port) => draft.across(port)),
  );
  const shunted = applied(link.shunts[end] ?? [], seen);
  const into = currents.map((current, i) => complexSum(realMultiple(end === 0 ? 1 : -1, current), shunted[i]));
  const given = through('J', into);
  link.ports[end].forEach((port, i) => {
    draft.draw(port, given[i]);
    draft.losses.push(timesConjugate(shunted[i], seen[i]).re);
  });
  return { seen, into, given };
}

function addRatings(draft: CircuitDraft, link: Link, end: number, { seen, into, given }: End, loading: number): void {
  const { branch, nearBus } = link;
  if (!branch?.rating || (end > 0 && ratesSeriesCurrent(link))) return;
  const { value, unit } = branch.rating;
  const count = ratedCount(link);
  const most = (loading * value) / (unit === 'A' ? BASE_KVA / neutralKv(nearBus) : BASE_KVA * count);
  for (let i = 0; i < count; i++) {
    const whose = { owner: branch.name, part: end * count + i + 1 };
    let rated = given[i];
    if (unit === 'kVA') {
      const { re, im } = timesConjugate(seen[i], into[i]);
      rated = {
        re: ofVariable(draft.define('Pr', whose, re, -most, most)),
        im: ofVariable(draft.define('Qr', whose, im, -most, most)),
      };
    }
    // Divided by the rating, so that a solver's tolerance is a share of it.
    draft.constrain('rating', whose, multiple(1 / most ** 2, squaredSize(rated)), -Infinity, 1 + LIMIT_TOLERANCE);
  }
}

/** A square matrix by rows, or none, times a vector. */
function applied(matrix: readonly Complex[], vector: readonly ComplexPolynomial[]): ComplexPolynomial[] {
  const order = vector.length;
  return vector.map((_, i) =>
    complexSum(...matrix.slice(i * order, (i + 1) * order).map((entry, j) => complexMultiple(entry, vector[j]))),
  );
}
