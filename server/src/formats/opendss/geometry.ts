// A line's matrices from where its wires hang, or its cables lie.
import { complex, plus, type Complex } from '../../engine/unbalanced/flow/complex.js';
import { ImportError } from '../import/log.js';
import { earthImpedance, MU_0, skinResistance, type Earth } from './earth.js';
import { indices, inverse, kron, matrixOf, submatrix, type Matrix } from './matrices.js';
import { flagOf, last, LIKE, valueOf, type Assignment, type DssObject } from './model.js';
import { isYes, itemsOf, metersOf, numberOf, numbersOf, wholeOf } from './values.js';
import { ampsOf, wireOf, type Screen, type Wire } from './wires.js';
import type { Word } from './words.js';

export const MOST_CONDUCTORS = 24;
const EPSILON_0 = 8.854e-12;
const FOOT = 0.3048;

/** In place of a position: the mean meters to a wire of the same kind, phase or neutral, and to one of the other. */
interface Equivalent {
  isPhase: boolean;
  toLike: number;
  toUnlike: number;
}

interface Slot {
  equivalent?: Equivalent;
  x: number;
  h: number;
  /** The meters in the unit of `x` and `h`. */
  unit?: number;
  wire?: DssObject;
  /** The line has nothing in this place of its spacing. */
  isEmpty?: boolean;
}

export interface Layout {
  owner: DssObject;
  slots: Slot[];
  phases: number;
  /** Whether the conductors after the phases are grounded neutrals, to be folded in. */
  reduces: boolean;
  amps?: number;
}

/** The relative permittivity around bare wires, and the meters that are added to every height. */
export interface Surroundings {
  permittivity: number;
  raisedBy: number;
}

/** For one meter. The capacitance is real. */
export interface LineConstants {
  impedance: Matrix;
  capacitance: Matrix;
  amps?: number;
}

export function countOf(word: Word): number {
  return wholeOf(word, 1, MOST_CONDUCTORS);
}

export function spacingLayout(owner: DssObject): Layout {
  const [xs, hs] = ['x', 'h'].map((name) => last(owner, name)).map((word) => (word ? numbersOf(word) : []));
  const unit = valueOf(owner, 'units', FOOT, (word) => metersOf(word) ?? 1);
  const slots = indices(valueOf(owner, 'nconds', 3, countOf)).map((i) => ({ x: xs[i] ?? 0, h: hs[i] ?? 0, unit }));
  const phases = valueOf(owner, 'nphases', 3, countOf);
  if (flagOf(owner, 'detailed', true)) return { owner, slots, phases, reduces: true };
  const [toPhase, toNeutral] = ['eqdistphph', 'eqdistphn'].map((name) => valueOf(owner, name, 0) * unit);
  const averaged = slots.map((_, i) => ({
    ...{ x: 0, h: valueOf(owner, i < phases ? 'avgphaseheight' : 'avgneutralheight', 0), unit },
    equivalent: { isPhase: i < phases, toLike: toPhase, toUnlike: toNeutral },
  }));
  return { owner, slots: averaged, phases, reduces: true };
}

/** Bare wires that follow cables are their neutrals. */
export function stringWires(layout: Layout, { name, text, named = [], place }: Assignment): Layout {
  const slots = layout.slots.map((slot) => ({ ...slot }));
  const hasCables = slots.some(({ wire }) => wire && wire.kind !== 'wiredata');
  const first = name === 'wires' && hasCables ? layout.phases : 0;
  const items = itemsOf(text);
  if (first + items.length > slots.length) throw new ImportError('There are more wires than places for them.', place);
  let next = 0;
  items.forEach((item, i) => {
    const isEmpty = items.length > named.length && /^none$/i.test(item);
    Object.assign(slots[first + i], { isEmpty, wire: isEmpty ? undefined : named[next++] });
  });
  return { ...layout, slots };
}

/** The conductors that the line has once its neutrals are folded in. */
export function conductorCountOf({ slots, phases, reduces }: Layout): number {
  return slots.filter(({ isEmpty }, i) => !isEmpty && (!reduces || i < phases)).length;
}

export function geometryLayout(owner: DssObject): Layout {
  const layout: Layout = { owner, slots: [], phases: 0, reduces: false };
  let [active, lastUnit] = [0, FOOT];
  for (const word of owner.history) {
    const { name, named = [] } = word;
    const slot = (): Slot => {
      if (!layout.slots[active]) throw new ImportError(`'nconds' must come before '${name}'.`, word.place);
      return layout.slots[active];
    };
    if (name === LIKE) {
      Object.assign(layout, geometryLayout(named[0]), { owner });
      active = 0;
    } else if (name === 'nconds') {
      layout.slots = indices(countOf(word)).map(() => ({ x: 0, h: 0 }));
      active = 0;
    } else if (name === 'nphases') layout.phases = countOf(word);
    else if (name === 'cond') {
      active = wholeOf(word, 1, Math.max(1, layout.slots.length)) - 1;
      slot().unit ??= lastUnit;
    } else if (name === 'x' || name === 'h') slot()[name] = numberOf(word);
    else if (name === 'units') slot().unit = lastUnit = metersOf(word) ?? 1;
    else if (name === 'reduce') layout.reduces = isYes(word);
    else if (name === 'normamps') layout.amps = numberOf(word);
    else if (name === 'spacing') {
      layout.slots = spacingLayout(named[0]).slots.map((spot, i) => ({ ...spot, wire: layout.slots[i]?.wire }));
    } else if (named.length > 0 && name.endsWith('s')) {
      layout.slots = stringWires(layout, word).slots;
      active = layout.slots.length - 1;
    } else if (named.length > 0) slot().wire = named[0];
    // The first phase's first wire gives the rating, and a later one does not replace it.
    const wire = layout.slots.at(0)?.wire;
    if (wire && named.length > 0) layout.amps ??= ampsOf(wire);
  }
  layout.phases = Math.min(layout.phases || layout.slots.length, layout.slots.length);
  return layout;
}

interface Placed {
  equivalent?: Equivalent;
  x: number;
  y: number;
  wire: Wire;
  /** Present where this stands for the screen around the wire. */
  screen?: Screen;
}

export function constantsOf(layout: Layout, earth: Earth, { permittivity, raisedBy }: Surroundings): LineConstants {
  const wires = placedWires(layout, raisedBy);
  const screens = wires.flatMap((core): Placed[] => (core.wire.screen ? [{ ...core, screen: core.wire.screen }] : []));
  const all = [...wires, ...screens];
  const kept = indices(conductorCountOf(layout));
  const impedance = matrixOf(all.length, (i, j) => impedanceBetween(all[i], all[j], earth));
  const capacitance =
    screens.length > 0
      ? matrixOf(wires.length, (i, j) => complex(i === j ? (wires[i].wire.screen?.capacitance ?? 0) : 0))
      : inverse(matrixOf(wires.length, (i, j) => complex(potentialBetween(wires[i], wires[j]) / permittivity)));
  return {
    impedance: kron(impedance, kept),
    capacitance: submatrix(capacitance, kept).map((row) => row.map(({ re }) => complex(2 * Math.PI * EPSILON_0 * re))),
    amps: layout.amps ?? wires[0].wire.amps,
  };
}

function placedWires(layout: Layout, raisedBy: number): Placed[] {
  const { owner } = layout;
  const slots = layout.slots.filter(({ isEmpty }) => !isEmpty);
  const fault = (what: string): ImportError => new ImportError(`In ${owner.kind} ${owner.name}, ${what}.`, owner.place);
  if (layout.slots.length === 0) throw fault("'nconds' is missing");
  if (conductorCountOf(layout) === 0) throw fault('no phase has a wire');
  const wires = slots.map(({ x, h, unit = FOOT, wire, equivalent }, i): Placed => {
    if (!wire) throw fault(`conductor ${i + 1} has no wire`);
    return { x: x * unit, y: h * unit + raisedBy, wire: wireOf(wire), equivalent: equivalent && { ...equivalent } };
  });
  const isBuried = wires.some(({ wire }) => wire.screen);
  wires.forEach((one, i) => {
    if (!isBuried && one.y <= 0) throw fault(`conductor ${i + 1} is not above the ground`);
    const j = wires.findIndex((other) => distance(one, other) === 0);
    if (j < i) throw fault(`conductors ${j + 1} and ${i + 1} are in the same place`);
  });
  return wires;
}

function distance(one: Placed, other: Placed): number {
  return one.equivalent ? across(one, other) : Math.hypot(one.x - other.x, one.y - other.y);
}

function across({ x, equivalent }: Placed, other: Placed): number {
  if (!equivalent || equivalent === other.equivalent) return x - other.x;
  return equivalent.isPhase === other.equivalent?.isPhase ? equivalent.toLike : equivalent.toUnlike;
}

function potentialBetween(one: Placed, other: Placed): number {
  const toImage = Math.hypot(one.x - other.x, one.y + other.y);
  return Math.log(toImage / (one === other ? one.wire.radius : distance(one, other)));
}

function impedanceBetween(one: Placed, other: Placed, earth: Earth): Complex {
  const { wire, screen } = one;
  const ownResistance = (): number =>
    screen?.resistance ?? (earth.model === 'deri' ? skinResistance(wire.rDc, earth.frequency) : wire.rAc);
  const mean = one === other ? (screen ?? wire).gmr : meanDistance(one, other);
  const own = complex(one === other ? ownResistance() : 0, -earth.frequency * MU_0 * Math.log(mean));
  return plus(own, earthImpedance(earth, Math.abs(one.y) + Math.abs(other.y), across(one, other)));
}

function meanDistance(one: Placed, other: Placed): number {
  const apart = distance(one, other);
  const screen = one.screen ?? other.screen;
  if (!screen || (one.screen && other.screen)) return apart;
  if (apart === 0) return screen.radius;
  return screen.strands ? apart * (1 - (screen.radius / apart) ** screen.strands) ** (1 / screen.strands) : apart;
}
