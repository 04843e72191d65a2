import type { Load, Zip } from '../../network/feeder.js';
import { DEFAULT_FLOOR_PU, type LoadBand } from '../../network/devices/load.js';
import { hookupsOf, subjectOf, Unsupported, type Draft } from './draft.js';
import { END_OF_EDIT, last, valueOf, type Assignment, type DssObject } from './model.js';
import { pick, type Rules } from './replay.js';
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
  /** The power factor that gives the vars where a shape in kW has none. */
  factor?: number;
}

const SIZES = { kw: 10, kvar: 0, kva: 0, xfkva: 0, allocationfactor: 0.5, kwh: 0, kwhdays: 30, cfactor: 4 };

export type LoadData = typeof SIZES & {
  pf: number;
  /** What was given last. With the power factor, it decides the kW and kvar at the end of each command. */
  given: 'kw' | 'kvar' | 'kva' | 'share';
  statesFactor: boolean;
  factorIsNew: boolean;
};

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

export function addLoad(draft: Draft, shapes: Shapes, object: DssObject, data: Readonly<LoadData>): void {
  const { options } = draft.script;
  if ((options.year !== 0 && last(object, 'growth')) || (options.time && last(object, 'cvrcurve'))) {
    throw new Unsupported('load[s] with a growth shape or a CVR curve', '');
  }
  const status = last(object, 'status')?.text[0].toLowerCase();
  const growth = options.year === 0 ? 1 : options.growthRate ** (options.year - 1);
  const isExempt = status === 'f' || (status === 'e' && options.time?.mode !== 'yearly');
  const scale = growth * (isExempt ? 1 : options.loadMult);
  const model = valueOf(object, 'model', 1, (word) => wholeOf(word, 1, 8));
  const hasFixedVars = model === 6 || model === 7;
  const [behaviour, pSum, qSum] = behaviourOf(draft, object, options.loadsAreImpedances ? 2 : model);
  const power = { kw: data.kw * pSum, kvar: data.kvar * qSum, factor: data.statesFactor ? data.pf : undefined };
  const kv = valueOf(object, 'kv', 12.47, positiveOf);
  addParts(draft, shapes, object, behaviour, power, { kv, scale, hasFixedVars, isFixed: status === 'f' });
}

/** Whichever was given last decides: kW, kvar, kVA, a share of a transformer, or a month's energy. */
export function loadRules(shapes: Shapes): Rules<LoadData> {
  const start: LoadData = { ...SIZES, pf: 0.88, given: 'kw', statesFactor: false, factorIsNew: false };
  settle(start);
  return {
    start: () => ({ ...start }),
    assign: (load, word) => assign(load, word, shapes),
    copy: (load, original) => {
      Object.assign(load, pick(original, 'kw', 'kvar', 'kva', 'pf', 'given', 'xfkva', 'allocationfactor'));
    },
  };
}

function assign(load: LoadData, word: Assignment, shapes: Shapes): void {
  const { name } = word;
  if (Object.hasOwn(SIZES, name)) {
    load[name as keyof typeof SIZES] = numberOf(word);
    load.given = name === 'kw' || name === 'kvar' || name === 'kva' ? name : 'share';
    if (name === 'kvar') load.statesFactor = false;
    else if (name === 'xfkva' || name === 'allocationfactor') {
      if (load.xfkva > 0) setKw(load, load.xfkva * load.allocationfactor * Math.abs(load.pf));
    } else if (load.given === 'share') setKw(load, (load.kwh / (24 * load.kwhdays)) * load.cfactor);
  } else if (name === 'pf') Object.assign(load, { pf: powerFactorOf(word), statesFactor: true, factorIsNew: true });
  else if (name === END_OF_EDIT) settle(load);
  else if (FOLLOWS_SHAPE.includes(name)) {
    const peak = shapes.actualPeak(word);
    if (peak) Object.assign(load, { kw: peak[0], kvar: peak[1], given: load.statesFactor ? 'kw' : 'kvar' });
  }
}

function setKw(load: LoadData, kw: number): void {
  Object.assign(load, { kw, kvar: kvarAt(kw, load.pf) });
}

function settle(load: LoadData): void {
  const { given, factorIsNew } = load;
  if (given === 'kvar') load.pf = factorOf(load.kw, load.kvar, load.kvar === 0 ? load.pf : 0);
  else if (given === 'kva') setKw(load, load.kva * Math.abs(load.pf));
  else if (given === 'kw' || factorIsNew) setKw(load, load.kw);
  load.factorIsNew = false;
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
  if (band.lowPu > band.highPu) throw new Unsupported('device[s] whose vminpu is above their vmaxpu', '');
  return floorPu === DEFAULT_FLOOR_PU ? band : { ...band, floorPu };
}

/** One load, or two where its vars follow another profile than its watts. */
export function addParts(
  draft: Draft,
  shapes: Shapes,
  object: DssObject,
  behaviour: Behaviour,
  { kw, kvar, factor }: Power,
  { kv, scale, hasFixedVars, isFixed }: { kv: number; scale: number; hasFixedVars: boolean; isFixed: boolean },
): void {
  const hookups = hookupsOf(draft, object, kv);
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

  const { object: owner, key, isActual, p } = shape;
  // Where a shape in kW has no vars, the load's stated power factor gives them.
  const fillsIn = isActual && factor !== undefined && shape.q?.includes(0) === true;
  const q = fillsIn ? shape.q?.map((value, t) => value || kvarAt(p[t], factor)) : shape.q;
  // A shape in kW is the load itself, which no multiplier scales.
  const [pBase, qBase] = isActual ? [shape.peak[0] || 1, shape.peak[1] || 1] : [1, 1];
  const pKw = isActual ? pBase * (object.kind === 'generator' ? -1 : 1) : kw * scale;
  const actualKvar = q ? (qBase * pKw) / pBase : kvarAt(pKw, factor ?? 1);
  const qKvar = hasFixedVars ? kvar : isActual ? actualKvar : kvar * scale;
  const profile = shapes.profile(`p ${key}`, owner, () => p.map((value) => value / pBase));
  if (qKvar === 0 || !(q || hasFixedVars)) return add('', pKw, qKvar, profile);
  draft.log.change('load[s] whose vars have their own shape', subjectOf(object), 'The vars are a second load, NAME.q.');
  add('', pKw, 0, profile);
  const varsProfile = (values: number[]): string =>
    shapes.profile(`q ${key} ${fillsIn && factor}`, { ...owner, name: `${owner.name}.q` }, () =>
      values.map((value) => value / qBase),
    );
  add('.q', 0, qKvar, q && !hasFixedVars ? varsProfile(q) : undefined);
}
