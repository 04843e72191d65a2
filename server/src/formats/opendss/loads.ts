import type { Load, Zip } from '../../network/feeder.js';
import { DEFAULT_FLOOR_PU, type LoadBand } from '../../network/devices/load.js';
import { hookupsOf, subjectOf, Unsupported, type Draft } from './draft.js';
import { END_OF_EDIT, last, valueOf, type DssObject } from './model.js';
import type { Shapes } from './shapes.js';
import { badValue, numberOf, numbersOf, positiveOf, tidy, wholeOf } from './values.js';
import type { Word } from './words.js';

export const POWER: Zip = [0, 0, 1];
const CURRENT: Zip = [0, 1, 0];
export const IMPEDANCE: Zip = [1, 0, 0];
const FOLLOWS_SHAPE = ['yearly', 'daily', 'duty'];
export const FIXED_VARS = "Outside vminpu..vmaxpu their vars differ a little from OpenDSS's.";

interface Power {
  kw: number;
  kvar: number;
  /** The vars were given as a power factor. */
  hasFactor: boolean;
}

export type Behaviour = Pick<Load, 'zip' | 'zipQ' | 'exponents' | 'band' | 'holds'>;

export function powerFactorOf(word: Word): number {
  const factor = numberOf(word);
  if (factor === 0 || Math.abs(factor) > 1) throw badValue(word, 'a number from -1 to 1 other than 0');
  return factor;
}

export function kvarAt(kw: number, factor: number): number {
  return kw * Math.sqrt(1 / factor ** 2 - 1) * Math.sign(factor);
}

export function factorOf(kw: number, kvar: number, fallback: number): number {
  return kw === 0 ? fallback : (Math.abs(kw) / Math.hypot(kw, kvar)) * (kw * kvar < 0 ? -1 : 1);
}

export function addLoad(draft: Draft, shapes: Shapes, object: DssObject): void {
  const { options } = draft.script;
  if ((options.year !== 0 && last(object, 'growth')) || (options.time && last(object, 'cvrcurve'))) {
    throw new Unsupported('load[s] with a growth shape or a CVR curve', '');
  }
  const status = last(object, 'status')?.text[0].toLowerCase();
  const growth = options.year === 0 ? 1 : options.growthRate ** (options.year - 1);
  const scale = growth * (status === 'f' || status === 'e' ? 1 : options.loadMult);
  const model = valueOf(object, 'model', 1, (word) => wholeOf(word, 1, 8));
  const { kw, kvar, hasFactor } = loadPower(object, shapes);
  const hasFixedVars = model === 6 || model === 7;
  const [behaviour, pSum, qSum] = behaviourOf(draft, object, options.loadsAreImpedances ? 2 : model);
  const power = { kw: kw * pSum, kvar: kvar * qSum, hasFactor };
  addParts(draft, shapes, object, behaviour, power, { scale, hasFixedVars, isFixed: status === 'f' });
}

/** Whichever was given last decides: kW, kvar, kVA, a share of a transformer, or a month's energy. */
function loadPower(object: DssObject, shapes: Shapes): Power {
  const values = {
    kw: 10,
    kvar: kvarAt(10, 0.88),
    kva: 0,
    xfkva: 0,
    allocationfactor: 0.5,
    kwh: 0,
    kwhdays: 30,
    cfactor: 4,
  };
  let [given, factor, factorIsNew] = ['kw', 0.88, false];
  const setKw = (kw: number): void => void Object.assign(values, { kw, kvar: kvarAt(kw, factor) });
  for (const word of object.assignments) {
    const { name } = word;
    if (Object.hasOwn(values, name)) {
      values[name as keyof typeof values] = numberOf(word);
      given = name;
      if (name === 'xfkva' || name === 'allocationfactor') {
        if (values.xfkva > 0) setKw(values.xfkva * values.allocationfactor * Math.abs(factor));
      } else if (name.startsWith('kwh') || name === 'cfactor')
        setKw((values.kwh / (24 * values.kwhdays)) * values.cfactor);
    } else if (name === 'pf') [factor, factorIsNew] = [powerFactorOf(word), true];
    else if (FOLLOWS_SHAPE.includes(name)) {
      const peak = shapes.actualPeak(word);
      if (peak) [values.kw, values.kvar] = peak;
      if (peak) given = factorIsNew && given !== 'kvar' ? 'kw' : 'kvar';
    } else if (name === END_OF_EDIT) {
      if (given === 'kvar') factor = factorOf(values.kw, values.kvar, factor);
      else if (given === 'kva') setKw(values.kva * Math.abs(factor));
      else if (given === 'kw' || factorIsNew) setKw(values.kw);
    }
  }
  return { kw: values.kw, kvar: values.kvar, hasFactor: given !== 'kvar' };
}

/** With what P and Q are to be multiplied: OpenDSS's ZIP shares need not sum to 1. */
function behaviourOf({ log }: Draft, object: DssObject, model: number): [Behaviour, number, number] {
  if (model === 2) return [{ zip: IMPEDANCE }, 1, 1];
  const floorPu = model === 6 || model === 7 ? 0 : valueOf(object, 'vlowpu', DEFAULT_FLOOR_PU);
  const band = bandOf(object, 0.95, 1.05, floorPu);
  if (model === 6) log.warn('load[s] of model 6', subjectOf(object), FIXED_VARS);
  if (model === 3) return [{ zip: POWER, exponents: [0, 2], band }, 1, 1];
  if (model === 4) {
    return [{ zip: POWER, exponents: [valueOf(object, 'cvrwatts', 1), valueOf(object, 'cvrvars', 2)], band }, 1, 1];
  }
  if (model === 7) return [{ zip: POWER, zipQ: IMPEDANCE, band }, 1, 1];
  if (model !== 8) return [{ zip: model === 5 ? CURRENT : POWER, band }, 1, 1];

  const word = last(object, 'zipv') ?? { name: 'zipv', text: '', isQuoted: true, place: object.place };
  const shares = numbersOf(word);
  if (shares.length < 6) throw badValue(word, 'three shares for P, three for Q and a cut-off voltage');
  if (shares[6] > 0) log.warn('ZIP load[s] with a cut-off voltage', subjectOf(object), 'Here they stay on below it.');
  const [[zip, pSum], [zipQ, qSum]] = [shares.slice(0, 3), shares.slice(3, 6)].map(([z, i, p]): [Zip, number] => {
    const sum = z + i + p;
    return z || i || p ? [[tidy(z / sum), tidy(i / sum), tidy(p / sum)], sum] : [POWER, 0];
  });
  return [String(zip) === String(zipQ) ? { zip, band } : { zip, zipQ, band }, pSum, qSum];
}

export function bandOf(object: DssObject, low: number, high: number, floorPu: number): LoadBand {
  const band = { lowPu: valueOf(object, 'vminpu', low), highPu: valueOf(object, 'vmaxpu', high, positiveOf) };
  return floorPu === DEFAULT_FLOOR_PU ? band : { ...band, floorPu };
}

/** One load, or two where its vars follow another profile than its watts. */
export function addParts(
  draft: Draft,
  shapes: Shapes,
  object: DssObject,
  behaviour: Behaviour,
  { kw, kvar, hasFactor }: Power,
  { scale, hasFixedVars, isFixed }: { scale: number; hasFixedVars: boolean; isFixed: boolean },
): void {
  const hookups = hookupsOf(draft, object);
  if (behaviour.holds && hookups.length > 1) {
    throw new Unsupported(
      'voltage-holding generator[s] with uneven legs',
      'Connect each in wye, or in a closed delta.',
    );
  }
  const add = (suffix: string, pKw: number, qKvar: number, profile?: string): void =>
    hookups.forEach(({ share, ...hookup }, leg) => {
      const element = draft.element(object, leg > 0 ? `.${leg + 1}${suffix}` : suffix);
      const load: Load = { ...element, ...hookup, ...behaviour, pKw: tidy(pKw * share), qKvar: tidy(qKvar * share) };
      draft.feeder.loads.push(profile === undefined ? load : { ...load, profile });
    });
  const shape = isFixed ? undefined : shapes.followedBy(object);
  if (!shape) return add('', kw * scale, hasFixedVars ? kvar : kvar * scale);

  const { object: owner, isActual, p, q } = shape;
  // A shape in kW is the load itself, which no multiplier scales.
  const [pBase, qBase] = isActual ? [shape.peak[0] || 1, shape.peak[1] || 1] : [1, 1];
  const pKw = isActual ? pBase * (object.kind === 'generator' ? -1 : 1) : kw * scale;
  const actualKvar = q ? (qBase * pKw) / pBase : hasFactor && kw !== 0 ? (pKw * kvar) / kw : 0;
  const qKvar = hasFixedVars ? kvar : isActual ? actualKvar : kvar * scale;
  const profile = shapes.profile(`p ${owner.name}`, owner, () => p.map((value) => value / pBase));
  if (qKvar === 0 || !(q || hasFixedVars)) return add('', pKw, qKvar, profile);
  draft.log.change('load[s] whose vars have their own shape', subjectOf(object), 'The vars are a second load, NAME.q.');
  add('', pKw, 0, profile);
  const varsProfile = (values: number[]): string =>
    shapes.profile(`q ${owner.name}`, { ...owner, name: `${owner.name}.q` }, () =>
      values.map((value) => value / qBase),
    );
  add('.q', 0, qKvar, q && !hasFixedVars ? varsProfile(q) : undefined);
}
