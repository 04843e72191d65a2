// WireData, CNData and TSData, in meters and ohms a meter.
import { ImportError } from '../import/log.js';
import { flagOf, last, valueOf, type DssObject } from './model.js';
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

export function wireOf(object: DssObject): Wire {
  const unit = (...names: string[]): number =>
    names
      .map((name) => last(object, name))
      .reduce<number | undefined>((found, word) => found ?? (word && metersOf(word)), undefined) ?? 1;
  const [perLength, gmrUnit, radiusUnit] = [unit('runits'), unit('gmrunits', 'radunits'), unit('radunits', 'gmrunits')];
  const size = last(object, 'radius', 'diam');
  const given = size && positiveOf(size) / (size.name === 'diam' ? 2 : 1);
  const gmr = given ? valueOf(object, 'gmrac', given * GMR_RATIO, positiveOf) : needed(object, 'gmrac');
  const rAc = last(object, 'rdc') && !last(object, 'rac') ? needed(object, 'rdc') * AC_OVER_DC : needed(object, 'rac');
  const amps = last(object, 'normamps') ?? last(object, 'emergamps');
  return {
    rDc: valueOf(object, 'rdc', rAc / AC_OVER_DC, positiveOf) / perLength,
    rAc: rAc / perLength,
    gmr: gmr * gmrUnit,
    radius: valueOf(object, 'capradius', given ?? gmr / GMR_RATIO, positiveOf) * radiusUnit,
    amps: amps && numberOf(amps) / (amps.name === 'emergamps' ? EMERGENCY_OVER_NORMAL : 1),
    screen: object.kind === 'wiredata' ? undefined : screenOf(object, perLength, gmrUnit, radiusUnit),
  };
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
