// A Vsource's impedances. Whichever was given last decides: fault powers, fault currents or impedances.
import { complex, plus, scaled, type Complex } from '../../engine/unbalanced/flow/complex.js';
import { END_OF_EDIT, type Assignment } from './model.js';
import type { Rules } from './replay.js';
import { complexOf, numberOf, positiveOf, wholeOf } from './values.js';

const SQRT3 = Math.sqrt(3);
const LEVELS = { basekv: 115, mvasc3: 2000, mvasc1: 2100, isc3: 0, isc1: 0, x1r1: 4, x0r0: 3, basemva: 100 };

type Sequence = '1' | '2' | '0';
type Pair = `z${Sequence}` | `puz${Sequence}`;

/** Its impedances are replaced and never changed, so that a copy may share them. */
export type SourceData = typeof LEVELS &
  Record<Pair, Complex> & {
    phases: number;
    given: 'powers' | 'currents' | 'ohms';
    stated: readonly Pair[];
  };

export const SOURCE_RULES: Rules<SourceData> = {
  start: () => {
    const none = complex(0);
    const pairs = { z1: none, z2: none, z0: none, puz1: none, puz2: none, puz0: none };
    const source: SourceData = { ...LEVELS, ...pairs, phases: 3, given: 'powers', stated: [] };
    settle(source);
    return source;
  },
  assign,
  copy: (source, original) => void Object.assign(source, original, { isc3: source.isc3, isc1: source.isc1 }),
};

function assign(source: SourceData, word: Assignment): void {
  const { name } = word;
  if (Object.hasOwn(LEVELS, name)) source[name as keyof typeof LEVELS] = positiveOf(word);
  if (name.startsWith('mvasc')) source.given = 'powers';
  else if (name.startsWith('isc')) source.given = 'currents';
  else if (name === 'phases') source.phases = wholeOf(word, 1, 3);
  else if (name === END_OF_EDIT) settle(source);
  else if (/^[rx][10]$/.test(name)) {
    source.given = 'ohms';
    for (const pair of name[1] === '1' ? (['z1', 'z2'] as const) : (['z0'] as const)) {
      source[pair] = { ...source[pair], [name[0] === 'r' ? 're' : 'im']: numberOf(word) };
    }
  } else if (/^(pu)?z[012]$/.test(name)) {
    source.given = 'ohms';
    // The positive sequence stands in for those that have not been stated in the same form.
    const others = name.endsWith('1') ? ['2', '0'].map((digit) => name.replace('1', digit) as Pair) : [];
    for (const pair of [name as Pair, ...others.filter((it) => !source.stated.includes(it))])
      source[pair] = complexOf(word);
    source.stated = [...new Set([...source.stated, name as Pair])];
  }
}

/** At the end of each command, OpenDSS makes the other forms agree with the one that was given. */
function settle(source: SourceData): void {
  const { basekv, basemva, given, phases, stated } = source;
  const toNeutral = phases === 1 ? 1 : SQRT3;
  const baseOhms = basekv ** 2 / basemva;
  const sequences = ['1', '2', '0'] as const;
  if (given === 'ohms') {
    if (stated.includes('puz1')) for (const it of sequences) source[`z${it}`] = scaled(source[`puz${it}`], baseOhms);
    const { z1 } = source;
    if (phases === 1) source.z0 = source.z2 = z1;
    const self = selfImpedance(source);
    source.isc3 = (1000 * basekv) / SQRT3 / Math.hypot(z1.re, z1.im);
    source.isc1 = (1000 * basekv) / toNeutral / Math.hypot(self.re, self.im);
  }
  const [threePhase, onePhase] = [(SQRT3 * basekv) / 1000, (toNeutral * basekv) / 1000];
  if (given === 'powers') [source.isc3, source.isc1] = [source.mvasc3 / threePhase, source.mvasc1 / onePhase];
  else [source.mvasc3, source.mvasc1] = [source.isc3 * threePhase, source.isc1 * onePhase];
  if (given !== 'ohms') fromFaultLevels(source, toNeutral);
  if (stated.some((pair) => pair.startsWith('pu'))) return;
  for (const it of sequences) source[`puz${it}`] = scaled(source[`z${it}`], 1 / baseOhms);
}

export function selfImpedance({ z1, z0 }: Pick<SourceData, 'z1' | 'z0'>): Complex {
  return scaled(plus(scaled(z1, 2), z0), 1 / 3);
}

/** The zero-sequence impedance is the one of the given X/R at which |2 Z1 + Z0| gives the single-phase fault current. */
function fromFaultLevels(source: SourceData, toNeutral: number): void {
  const { basekv, x1r1, x0r0, mvasc3, isc1 } = source;
  const z1 = scaled(complex(1, x1r1), basekv ** 2 / mvasc3 / Math.hypot(1, x1r1));
  const loop = (3000 * basekv) / toNeutral / isc1;
  const [a, b, c] = [1 + x0r0 ** 2, 4 * (z1.re + z1.im * x0r0), 4 * (z1.re ** 2 + z1.im ** 2) - loop ** 2];
  Object.assign(source, { z1, z2: z1, z0: scaled(complex(1, x0r0), (Math.sqrt(b * b - 4 * a * c) - b) / (2 * a)) });
}
