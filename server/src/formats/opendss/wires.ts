// WireData, CNData and TSData, in meters and ohms a meter.
import { ImportError } from '../import/log.js';
import { flagOf, last, valueOf, type Assignment, type DssObject } from './model.js';
import { metersOf, numberOf, positiveOf } from './values.js';

/** A solid round wire's geometric mean radius over its radius. */
const GMR_RATIO = 0.7788;
const AC_OVER_DC = 1.02;
const EMERGENCY_OVER_NORMAL = 1.5;
const TAPE_RESISTIVITY = 2.3718e-8;

export interface Wire {
  rDc: number;
  rAc: number;
  gmr: number;
  /** For the capacitance. */
  radius: number;
  amps?: number;
  screen?: Screen;
}

/** A cable's concentric neutral or tape shield, as one conductor around the core. */
export interface Screen {
  resistance: number;
  gmr: number;
  radius: number;
  /** Absent for a tape. */
  strands?: number;
  /** The cable's capacitance over 2π ε0. */
  capacitance: number;
}

/** Where one of a pair is missing, OpenDSS works it out from the first value of the other, and not from a later one. */
export function wireOf(object: DssObject): Wire {
  const first = (...names: string[]): Assignment | undefined =>
    object.assignments.find(({ name }) => names.includes(name));
  const unit = (name: string, other = name): number => {
    const word = last(object, name) ?? first(other);
    return (word && metersOf(word)) ?? 1;
  };
  const paired = (name: string, other: Assignment | undefined, ratio: number): number =>
    other && !last(object, name) ? sizeOf(other) * ratio : needed(object, name);
  const [perLength, gmrUnit, radiusUnit] = [unit('runits'), unit('gmrunits', 'radunits'), unit('radunits', 'gmrunits')];
  const size = first('radius', 'diam');
  const gmr = paired('gmrac', size, GMR_RATIO);
  return {
    rAc: paired('rac', first('rdc'), AC_OVER_DC) / perLength,
    rDc: paired('rdc', first('rac'), 1 / AC_OVER_DC) / perLength,
    gmr: gmr * gmrUnit,
    radius: (size ? paired('capradius', size, 1) : paired('capradius', first('gmrac'), 1 / GMR_RATIO)) * radiusUnit,
    amps: ampsOf(object),
    screen: object.kind === 'wiredata' ? undefined : screenOf(object, perLength, gmrUnit, radiusUnit),
  };
}

export function ampsOf(wire: DssObject): number | undefined {
  const word = last(wire, 'normamps') ?? wire.assignments.find(({ name }) => name === 'emergamps');
  return word && numberOf(word) / (word.name === 'emergamps' ? EMERGENCY_OVER_NORMAL : 1);
}

/** A diameter counts as its radius. */
function sizeOf(word: Assignment): number {
  return positiveOf(word) / (word.name === 'diam' ? 2 : 1);
}

function needed(object: DssObject, name: string): number {
  const word = last(object, name);
  if (!word) throw new ImportError(`The ${object.kind} ${object.name} needs '${name}'.`, object.place);
  return positiveOf(word);
}

function screenOf(object: DssObject, perLength: number, gmrUnit: number, radiusUnit: number): Screen {
  const meters = (name: string): number => needed(object, name) * radiusUnit;
  const outer = meters('diains') / 2;
  const capacitance = valueOf(object, 'epsr', 2.3) / Math.log(outer / (outer - meters('inslayer')));
  if (object.kind === 'tsdata') {
    const [diameter, layer] = [meters('diashield'), meters('tapelayer')];
    const overlap = Math.sqrt(50 / (100 - valueOf(object, 'tapelap', 20)));
    const radius = (diameter - layer) / 2;
    return { resistance: TAPE_RESISTIVITY / (Math.PI * diameter * layer * overlap), gmr: radius, radius, capacitance };
  }
  const strands = valueOf(object, 'k', 2, positiveOf);
  const radius = (meters('diacable') - meters('diastrand')) / 2;
  const strandGmr = valueOf(object, 'gmrstrand', (GMR_RATIO * needed(object, 'diastrand')) / 2, positiveOf) * gmrUnit;
  const gmr = radius * ((strandGmr * strands) / radius) ** (1 / strands);
  const screen = { resistance: needed(object, 'rstrand') / perLength / strands, gmr, radius, strands, capacitance };
  if (flagOf(object, 'semiconlayer', true)) return screen;
  // Without a semiconducting layer, the field ends on the strands themselves.
  const gaps = Math.log((strands * meters('diastrand')) / 2 / radius) / strands;
  const core = outer - meters('inslayer');
  return { ...screen, capacitance: valueOf(object, 'epsr', 2.3) / (Math.log(radius / core) - gaps) };
}
