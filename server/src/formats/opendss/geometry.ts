// A line's matrices from where its wires hang, or its cables lie.
import { complex, plus, type Complex } from '../../engine/unbalanced/flow/complex.js';
import { ImportError } from '../import/log.js';
import { earthImpedance, MU_0, skinResistance, type Earth } from './earth.js';
import { indices, inverse, kron, matrixOf, submatrix, type Matrix } from './matrices.js';
import { last, valueOf, type Assignment, type DssObject } from './model.js';
import { isYes, metersOf, numberOf, numbersOf, wholeOf } from './values.js';
import { wireOf, type Screen, type Wire } from './wires.js';
import type { Word } from './words.js';

export const MOST_CONDUCTORS = 24;
const EPSILON_0 = 8.854e-12;
const FOOT = 0.3048;

interface Slot {
  x: number;
  h: number;
  /** The meters in the unit of `x` and `h`. */
  unit?: number;
  wire?: DssObject;
}

export interface Layout {
  owner: DssObject;
  slots: Slot[];
  phases: number;
  /** Whether the conductors after the phases are grounded neutrals, to be folded in. */
  reduces: boolean;
  amps?: number;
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
  return { owner, slots, phases: valueOf(owner, 'nphases', 3, countOf), reduces: true };
}

/** Bare wires that follow cables are their neutrals. */
export function stringWires({ slots, phases }: Layout, { name, named = [], place }: Assignment): void {
  const hasCables = slots[0]?.wire !== undefined && slots[0].wire.kind !== 'wiredata';
  const first = name === 'wires' && hasCables ? phases : 0;
  if (first + named.length > slots.length) throw new ImportError('There are more wires than places for them.', place);
  named.forEach((wire, i) => (slots[first + i].wire = wire));
}

export function geometryLayout(owner: DssObject): Layout {
  const layout: Layout = { owner, slots: [], phases: 0, reduces: false };
  let [active, lastUnit] = [0, FOOT];
  for (const word of owner.assignments) {
    const { name, named = [] } = word;
    const slot = (): Slot => {
      if (!layout.slots[active]) throw new ImportError(`'nconds' must come before '${name}'.`, word.place);
      return layout.slots[active];
    };
    if (name === 'nconds') {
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
    } else if (named.length > 0 && name.endsWith('s')) stringWires(layout, word);
    else if (named.length > 0) slot().wire = named[0];
  }
  layout.phases = Math.min(layout.phases || layout.slots.length, layout.slots.length);
  return layout;
}

interface Placed {
  x: number;
  y: number;
  wire: Wire;
  /** Present where this stands for the screen around the wire. */
  screen?: Screen;
}

export function constantsOf(layout: Layout, earth: Earth): LineConstants {
  const wires = placedWires(layout);
  const screens = wires.flatMap((core): Placed[] => (core.wire.screen ? [{ ...core, screen: core.wire.screen }] : []));
  const all = [...wires, ...screens];
  const kept = indices(layout.reduces ? Math.min(layout.phases, wires.length) : wires.length);
  const impedance = matrixOf(all.length, (i, j) => impedanceBetween(all[i], all[j], earth));
  const capacitance =
    screens.length > 0
      ? matrixOf(wires.length, (i, j) => complex(i === j ? (wires[i].wire.screen?.capacitance ?? 0) : 0))
      : inverse(matrixOf(wires.length, (i, j) => complex(potentialBetween(wires[i], wires[j]))));
  return {
    impedance: kron(impedance, kept),
    capacitance: submatrix(capacitance, kept).map((row) => row.map(({ re }) => complex(2 * Math.PI * EPSILON_0 * re))),
    amps: layout.amps ?? wires[0].wire.amps,
  };
}

function placedWires({ owner, slots }: Layout): Placed[] {
  const fault = (what: string): ImportError => new ImportError(`In ${owner.kind} ${owner.name}, ${what}.`, owner.place);
  if (slots.length === 0) throw fault("'nconds' is missing");
  const wires = slots.map(({ x, h, unit = FOOT, wire }, i): Placed => {
    if (!wire) throw fault(`conductor ${i + 1} has no wire`);
    return { x: x * unit, y: h * unit, wire: wireOf(wire) };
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
  return Math.hypot(one.x - other.x, one.y - other.y);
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
  return plus(own, earthImpedance(earth, Math.abs(one.y) + Math.abs(other.y), one.x - other.x));
}

function meanDistance(one: Placed, other: Placed): number {
  const apart = distance(one, other);
  const screen = one.screen ?? other.screen;
  if (!screen || (one.screen && other.screen)) return apart;
  if (apart === 0) return screen.radius;
  return screen.strands ? apart * (1 - (screen.radius / apart) ** screen.strands) ** (1 / screen.strands) : apart;
}
