// A Line's or LineCode's values, after all that was assigned to it.
import { entryOf, type PhaseMatrix } from '../../network/phases.js';
import { ImportError } from '../import/log.js';
import type { Earth } from './earth.js';
import {
  conductorCountOf,
  constantsOf,
  countOf,
  geometryLayout,
  spacingLayout,
  stringWires,
  type Layout,
} from './geometry.js';
import { fromParts, indices, kron, triangle } from './matrices.js';
import { BUILT, END_OF_EDIT, LIKE, type Assignment, type DssObject } from './model.js';
import { pick, Replay } from './replay.js';
import { badValue, isYes, metersOf, numberOf, positiveOf, triangleOf, wholeOf } from './values.js';

/** Ohms and nanofarads for one unit of the line's length. */
export type Matrices = Record<'r' | 'x' | 'c', PhaseMatrix>;

/** Ways in which OpenDSS gives a line other values than the script seems to. */
export type Surprise = 'matrices replaced' | 'matrices lost' | 'stale values' | 'another earth';

export interface LineData extends Matrices {
  conductors: number;
  length: number;
  /** The meters in one unit of its length, if the script says. */
  unit?: number;
  /** The line code, geometry or spacing that the values are from. */
  type?: DssObject;
  amps?: number;
  surprise?: Surprise;
}

const DEFAULT_SEQUENCES = { r1: 0.058, x1: 0.1206, r0: 0.1784, x0: 0.4047, c1: 3.4, c0: 1.6 };
const SWITCH_SEQUENCES = { r1: 1, x1: 1, r0: 1, x0: 1, c1: 1.1, c0: 1 };
const KILOFOOT = 304.8;

/** Its parts are replaced and never changed, so that a copy may share them. */
interface State {
  conductors: number;
  sequences: typeof DEFAULT_SEQUENCES;
  /** What the power flow uses. They follow the sequence values only when OpenDSS works them out again. */
  matrices: Matrices;
  /** The frequency at which `c` became a susceptance. */
  chargingHertz: number;
  /** Sequence values were given last, and not matrices. */
  isSymmetric: boolean;
  /** A line's sequence values are new, and will replace its matrices when the circuit is built. */
  isDue: boolean;
  /** Otherwise the capacitance is per 1000 ft, whatever the line's unit. */
  hasCapacitance: boolean;
  length: number;
  unit?: number;
  /** How many units of the values one unit of the length is. */
  scale: number;
  code?: DssObject;
  codeUnit?: number;
  layout?: Layout;
  earth: Earth;
  /** The relative permittivity around the wires, and how far they are raised. */
  medium: { permittivity: number; offset: number; offsetUnit: number };
  /** The frequency of the values, and the earth's part in them. */
  basefreq: number;
  rg: number;
  xg: number;
  neutral?: number;
  amps?: number;
  surprise?: Surprise;
}

/** Remembers each line code and geometry, since many lines share one. */
export class LineReader {
  private readonly replay = new Replay<State>({
    start: () => this.start(),
    assign: (state, word, { kind }) => this.assign(state, word, kind === 'line'),
    copy,
  });
  private readonly geometries = new Map<DssObject, Layout>();
  private readonly firstEarths = new Map<DssObject, string>();
  private readonly modelsBefore = new Map<DssObject, Earth['model']>();
  private latestModel: Earth['model'] = 'deri';
  private readonly constants = new Map<Layout, Map<string, Omit<LineData, 'length'>>>();

  constructor(private readonly frequency: number) {}

  read(line: DssObject): LineData {
    const state = { ...this.replay.of(line) };
    if (!state.layout) this.build(state);
    const { conductors, length, unit, scale, code, codeUnit, layout, amps, surprise } = state;
    if (layout) {
      const perMeter = this.perMeter(layout, state);
      const data = {
        ...perMeter,
        ...scaleAll(perMeter, unit ?? 1),
        length,
        unit: unit ?? 1,
        amps: amps ?? perMeter.amps,
      };
      return this.hasOtherEarth(line, layout, state.earth) ? { ...data, surprise: 'another earth' } : data;
    }
    const type = surprise ? undefined : code;
    const values = scaleAll(this.atFrequency(state), scale);
    return { ...values, conductors, length, unit: unit ?? (code && codeUnit), type, amps, surprise };
  }

  /**
   * OpenDSS works a geometry out once: for its first line, or with Deri's model when it is copied. It works a spacing out
   * with the model of the line before.
   */
  private hasOtherEarth(line: DssObject, { owner }: Layout, { model, resistivity }: Earth): boolean {
    const before = this.modelsBefore.get(line) ?? this.latestModel;
    this.modelsBefore.set(line, before);
    this.latestModel = model;
    if (owner.kind !== 'linegeometry') return before !== model;
    const isCopy = owner.history.some(({ name }) => name === LIKE);
    const first = this.firstEarths.get(owner) ?? `${isCopy ? 'deri' : model} ${resistivity}`;
    this.firstEarths.set(owner, first);
    return first !== `${model} ${resistivity}`;
  }

  private start(): State {
    const { frequency } = this;
    return {
      conductors: 3,
      sequences: DEFAULT_SEQUENCES,
      matrices: fromSequences(DEFAULT_SEQUENCES),
      chargingHertz: frequency,
      isSymmetric: true,
      isDue: false,
      hasCapacitance: false,
      length: 1,
      scale: 1,
      earth: { model: 'deri', resistivity: 100, frequency },
      medium: { permittivity: 1, offset: 0, offsetUnit: 1 },
      basefreq: frequency,
      rg: 0.01805,
      xg: 0.155081,
    };
  }

  private assign(state: State, word: Assignment, isLine: boolean): void {
    const { name } = word;
    if (/^([rxcb][10]|[rxc]matrix|switch)$/.test(name)) setValues(state, word, isLine);
    else if (word.named) this.setType(state, word, word.named);
    else if (name === 'phases' || name === 'nphases') setConductors(state, word, isLine);
    else if (name === BUILT) this.build(state);
    else if (name === END_OF_EDIT && !isLine && state.isSymmetric) recalculate(state, false);
    else if (name === 'units') setUnit(state, metersOf(word));
    else if (name === 'length') state.length = numberOf(word);
    else if (name === 'rg' || name === 'xg') state[name] = numberOf(word);
    else if (name === 'basefreq') state.basefreq = positiveOf(word);
    else if (name === 'rho') state.earth = { ...state.earth, resistivity: positiveOf(word) };
    else if (name === 'earthmodel') state.earth = { ...state.earth, model: earthModelOf(word) };
    else if (name === 'epsrmedium') state.medium = { ...state.medium, permittivity: positiveOf(word) };
    else if (name === 'heightoffset') state.medium = { ...state.medium, offset: numberOf(word) };
    else if (name === 'heightunit') state.medium = { ...state.medium, offsetUnit: metersOf(word) ?? 1 };
    else if (name === 'normamps') state.amps = numberOf(word);
    else if (name === 'neutral') state.neutral = wholeOf(word, 0, state.conductors);
    else if (name === 'kron' && isYes(word)) foldNeutral(state);
  }

  /** What OpenDSS does to a line when it builds the circuit's matrix. */
  private build(state: State): void {
    const { layout, sequences, length, unit } = state;
    if (state.isDue) {
      const factor = state.hasCapacitance || !unit ? 1 : unit / KILOFOOT;
      state.sequences = { ...sequences, c1: sequences.c1 * factor, c0: sequences.c0 * factor };
      state.hasCapacitance = true;
      state.surprise = state.isSymmetric ? undefined : 'matrices replaced';
      recalculate(state, true);
    }
    if (layout?.slots.every(({ wire, isEmpty }) => wire ?? isEmpty)) {
      state.matrices = scaleAll(this.perMeter(layout, state), length * (unit ?? 1));
    }
  }

  private perMeter(layout: Layout, { earth, medium }: State): Omit<LineData, 'length'> {
    const byEarth = this.constants.get(layout) ?? new Map<string, Omit<LineData, 'length'>>();
    const key = JSON.stringify([earth, medium]);
    let data = byEarth.get(key);
    if (!data) {
      const around = { permittivity: medium.permittivity, raisedBy: medium.offset * medium.offsetUnit };
      const { impedance, capacitance, amps } = constantsOf(layout, earth, around);
      const [r, x] = [triangle(impedance, 're'), triangle(impedance, 'im')];
      const c = triangle(capacitance, 're').map((farads) => farads * 1e9);
      data = { r, x, c, conductors: impedance.length, type: layout.owner, amps };
      this.constants.set(layout, byEarth.set(key, data));
    }
    return data;
  }

  /** The reactance goes with the frequency, and the earth's part in it a little less. */
  private atFrequency({ matrices, chargingHertz, basefreq, rg, xg, earth, conductors }: State): Matrices {
    const ratio = this.frequency / basefreq;
    const c = mapped(matrices.c, (value) => value * (chargingHertz / basefreq));
    if (ratio === 1) return { ...matrices, c };
    const shift = (xg * Math.log(ratio)) / 2 / Math.log(658.5 * Math.sqrt(earth.resistivity / basefreq));
    const impedance = fromParts(conductors, matrices.r, matrices.x);
    const r = triangle(impedance, 're').map((value) => value + rg * (ratio - 1));
    return { r, x: triangle(impedance, 'im').map((value) => (value - shift) * ratio), c };
  }

  private setType(state: State, word: Assignment, [type]: DssObject[]): void {
    if (word.name === 'linecode') {
      const code = this.replay.of(type);
      Object.assign(state, pick(code, 'conductors', 'isSymmetric', 'basefreq', 'rg', 'xg', 'amps', 'surprise'));
      Object.assign(state, { codeUnit: code.unit, code: type, layout: undefined });
      state.earth = { ...state.earth, resistivity: code.earth.resistivity };
      setUnit(state, state.unit);
      Object.assign(state, code.isSymmetric ? pick(code, 'sequences') : pick(code, 'matrices', 'chargingHertz'));
      if (code.isSymmetric) recalculate(state, true);
      return;
    }
    if (word.name === 'geometry') {
      state.layout = this.geometries.get(type) ?? geometryLayout(type);
      this.geometries.set(type, state.layout);
    } else if (word.name === 'spacing') state.layout = spacingLayout(type);
    else if (state.layout?.owner.kind === 'linespacing') state.layout = stringWires(state.layout, word);
    else throw new ImportError(`'spacing' must come before '${word.name}'.`, word.place);
    const conductors = conductorCountOf(state.layout);
    if (conductors !== state.conductors) state.matrices = fromSequences(state.sequences);
    Object.assign(state, { conductors, code: undefined, amps: undefined, isSymmetric: false, isDue: false });
  }
}

function copy(state: State, original: Readonly<State>, { kind }: DssObject): void {
  Object.assign(state, pick(original, 'conductors', 'sequences', 'matrices', 'chargingHertz'));
  Object.assign(state, pick(original, 'hasCapacitance', 'length', 'basefreq', 'amps'));
  if (state.layout?.owner.kind === 'linespacing') state.amps = undefined;
  state.surprise = original.isDue || original.layout ? 'stale values' : original.surprise;
  if (kind === 'line') state.isSymmetric = original.isSymmetric;
  else if (!original.isSymmetric) state.surprise = 'matrices lost';
}

/** On a line, any value of its own also makes it forget its unit of length. */
function setValues(state: State, word: Assignment, isLine: boolean): void {
  const { name } = word;
  if (name === 'switch' && !isYes(word)) return;
  if (name.endsWith('matrix')) {
    state.matrices = { ...state.matrices, [name[0]]: triangleOf(word, state.conductors) };
    state.isSymmetric = false;
    if (name === 'rmatrix' && !isLine) state.surprise = undefined;
    if (name === 'cmatrix') state.chargingHertz = state.basefreq;
  } else if (name === 'switch') Object.assign(state, { sequences: SWITCH_SEQUENCES, length: 0.001, isDue: true });
  else {
    const nanofarads = name[0] === 'b' ? 1000 / (2 * Math.PI * state.basefreq) : 1;
    state.sequences = { ...state.sequences, [name.replace('b', 'c')]: numberOf(word) * nanofarads };
    // Of a line code's sequence values, only `c0` leaves its matrices in force.
    if (isLine || name !== 'c0') Object.assign(state, { isSymmetric: true, isDue: isLine });
  }
  if (/^[cb]/.test(name)) state.hasCapacitance = true;
  if (isLine) Object.assign(state, { unit: undefined, scale: 1, code: undefined, layout: undefined });
}

/** A single-phase line has only positive-sequence values. A single-phase line code keeps both. */
function recalculate(state: State, isLine: boolean): void {
  const { r1, x1, c1 } = state.sequences;
  if (isLine && state.conductors === 1) state.sequences = { r1, x1, c1, r0: r1, x0: x1, c0: c1 };
  Object.assign(state, { matrices: fromSequences(state.sequences), chargingHertz: state.basefreq, isDue: false });
}

function fromSequences({ r1, r0, x1, x0, c1, c0 }: State['sequences']): Matrices {
  return { r: { positive: r1, zero: r0 }, x: { positive: x1, zero: x0 }, c: { positive: c1, zero: c0 } };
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

function setConductors(state: State, word: Assignment, isLine: boolean): void {
  const count = countOf(word);
  if (isLine && (count === state.conductors || state.layout)) return;
  if (isLine && !state.isSymmetric) throw badValue(word, `the ${state.conductors} that its matrices have`);
  Object.assign(state, {
    conductors: count,
    neutral: undefined,
    surprise: state.isSymmetric ? undefined : 'matrices lost',
  });
  state.isSymmetric = true;
  recalculate(state, isLine);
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
  if (state.isSymmetric || neutral === 0 || conductors === 1) return;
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
