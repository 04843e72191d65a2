import {
  ratioAt,
  type Branch,
  type Line,
  type Rating,
  type TapChanger,
  type Transformer,
} from '../../network/feeder.js';
import { CAPACITY } from '../capacity.js';
import { figure, quote } from '../problems.js';
import type { Entry } from './entry.js';
import { connectionOf } from './devices.js';
import { withWindings } from './windings.js';

export function buildBranch(entry: Entry, conductors: ReadonlyMap<string, Entry>): Branch {
  const ends = {
    name: entry.name(),
    from: entry.name('from'),
    to: entry.name('to'),
    phases: entry.text('phases'),
    open: entry.flag('open'),
    rating: ratingOf(entry),
  };
  if (entry.keyword === 'transformer')
    return withWindings(entry, { kind: 'transformer', ...ends, ...nameplateOf(entry) });
  if (entry.keyword === 'ltc') {
    const impedance = { rOhm: entry.optional('r') ?? 0, xOhm: entry.optional('x') ?? 0 };
    return { kind: 'ltc', ...ends, ...impedance, connection: connectionOf(entry), tapChanger: tapChangerOf(entry) };
  }
  const conductor = conductors.get(entry.text('conductor') ?? '');
  const rating = ends.rating ?? (conductor && ratingOf(conductor));
  return { kind: 'line', ...ends, toPhases: entry.text('to'), rating, ...lineValuesOf(entry, conductor) };
}

export function ratingOf(entry: Entry): Rating | undefined {
  const value = entry.optional('rating');
  return value === undefined ? undefined : { value, unit: entry.dimension('rating') === 'current' ? 'A' : 'kVA' };
}

function lineValuesOf(
  entry: Entry,
  conductor: Entry | undefined,
): Pick<Line, 'rOhm' | 'xOhm' | 'bSiemens' | 'gSiemens' | 'r0Ohm' | 'x0Ohm' | 'b0Siemens' | 'lengthKm'> {
  const lengthKm = entry.optional('length');
  let lacksLength: string | undefined;
  const total = (key: string): number | undefined => {
    const value = entry.value(key) ?? (key.endsWith('0') ? undefined : conductor?.value(key));
    if (!value?.dimension?.endsWith('PerLength')) return value?.value;
    if (lengthKm === undefined && !conductor) lacksLength ??= key;
    return (value.value ?? NaN) * (lengthKm ?? NaN);
  };
  const values = {
    rOhm: total('r') ?? NaN,
    xOhm: total('x') ?? NaN,
    bSiemens: total('b'),
    gSiemens: total('g'),
    r0Ohm: total('r0'),
    x0Ohm: total('x0'),
    b0Siemens: total('b0'),
    lengthKm,
  };
  if (lacksLength) {
    entry.report(
      'property-missing',
      lacksLength,
      `${quote(lacksLength)} is per length, so this line needs length=… km.`,
    );
  }
  return values;
}

function nameplateOf(entry: Entry): Omit<Transformer, 'kind' | 'name' | 'from' | 'to'> {
  const sizeKva = entry.number('size');
  const rPu = entry.optional('r') ?? entry.number('copper') / sizeKva;
  const zPu = entry.number('z');
  if (zPu < rPu) {
    entry.report(
      'value-out-of-range',
      'z',
      `The impedance cannot be less than the resistance, ${figure(rPu * 100)} %.`,
    );
  }
  const ironKw = entry.optional('iron');
  const hasTaps = entry.has('taps');
  return {
    sizeKva,
    primaryKv: entry.number('primary'),
    secondaryKv: entry.number('secondary'),
    rPu,
    xPu: entry.optional('x') ?? Math.sqrt(zPu ** 2 - rPu ** 2),
    ironKw,
    magnetizingKvar: magnetizingOf(entry, sizeKva, ironKw ?? 0),
    tapChanger: hasTaps ? tapChangerOf(entry) : undefined,
    tapSide: hasTaps ? (entry.text('side') === 'secondary' ? 'secondary' : 'primary') : undefined,
  };
}

function magnetizingOf(entry: Entry, sizeKva: number, ironKw: number): number | undefined {
  if (entry.dimension('magnetizing') !== 'share') return entry.optional('magnetizing');
  const noLoadKva = entry.number('magnetizing') * sizeKva;
  // Nameplates round the current, so that it may fall a little short of the iron loss.
  if (noLoadKva < 0.9 * ironKw) {
    const message = `The iron loss alone draws ${figure((100 * ironKw) / sizeKva)} %, more than this no-load current. The core is taken to draw no vars.`;
    entry.report('value-suspicious', 'magnetizing', message);
  }
  return Math.sqrt(Math.max(0, noLoadKva ** 2 - ironKw ** 2));
}

function tapChangerOf(entry: Entry): TapChanger {
  const changer: TapChanger = {
    low: entry.number('taps'),
    high: entry.value('taps')?.high ?? NaN,
    step: entry.number('step'),
    neutral: entry.optional('neutral') ?? 0,
    tap: entry.optional('tap') ?? 0,
  };
  if (entry.has('fixed')) changer.fixed = true;
  checkTapChanger(entry, changer);
  return changer;
}

function checkTapChanger(entry: Entry, { low, high, step, neutral, tap }: TapChanger): void {
  if (Math.max(-low, high) > CAPACITY.positions) {
    return entry.report('too-large', 'taps', `Tap positions must lie within ±${CAPACITY.positions}.`);
  }
  if (step === 0) return entry.report('value-out-of-range', 'step', "'step' may not be 0: no tap would do anything.");
  if (tap < low || tap > high) {
    const nearest = Math.min(high, Math.max(low, entry.has('tap') ? tap : neutral || 0));
    if (entry.has('tap')) {
      const message = `Tap ${tap} is outside the range ${low}..${high}.`;
      entry.problems.add('tap-out-of-range', entry.placeOfProperty('tap', 'number'), message, {
        replacement: `${nearest}`,
      });
    } else {
      const message = `The present position is 0 unless it is given, which is outside ${low}..${high}. Add tap=${nearest}, or the position that it has.`;
      entry.report('tap-out-of-range', 'taps', message);
    }
  }
  const ratios = [low, high].map((position) => ratioAt({ step, neutral }, position));
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)];
  const span = `The ratio runs from ${figure(least)} to ${figure(most)}`;
  if (least <= 0) {
    entry.report(
      'ratio-not-positive',
      'step',
      `${span}, but must be positive at every tap. Check the step and its unit.`,
    );
  } else if (least < 0.6 || most > 1.4 || (low < high && most - least < 0.005 && Math.abs(step) < 3e-4)) {
    entry.report('value-suspicious', 'step', `${span}. Check the step and its unit: 0.625 % is usual.`);
  } else if (!entry.has('neutral') && low > 0 && least > 0) {
    const message = `${span}, because the neutral position is 0 unless it is given. Is neutral=${Math.round((low + high) / 2)} missing?`;
    entry.report('value-suspicious', 'taps', message);
  }
}
