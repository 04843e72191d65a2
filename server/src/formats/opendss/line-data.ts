// A Line's or LineCode's values, after all that was assigned to it.
import { entryOf, type PhaseMatrix } from '../../network/phases.js';
import { ImportError } from '../import/log.js';
import type { Earth } from './earth.js';
import { constantsOf, countOf, geometryLayout, spacingLayout, stringWires, type Layout } from './geometry.js';
import { fromParts, indices, kron, triangle } from './matrices.js';
import { END_OF_COPY, type Assignment, type DssObject } from './model.js';
import { badValue, isYes, metersOf, numberOf, positiveOf, triangleOf, wholeOf } from './values.js';

/** Ohms and nanofarads for one unit of the line's length. */
export type Matrices = Record<'r' | 'x' | 'c', PhaseMatrix>;

export interface LineData extends Matrices {
  conductors: number;
  length: number;
  /** The meters in one unit of its length, if the script says. */
  unit?: number;
  /** The line code, geometry or spacing that the values are from. */
  type?: DssObject;
  amps?: number;
}

const DEFAULT_SEQUENCES = { r1: 0.058, x1: 0.1206, r0: 0.1784, x0: 0.4047, c1: 3.4, c0: 1.6 };
const SWITCH_SEQUENCES = { r1: 1, x1: 1, r0: 1, x0: 1, c1: 1.1, c0: 1 };
const KILOFOOT = 304.8;

interface State {
  conductors: number;
  sequences: typeof DEFAULT_SEQUENCES;
  /** Where they have replaced the sequence values. */
  matrices?: Matrices;
  /** The default capacitance is per 1000 ft, and follows the line's unit once it has sequence values of its own. */
  capacitance: 'default' | 'follows' | 'given';
  length: number;
  unit?: number;
  /** How many units of the values one unit of the length is. */
  scale: number;
  code?: DssObject;
  codeUnit?: number;
  layout?: Layout;
  earth: Earth;
  /** The frequency of the values, and the earth's part in them. */
  basefreq: number;
  rg: number;
  xg: number;
  neutral?: number;
  amps?: number;
}

/** Remembers each line code and geometry, since many lines share one. */
export class LineReader {
  private readonly codes = new Map<DssObject, State>();
  private readonly geometries = new Map<DssObject, Layout>();
  private readonly constants = new Map<Layout, Map<string, Omit<LineData, 'length'>>>();

  constructor(private readonly frequency: number) {}

  read(line: DssObject): LineData {
    const state = this.replay(line);
    const { conductors, length, unit, scale, code, codeUnit, layout, amps, sequences } = state;
    if (layout) {
      const perMeter = this.perMeter(layout, state.earth);
      return { ...perMeter, ...scaleAll(perMeter, unit ?? 1), length, unit: unit ?? 1, amps: amps ?? perMeter.amps };
    }
    if (state.capacitance === 'follows' && unit && !state.matrices) {
      sequences.c1 *= unit / KILOFOOT;
      sequences.c0 *= unit / KILOFOOT;
    }
    const values = this.atFrequency(state.matrices ?? fromSequences(state, conductors === 1), state);
    return { ...scaleAll(values, scale), conductors, length, unit: unit ?? (code && codeUnit), type: code, amps };
  }

  private perMeter(layout: Layout, earth: Earth): Omit<LineData, 'length'> {
    const byEarth = this.constants.get(layout) ?? new Map<string, Omit<LineData, 'length'>>();
    const key = earth.model + earth.resistivity;
    let data = byEarth.get(key);
    if (!data) {
      const { impedance, capacitance, amps } = constantsOf(layout, earth);
      const [r, x] = [triangle(impedance, 're'), triangle(impedance, 'im')];
      const c = triangle(capacitance, 're').map((farads) => farads * 1e9);
      data = { r, x, c, conductors: impedance.length, type: layout.owner, amps };
      this.constants.set(layout, byEarth.set(key, data));
    }
    return data;
  }

  /** The reactance goes with the frequency, and the earth's part in it a little less. */
  private atFrequency(values: Matrices, { basefreq, rg, xg, earth, conductors }: State): Matrices {
    const ratio = this.frequency / basefreq;
    if (ratio === 1) return values;
    const shift = (xg * Math.log(ratio)) / 2 / Math.log(658.5 * Math.sqrt(earth.resistivity / basefreq));
    const impedance = fromParts(conductors, values.r, values.x);
    const r = triangle(impedance, 're').map((value) => value + rg * (ratio - 1));
    return { r, x: triangle(impedance, 'im').map((value) => (value - shift) * ratio), c: values.c };
  }

  private replay(object: DssObject): State {
    const { frequency } = this;
    const state: State = {
      conductors: 3,
      sequences: { ...DEFAULT_SEQUENCES },
      capacitance: 'default',
      length: 1,
      scale: 1,
      earth: { model: 'deri', resistivity: 100, frequency },
      basefreq: frequency,
      rg: 0.01805,
      xg: 0.155081,
    };
    for (const word of object.assignments) {
      const { name } = word;
      if (/^([rxcb][10]|[rxc]matrix|switch)$/.test(name)) this.setValues(state, word, object.kind === 'line');
      else if (word.named) this.setType(state, word, word.named[0]);
      else if (name === 'phases' || name === 'nphases') setConductors(state, word);
      else if (name === END_OF_COPY) Object.assign(state, { unit: undefined, codeUnit: undefined, scale: 1 });
      else if (name === 'units') setUnit(state, metersOf(word));
      else if (name === 'length') state.length = numberOf(word);
      else if (name === 'rg' || name === 'xg') state[name] = numberOf(word);
      else if (name === 'basefreq') state.basefreq = positiveOf(word);
      else if (name === 'rho') state.earth.resistivity = positiveOf(word);
      else if (name === 'earthmodel') state.earth.model = earthModelOf(word);
      else if (name === 'normamps') state.amps = numberOf(word);
      else if (name === 'neutral') state.neutral = wholeOf(word, 0, state.conductors);
      else if (name === 'kron' && isYes(word)) foldNeutral(state);
    }
    return state;
  }

  /** On a line, any value of its own also makes it forget its unit of length. */
  private setValues(state: State, word: Assignment, isLine: boolean): void {
    const { name } = word;
    if (name === 'switch' && !isYes(word)) return;
    if (name.endsWith('matrix')) {
      const matrices = state.matrices ?? fromSequences(state, isLine && state.conductors === 1);
      state.matrices = { ...matrices, [name[0]]: triangleOf(word, state.conductors) };
    } else {
      state.matrices = undefined;
      if (name === 'switch') Object.assign(state, { sequences: { ...SWITCH_SEQUENCES }, length: 0.001 });
      else {
        const nanofarads = name[0] === 'b' ? 1000 / (2 * Math.PI * state.basefreq) : 1;
        state.sequences[name.replace('b', 'c') as keyof State['sequences']] = numberOf(word) * nanofarads;
      }
      if (state.capacitance === 'default') state.capacitance = 'follows';
    }
    if (/^[cb]/.test(name)) state.capacitance = 'given';
    if (isLine) Object.assign(state, { unit: undefined, scale: 1, code: undefined, layout: undefined });
  }

  private setType(state: State, word: Assignment, type: DssObject): void {
    if (word.name === 'linecode') {
      const code = this.codes.get(type) ?? this.replay(type);
      this.codes.set(type, code);
      const { conductors, matrices, basefreq, rg, xg, amps, unit: codeUnit } = code;
      Object.assign(state, { conductors, matrices, basefreq, rg, xg, amps, codeUnit, code: type, layout: undefined });
      state.sequences = { ...code.sequences };
      state.earth.resistivity = code.earth.resistivity;
      state.capacitance = 'given';
      setUnit(state, state.unit);
    } else if (word.name === 'geometry') {
      state.layout = this.geometries.get(type) ?? geometryLayout(type);
      this.geometries.set(type, state.layout);
    } else if (word.name === 'spacing') state.layout = spacingLayout(type);
    else if (state.layout?.owner.kind === 'linespacing') stringWires(state.layout, word);
    else throw new ImportError(`'spacing' must come before '${word.name}'.`, word.place);
  }
}

function fromSequences({ sequences }: State, hasNoZero: boolean): Matrices {
  const pair = (positive: number, zero: number): PhaseMatrix => (hasNoZero ? { positive } : { positive, zero });
  const { r1, r0, x1, x0, c1, c0 } = sequences;
  return { r: pair(r1, r0), x: pair(x1, x0), c: pair(c1, c0) };
}

export function mapped(matrix: PhaseMatrix, change: (value: number) => number): PhaseMatrix {
  if (Array.isArray(matrix)) return matrix.map(change);
  const { positive, zero = positive } = matrix;
  return zero === positive ? { positive: change(positive) } : { positive: change(positive), zero: change(zero) };
}

function scaleAll({ r, x, c }: Matrices, factor: number): Matrices {
  const scale = (value: number): number => value * factor;
  return { r: mapped(r, scale), x: mapped(x, scale), c: mapped(c, scale) };
}

function setConductors(state: State, word: Assignment): void {
  const count = countOf(word);
  if (count === state.conductors || state.layout) return;
  if (state.matrices && word.name === 'phases') throw badValue(word, `the ${state.conductors} that its matrices have`);
  state.conductors = count;
  state.matrices = undefined;
}

function setUnit(state: State, unit: number | undefined): void {
  const before = state.code ? state.codeUnit : state.unit;
  state.scale = (state.code ? 1 : state.scale) * (unit && before ? unit / before : 1);
  state.unit = unit;
}

function earthModelOf(word: Assignment): Earth['model'] {
  const model = (['carson', 'fullcarson', 'deri'] as const).find(
    (name) => name[0] === word.text.charAt(0).toLowerCase(),
  );
  if (!model) throw badValue(word, 'Carson, FullCarson or Deri');
  return model;
}

function foldNeutral(state: State): void {
  const { matrices, conductors, neutral = conductors } = state;
  if (!matrices || neutral === 0 || conductors === 1) return;
  const kept = indices(conductors).filter((i) => i !== neutral - 1);
  const impedance = kron(fromParts(conductors, matrices.r, matrices.x), kept);
  state.matrices = { r: triangle(impedance, 're'), x: triangle(impedance, 'im'), c: rowsOf(matrices.c, kept) };
  state.conductors--;
  state.neutral = 0;
}

/** The matrix of some of the conductors. */
export function rowsOf(matrix: PhaseMatrix, kept: readonly number[]): PhaseMatrix {
  if (!Array.isArray(matrix)) return matrix;
  return kept.flatMap((row, i) => kept.slice(0, i + 1).map((column) => entryOf(matrix, row, column)));
}
