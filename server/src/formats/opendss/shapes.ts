// Load shapes, temperature shapes and curves. They are read only when something needs them.
import { ImportError, tooLarge } from '../import/log.js';
import { Names } from '../import/names.js';
import type { Draft } from './draft.js';
import { END_OF_EDIT, flagOf, last, valueOf, type Assignment, type DssObject } from './model.js';
import { interpolate, lastAtOrBelow, seriesOf, tableOf } from './series.js';
import { isYes, numberOf, tidy, wholeOf } from './values.js';

const INTERVAL_HOURS = new Map(Object.entries({ interval: 1, minterval: 1 / 60, sinterval: 1 / 3600 }));
const SAME_HOUR = 1e-5;
const MOST_VALUES = 20_000_000;

export interface Shape {
  object: DssObject;
  /** Equal for shapes with the same values. */
  key: string;
  /** One value for each period of the horizon. */
  p: number[];
  q?: number[];
  /** The value of P that is largest in size, and Q at that time. */
  peak: [number, number];
  /** Its values are kW and kvar, not multipliers. */
  isActual: boolean;
}

interface Points {
  interval: number;
  hours: number[];
  p: number[];
  q?: number[];
  /** Each value holds until the next. */
  isStepped: boolean;
  isActual: boolean;
  peak: Shape['peak'];
}

export class Shapes {
  private readonly shapes = new Map<string, Shape>();
  private readonly points = new Map<Assignment | undefined, Points>();
  private readonly curves = new Map<DssObject, (x: number) => number>();
  private readonly profiles = new Map<string, string>();
  private readonly names = new Names();
  private values = 0;

  constructor(private readonly draft: Draft) {}

  /** The shape that an element follows in the script's mode. `prefix` is `t` for its temperature. */
  followedBy(element: DssObject, prefix = ''): Shape | undefined {
    const { time } = this.draft.script.options;
    if (!time) return undefined;
    const { kind } = element;
    const isYearly = time.mode === 'yearly';
    const own = kind === 'load' && isYearly ? this.yearlyOf(element) : last(element, prefix + time.mode);
    const named = (word?: Assignment): DssObject | undefined =>
      word && this.named(prefix ? 'tshape' : 'loadshape', word);
    const object = named(own);
    const isDelayed = !prefix && (time.mode === 'duty' || (isYearly && kind === 'pvsystem'));
    if (object) return this.read(object, isDelayed ? valueOf(element, 'dutystart', 0) : 0);
    const standIn = isYearly && kind !== 'pvsystem' ? undefined : named(last(element, `${prefix}daily`));
    return standIn && this.read(standIn, 0);
  }

  /** A shape in kW replaces the load's own kW with the peak that it has at that moment, even in a snapshot. */
  actualPeak(word: Assignment): [number, number] | undefined {
    const object = this.named('loadshape', word);
    this.draft.script.model.spend((object?.assignments.length ?? 0) >> 4, word.place);
    const assignments = object?.assignments.filter(({ serial }) => serial < word.serial) ?? [];
    const then = object && { ...object, assignments };
    const points = then && flagOf(then, 'useactual') ? this.pointsOf(then) : undefined;
    return points?.isActual ? points.peak : undefined;
  }

  /** The name of the profile with this key. `values` is asked only if it is new. */
  profile(key: string, { name, place }: DssObject, values: () => number[]): string {
    let claimed = this.profiles.get(key);
    if (claimed === undefined) {
      claimed = this.names.claim(name);
      this.profiles.set(key, claimed);
      this.spend({ place });
      this.draft.feeder.profiles.push({ name: claimed, place, values: values().map(tidy) });
    }
    return claimed;
  }

  curve(word: Assignment | undefined): ((x: number) => number) | undefined {
    const object = word && this.named('xycurve', word);
    if (!object) return undefined;
    const curve = this.curves.get(object) ?? this.readCurve(object);
    this.curves.set(object, curve);
    return curve;
  }

  private spend({ place }: Pick<DssObject, 'place'>, count = this.draft.feeder.horizon.periods): void {
    this.values += count;
    if (this.values > MOST_VALUES) throw tooLarge('values of profiles', MOST_VALUES, place);
  }

  private named(kind: string, { text, place }: Assignment): DssObject | undefined {
    const { model } = this.draft.script;
    return /^none$/i.test(text) ? model.find(kind, text) : model.get(kind, text, place);
  }

  /** A load takes its daily shape as its yearly one if it has none at that moment, and then keeps it. */
  private yearlyOf({ assignments }: DssObject): Assignment | undefined {
    let yearly: Assignment | undefined;
    for (const word of assignments) {
      if (word.name === 'yearly' || (word.name === 'daily' && !yearly)) yearly = this.named('loadshape', word) && word;
    }
    return yearly;
  }

  private read(object: DssObject, delayHours: number): Shape {
    const key = `${object.kind} ${delayHours} ${object.name}`;
    const known = this.shapes.get(key);
    if (known) return known;
    this.spend(object);
    const points = this.pointsOf(object);
    const { startHour, stepHours } = this.draft.script.options;
    const sample = (values: number[]): number[] =>
      Array.from({ length: this.draft.feeder.horizon.periods }, (_, t) =>
        valueAt(points, values, startHour + delayHours + (t + 1) * stepHours),
      );
    const { p, q, peak, isActual } = points;
    const shape = { object, key, p: sample(p), q: q && sample(q), peak, isActual };
    this.shapes.set(key, shape);
    return shape;
  }

  private pointsOf(object: DssObject): Points {
    const latest = object.assignments.at(-1);
    const points = this.points.get(latest) ?? this.readPoints(object);
    if (latest?.name === END_OF_EDIT) this.points.set(latest, points);
    return points;
  }

  private readPoints(object: DssObject): Points {
    const { files } = this.draft.script;
    const points: Points = { interval: 1, hours: [], p: [], isStepped: false, isActual: false, peak: [0, 0] };
    const bases = { pbase: 0, qbase: 0 };
    let most = Infinity;
    const listed = (word: Assignment): number[] => {
      this.draft.script.model.spend(word.text.length >> 8, word.place);
      const values = seriesOf(files, word, most);
      if (values.length === most || most === Infinity || word.text.includes('=')) return values;
      if (most > MOST_VALUES) throw tooLarge('values of profiles', MOST_VALUES, word.place);
      const why = 'As in OpenDSS, the rest are 0.';
      this.draft.log.warn("shape[s] with fewer values than 'npts'", { name: object.name, place: word.place }, why);
      this.spend(word, most);
      return values.concat(new Array<number>(most - values.length).fill(0));
    };
    for (const word of object.assignments) {
      const { name } = word;
      const unit = INTERVAL_HOURS.get(name);
      if (unit) points.interval = numberOf(word) * unit;
      else if (name === 'npts') most = wholeOf(word, 0, Number.MAX_SAFE_INTEGER) || Infinity;
      else if (name === 'mult' || name === 'pmult' || name === 'temp') points.p = listed(word);
      else if (name === 'qmult') points.q = listed(word);
      else if (name === 'hour')
        Object.assign(points, { hours: listed(word) }, object.kind === 'loadshape' && { interval: 0 });
      else if (name === 'interpolation') points.isStepped = /^e/i.test(word.text);
      else if (name === 'useactual') points.isActual = isYes(word);
      else if (name === 'pbase' || name === 'qbase') bases[name] = numberOf(word);
      else if (name.endsWith('file')) {
        const columns = tableOf(files, word, (points.interval ? 1 : 2) + Number(name === 'pqcsvfile'), most);
        if (!points.interval) points.hours = columns.shift() ?? [];
        [points.p, points.q = points.q] = columns;
      } else if (name === 'action' && /^n/i.test(word.text)) {
        points.isActual = false;
        points.p = normalized(points.p.slice(0, most), bases.pbase);
        points.q &&= normalized(points.q.slice(0, most), bases.qbase);
      }
    }
    if (most === Infinity && points.p.length > 0) {
      this.draft.log.warn(
        "shape[s] without 'npts'",
        object,
        'All their values are used here. OpenDSS reads none, so its results differ.',
      );
    }
    const count = Math.min(most, points.p.length);
    const [p, q, hours] = [points.p.slice(0, count), points.q?.slice(0, count), points.hours.slice(0, count)];
    const { interval } = points;
    if (count === 0 || (q ?? p).length < count || interval < 0 || (interval === 0 && hours.length < count)) {
      const message = `The ${object.kind} ${object.name} needs values, as many in each of its lists.`;
      throw new ImportError(message, object.place);
    }
    const top = p.reduce((best, value, i) => (Math.abs(value) > Math.abs(p[best]) ? i : best), 0);
    return { ...points, p, q, hours, peak: [p[top], valueOf(object, 'qmax', q?.[top] ?? 0)] };
  }

  private readCurve(object: DssObject): (x: number) => number {
    const [xs, ys] = this.curvePointsOf(object);
    return (x) => interpolate(xs, ys, x);
  }

  curvePointsOf(object: DssObject): [xs: number[], ys: number[]] {
    const { files } = this.draft.script;
    const most = valueOf(object, 'npts', Infinity);
    let [xs, ys]: number[][] = [[], []];
    for (const word of object.assignments) {
      if (word.name === 'xarray') xs = seriesOf(files, word, most);
      else if (word.name === 'yarray') ys = seriesOf(files, word, most);
      else if (word.name.endsWith('file')) [xs, ys] = tableOf(files, word, 2, most);
      else if (word.name === 'points') {
        const pairs = seriesOf(files, word, 2 * most);
        [xs, ys] = [0, 1].map((part) => pairs.filter((_, i) => i % 2 === part));
      }
    }
    if (xs.length === 0 || xs.length !== ys.length) {
      throw new ImportError(`The xycurve ${object.name} needs points, with a y for each x.`, object.place);
    }
    return [xs, ys];
  }
}

function normalized(values: number[], base: number): number[] {
  const peak = base > 0 ? base : values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return values.map((value) => value / peak);
}

/** The first value is that at the end of the first interval, and the shape repeats. Ties go to the even point. */
function valueAt({ interval, hours, isStepped }: Points, values: readonly number[], hour: number): number {
  if (interval === 0) {
    const end = hours[hours.length - 1];
    const within = hour > end ? hour % end : hour;
    return isStepped ? values[lastAtOrBelow(hours, within + SAME_HOUR)] : interpolate(hours, values, within);
  }
  const exact = tidy(hour / interval);
  const nearest = exact % 1 === 0.5 ? 2 * Math.round(exact / 2) : Math.round(exact);
  const index = isStepped ? Math.floor(exact) : nearest;
  return values.at((index - 1) % values.length) ?? NaN;
}
