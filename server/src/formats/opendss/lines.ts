import type { Line } from '../../network/feeder.js';
import { entryOf, positiveSequenceOf, type PhaseMatrix } from '../../network/phases.js';
import { ImportError } from '../import/log.js';
import { lettersOf, neutralUnsupported, subjectOf, terminalOf, type Draft, type Terminal } from './draft.js';
import { mapped, rowsOf, type LineData, type Matrices, type Surprise } from './line-data.js';
import { fromParts, indices, inverse, kron, loopsThrough, merged, submatrix, triangle } from './matrices.js';
import { isSwitchedOut, last, type DssObject } from './model.js';
import { withLooseEnd } from './switches.js';
import { tidy } from './values.js';

/** Charging below this, 0.16 kvar at 12.47 kV, does not keep a switch from being simply open. */
const NEGLIGIBLE_SIEMENS = 1e-6;

const SURPRISES: Record<Surprise, [what: string, why: string]> = {
  'matrices replaced': [
    'line[s] with matrices after switch=yes or sequence values',
    "As in OpenDSS, the matrices are not used: a switch keeps its 1 + j1 ohm for each unit of length. To use them, leave out 'switch'.",
  ],
  'matrices lost': [
    "line[s] whose code lost its matrices to like= or 'nphases'",
    'As in OpenDSS, its sequence values or their defaults hold. Give the matrices last.',
  ],
  'another earth': [
    "line[s] that OpenDSS works out with another line's earth model",
    "Here each has its own earth model and resistivity. OpenDSS's results may differ.",
  ],
  'stale values': [
    'line[s] made like one with a geometry or with sequence values of its own',
    "As in DSS C-API, the copy does not get the original's impedance. Give it again, or use a line code.",
  ],
};

/** Also takes a reactor or a capacitor in series. */
export function addLine(draft: Draft, written: DssObject, data: LineData): void {
  const { conductors, length, unit, type, amps } = data;
  if (length < 0) throw new ImportError(`The length of line ${written.name} is negative.`, written.place);
  if (data.surprise) draft.log.warn(SURPRISES[data.surprise][0], subjectOf(written), SURPRISES[data.surprise][1]);
  const [from, to] = [1, 2].map((end) => terminalOf(last(written, `bus${end}`), `${written.name}_${end}`, conductors));
  const siemens = 2 * Math.PI * draft.script.options.frequency * 1e-9;
  const isCharged = entryOf(data.c, 0, 0) * length * siemens > NEGLIGIBLE_SIEMENS;
  const object = isCharged ? withLooseEnd(draft, written, [from, to]) : written;
  const isCut = (i: number): boolean => object.opened.has(`1.${i + 1}`) || object.opened.has(`2.${i + 1}`);
  const isPhase = (i: number): boolean => from.nodes[i] > 0 && from.nodes[i] <= 3;
  const isOpen = isSwitchedOut(object) || indices(conductors).filter(isPhase).every(isCut);
  const closed = indices(conductors).filter((i) => isOpen || !isCut(i));
  const { groups, grounded } = sortConductors(draft, object, [from, to], closed);
  if (groups.length === 0)
    return draft.log.leaveOut(
      'line[s] to spare nodes, or from a node to itself',
      subjectOf(object),
      'They carry no current.',
    );
  const [phases, toPhases] = [from, to].map(({ nodes }) => lettersOf(groups.map(([i]) => nodes[i])));
  const neutral = grounded.filter((i) => i === draft.neutralConductors.get(written));
  const [wires, folded] = neutral.length > 0 ? [[...groups, neutral], []] : [groups, grounded];
  const { r, x, c } =
    groups.length === conductors ? data : reduced(data, wires, folded, draft.returnConductors.get(written));

  const line: Line = { kind: 'line', ...draft.element(object), from: from.bus, to: to.bus, rOhm: 0, xOhm: 0 };
  if (phases !== 'abc') line.phases = phases;
  if (toPhases !== phases) line.toPhases = toPhases;
  if (neutral.length > 0) line.neutral = true;
  if (isOpen) line.open = true;
  if (amps !== undefined && amps > 0) line.rating = { unit: 'A', value: amps };
  if (unit) line.lengthKm = tidy((length * unit) / 1000);
  const scale = (matrix: PhaseMatrix, factor: number): PhaseMatrix => mapped(matrix, (value) => tidy(value * factor));
  const [wholeR, wholeX, wholeB] = [scale(r, length), scale(x, length), scale(c, length * siemens)];
  [line.rOhm, line.xOhm] = [tidy(positiveSequenceOf(wholeR)), tidy(positiveSequenceOf(wholeX))];
  if (type || Array.isArray(wholeR) || Array.isArray(wholeX) || Array.isArray(wholeB)) {
    if (!unit && object.kind === 'line') {
      draft.log.change('line[s] without a unit of length', subjectOf(object), 'Written as km; the ohms are the same.');
    }
    const perKm = 1000 / (unit ?? 1000);
    const { name, place } = type ?? object;
    const values = { name, place, rOhmPerKm: scale(r, perKm), xOhmPerKm: scale(x, perKm) };
    line.conductor = draft.conductor(isZero(c) ? values : { ...values, bSiemensPerKm: scale(c, perKm * siemens) }).name;
    line.lengthKm ??= length;
  } else {
    if (wholeR.zero !== undefined) line.r0Ohm = wholeR.zero;
    if (wholeX.zero !== undefined) line.x0Ohm = wholeX.zero;
    if (!isZero(wholeB)) line.bSiemens = wholeB.positive;
    if (wholeB.zero !== undefined) line.b0Siemens = wholeB.zero;
  }
  draft.feeder.branches.push(line);
}

function isZero(matrix: PhaseMatrix): boolean {
  return Object.values(matrix).every((value) => value === 0);
}

/**
 * Conductors between the same two nodes form a group. One on a neutral that nothing else uses carries no current.
 * Nor does one from a phase to a spare node, which is how some models leave a switch open.
 */
function sortConductors(
  draft: Draft,
  object: DssObject,
  [from, to]: Terminal[],
  closed: readonly number[],
): { groups: number[][]; grounded: number[] } {
  const groups = new Map<string, number[]>();
  const grounded: number[] = [];
  for (const i of closed) {
    const [start, end] = [from.nodes[i], to.nodes[i]];
    if (start === 0 && end === 0) grounded.push(i);
    else if (start === end && from.bus === to.bus) continue;
    else if (start > 3 || end > 3) {
      if (draft.groundings.has(`${from.bus}.${start}`) || draft.groundings.has(`${to.bus}.${end}`)) {
        throw neutralUnsupported();
      }
      const isStub = [start, end].some((node) => node > 0 && node <= 3);
      if (!isStub || start > 3)
        draft.claimNeutral(from.bus, start, isStub ? `${object.kind}.${object.name} ${i}` : 'wire');
      if (!isStub || end > 3) draft.claimNeutral(to.bus, end, isStub ? `${object.kind}.${object.name} ${i}` : 'wire');
    } else groups.set(`${start} ${end}`, [...(groups.get(`${start} ${end}`) ?? []), i]);
  }
  return { groups: [...groups.values()], grounded };
}

function reduced(
  { r, x, c, conductors }: LineData,
  groups: readonly number[][],
  grounded: readonly number[],
  returns?: number,
): Matrices {
  const live = groups.flat();
  if (grounded.length === 0 && live.length === groups.length) {
    return { r: rowsOf(r, live), x: rowsOf(x, live), c: rowsOf(c, live) };
  }
  const whole = fromParts(conductors, r, x);
  const folded =
    returns === undefined
      ? kron(submatrix(whole, [...live, ...grounded]), indices(live.length))
      : submatrix(loopsThrough(whole, returns), live);
  const renumbered = groups.map((group) => group.map((i) => live.indexOf(i)));
  const impedance = live.length === groups.length ? folded : inverse(merged(inverse(folded), renumbered));
  const capacitance = merged(fromParts(conductors, c), groups);
  return { r: triangle(impedance, 're'), x: triangle(impedance, 'im'), c: triangle(capacitance, 're') };
}
