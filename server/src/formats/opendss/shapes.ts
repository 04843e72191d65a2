// Load shapes, temperature shapes and curves. They are read only when something needs them.
import { ImportError, tooLarge } from '../import/log.js';
import { Names } from '../import/names.js';
import type { Draft } from './draft.js';
import { flagOf, last, valueOf, type Assignment, type DssObject } from './model.js';
import { interpolate, seriesOf, tableOf } from './series.js';
import { isYes, numberOf, tidy, wholeOf } from './values.js';

const INTERVAL_HOURS = new Map(Object.entries({ interval: 1, minterval: 1 / 60, sinterval: 1 / 3600 }));
const MOST_VALUES = 20_000_000;

export interface Shape {
  object: DssObject;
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
}

export class Shapes {
  private readonly shapes = new Map<DssObject, Shape>();
  private readonly curves = new Map<DssObject, (x: number) => number>();
  private readonly profiles = new Map<string, string>();
  private readonly names = new Names();
  private values = 0;

  constructor(private readonly draft: Draft) {}

  /** The shape that an element follows in the script's mode. `prefix` is `t` for its temperature. */
  followedBy(element: DssObject, prefix = ''): Shape | undefined {
    const { time } = this.draft.script.options;
    const hasNoStandIn = element.kind === 'generator' && time?.mode === 'yearly';
    const word =
      time && (last(element, prefix + time.mode) ?? (hasNoStandIn ? undefined : last(element, `${prefix}daily`)));
    const object = word && this.named(prefix ? 'tshape' : 'loadshape', word);
    return object && this.read(object);
  }

  /** A shape in kW replaces the load's own kW with its peak, even in a snapshot. */
  actualPeak(word: Assignment): [number, number] | undefined {
    const object = this.named('loadshape', word);
    const flag = object?.assignments.findLast(({ name, serial }) => name === 'useactual' && serial < word.serial);
    return object && flag && isYes(flag) ? this.read(object).peak : undefined;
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

  private spend({ place }: Pick<DssObject, 'place'>): void {
    this.values += this.draft.feeder.horizon.periods;
    if (this.values > MOST_VALUES) throw tooLarge('values of profiles', MOST_VALUES, place);
  }

  private named(kind: string, { text, place }: Assignment): DssObject | undefined {
    const { model } = this.draft.script;
    return /^none$/i.test(text) ? model.find(kind, text) : model.get(kind, text, place);
  }

  private read(object: DssObject): Shape {
    const known = this.shapes.get(object);
    if (known) return known;
    this.spend(object);
    const points = this.readPoints(object);
    const { startHour, stepHours } = this.draft.script.options;
    const sample = (values: number[]): number[] =>
      Array.from({ length: this.draft.feeder.horizon.periods }, (_, t) =>
        valueAt(points, values, startHour + (t + 1) * stepHours),
      );
    const top = points.p.reduce((best, value, i) => (Math.abs(value) > Math.abs(points.p[best]) ? i : best), 0);
    const peak: Shape['peak'] = [points.p[top], points.q?.[top] ?? 0];
    const shape = {
      object,
      p: sample(points.p),
      q: points.q && sample(points.q),
      peak,
      isActual: flagOf(object, 'useactual'),
    };
    this.shapes.set(object, shape);
    return shape;
  }

  private readPoints(object: DssObject): Points {
    const { files } = this.draft.script;
    const points: Points = { interval: 1, hours: [], p: [] };
    let most = Infinity;
    for (const word of object.assignments) {
      const { name } = word;
      const unit = INTERVAL_HOURS.get(name);
      if (unit) points.interval = numberOf(word) * unit;
      else if (name === 'npts') most = wholeOf(word, 0, Number.MAX_SAFE_INTEGER) || Infinity;
      else if (name === 'mult' || name === 'pmult' || name === 'temp') points.p = seriesOf(files, word, most);
      else if (name === 'qmult') points.q = seriesOf(files, word, most);
      else if (name === 'hour') points.hours = seriesOf(files, word, most);
      else if (name.endsWith('file')) {
        const columns = tableOf(files, word, (points.interval ? 1 : 2) + Number(name === 'pqcsvfile'), most);
        if (!points.interval) points.hours = columns.shift() ?? [];
        [points.p, points.q = points.q] = columns;
      } else if (name === 'action' && /^n/i.test(word.text)) {
        points.p = normalized(points.p, valueOf(object, 'pbase', 0));
        points.q &&= normalized(points.q, valueOf(object, 'qbase', 0));
      }
    }
    const { interval, hours, p, q = p } = points;
    if (p.length === 0 || q.length !== p.length || interval < 0 || (interval === 0 && hours.length !== p.length)) {
      throw new ImportError(
        `The ${object.kind} ${object.name} needs values, as many in each of its lists.`,
        object.place,
      );
    }
    return points;
  }

  private readCurve(object: DssObject): (x: number) => number {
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
    return (x) => interpolate(xs, ys, x);
  }
}

function normalized(values: number[], base: number): number[] {
  const peak = base > 0 ? base : values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return values.map((value) => value / peak);
}

/** The first value is that at the end of the first interval, and the shape repeats. Ties go to the even point. */
function valueAt({ interval, hours }: Points, values: readonly number[], hour: number): number {
  if (interval === 0) {
    const end = hours[hours.length - 1];
    return interpolate(hours, values, hour > end ? hour % end : hour);
  }
  const exact = tidy(hour / interval);
  const index = exact % 1 === 0.5 ? 2 * Math.round(exact / 2) : Math.round(exact);
  return values.at((index - 1) % values.length) ?? NaN;
}
