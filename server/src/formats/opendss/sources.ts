import type { Source } from '../../network/feeder.js';
import { complex, scaled, type Complex } from '../../engine/unbalanced/flow/complex.js';
import { ImportError } from '../import/log.js';
import { lettersOf, phaseCountOf, terminalOf, Unsupported, type Draft } from './draft.js';
import { END_OF_EDIT, last, valueOf, type DssObject } from './model.js';
import { badValue, numberOf, numbersOf, positiveOf, tidy } from './values.js';
import type { Word } from './words.js';

const SQRT3 = Math.sqrt(3);
const DEFAULTS = { basekv: 115, mvasc3: 2000, mvasc1: 2100, isc3: 0, isc1: 0, x1r1: 4, x0r0: 3, basemva: 100 };
const IDEAL_PU = complex(1e-6, 1e-3);

type Levels = typeof DEFAULTS;

interface Impedances {
  z1: Complex;
  z0: Complex;
  z2?: Complex;
}

export function addSource({ feeder, script }: Draft, object: DssObject): void {
  const count = phaseCountOf(object);
  const { bus, nodes } = terminalOf(last(object, 'bus1'), `${object.name}_1`, count);
  const phases = lettersOf(nodes);
  const returns = last(object, 'bus2');
  const refuse = (what: string): Unsupported =>
    new Unsupported(
      `source[s] ${what}`,
      'A source is one steady, balanced voltage from ground, with one phase or three.',
    );
  if (returns && terminalOf(returns, '', count).nodes.some((node) => node !== 0)) throw refuse('in series');
  if (count === 2 || /^[nz]/i.test(last(object, 'sequence')?.text ?? '')) throw refuse('of another sequence');
  if (count === 3 && !'abcab'.includes(phases)) throw refuse('of another sequence');
  if (feeder.sources.some((source) => source.bus === bus)) throw refuse("on another source's bus");
  if (script.options.time && last(object, script.options.time.mode, 'daily')) throw refuse('with a load shape');
  const isIdeal = /^i/i.test(last(object, 'model')?.text ?? '');
  const { z1, z0, z2 = z1 } = isIdeal ? idealImpedancesOf(object) : impedancesOf(object, count);
  if (z2.re !== z1.re || z2.im !== z1.im) throw refuse('whose Z2 is not Z1');
  const source: Source = {
    bus,
    place: object.place,
    baseKv: valueOf(object, 'basekv', DEFAULTS.basekv, positiveOf) * (count === 1 ? SQRT3 : 1),
    voltagePu: valueOf(object, 'pu', 1, positiveOf),
    rOhm: tidy(z1.re),
    xOhm: tidy(z1.im),
    r0Ohm: tidy(z0.re),
    x0Ohm: tidy(z0.im),
  };
  feeder.sources.push(count === 1 ? { ...source, phases } : source);
}

export function complexOf(word: Word): Complex {
  const parts = numbersOf(word);
  if (parts.length !== 2) throw badValue(word, 'a resistance and a reactance');
  return complex(parts[0], parts[1]);
}

function idealImpedancesOf(object: DssObject): Impedances {
  const given = last(object, 'puzideal');
  const [kv, mva] = (['basekv', 'basemva'] as const).map((name) => valueOf(object, name, DEFAULTS[name], positiveOf));
  const ohms = scaled(given ? complexOf(given) : IDEAL_PU, kv ** 2 / mva);
  return { z1: ohms, z0: ohms };
}

/** Whichever was given last decides: fault powers, fault currents or impedances. The rest keep their earlier values. */
function impedancesOf(object: DssObject, phases: number): Impedances {
  const levels = { ...DEFAULTS };
  let given: 'powers' | 'currents' | 'ohms' = 'powers';
  let [z1, z0] = fromFaultLevels(levels, 'powers', SQRT3);
  const pairs = new Map<string, Complex>();
  const inOhms = (name: string): Complex | undefined => {
    const perUnit = pairs.get(`pu${name}`);
    return perUnit ? scaled(perUnit, levels.basekv ** 2 / levels.basemva) : pairs.get(name);
  };
  for (const word of object.assignments) {
    const { name } = word;
    if (Object.hasOwn(levels, name)) levels[name as keyof Levels] = positiveOf(word);
    if (name.startsWith('mvasc')) given = 'powers';
    else if (name.startsWith('isc')) given = 'currents';
    else if (/^[rx][10]$/.test(name)) {
      given = 'ohms';
      pairs.delete(`z${name[1]}`);
      (name[1] === '1' ? z1 : z0)[name[0] === 'r' ? 're' : 'im'] = numberOf(word);
    } else if (/^(pu)?z[012]$/.test(name)) {
      given = 'ohms';
      pairs.set(name, complexOf(word));
      z1 = { ...(inOhms('z1') ?? z1) };
      z0 = { ...(inOhms('z0') ?? (last(object, 'r0', 'x0') ? z0 : z1)) };
    } else if (name === END_OF_EDIT && given !== 'ohms') {
      [z1, z0] = fromFaultLevels(levels, given, phases === 1 ? 1 : SQRT3);
    } else if (name === END_OF_EDIT && pairs.has('puz1')) {
      z1 = inOhms('z1') ?? z1;
      z0 = inOhms('z0') ?? z1;
    }
  }
  if (Number.isNaN(z0.re + z0.im)) {
    throw new ImportError(
      'No impedance gives so high a single-phase fault level beside the three-phase one.',
      object.place,
    );
  }
  return { z1, z0: phases === 1 && given === 'ohms' ? z1 : z0, z2: inOhms('z2') };
}

/** The zero-sequence impedance is the one of the given X/R at which |2 Z1 + Z0| gives the single-phase fault current. */
function fromFaultLevels(levels: Levels, given: 'powers' | 'currents', toNeutral: number): [Complex, Complex] {
  const { basekv, x1r1, x0r0 } = levels;
  const [threePhase, onePhase] = [(SQRT3 * basekv) / 1000, (toNeutral * basekv) / 1000];
  if (given === 'powers') [levels.isc3, levels.isc1] = [levels.mvasc3 / threePhase, levels.mvasc1 / onePhase];
  else [levels.mvasc3, levels.mvasc1] = [levels.isc3 * threePhase, levels.isc1 * onePhase];
  const z1 = scaled(complex(1, x1r1), basekv ** 2 / levels.mvasc3 / Math.hypot(1, x1r1));
  const loop = (3000 * basekv) / toNeutral / levels.isc1;
  const [a, b, c] = [1 + x0r0 ** 2, 4 * (z1.re + z1.im * x0r0), 4 * (z1.re ** 2 + z1.im ** 2) - loop ** 2];
  return [z1, scaled(complex(1, x0r0), (Math.sqrt(b * b - 4 * a * c) - b) / (2 * a))];
}
