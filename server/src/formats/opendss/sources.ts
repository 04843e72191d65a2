// Vsources. Those on one bus become one source: their Thevenin equivalent.
import type { Source } from '../../network/feeder.js';
import { complex, minus, over, plus, scaled, times, type Complex } from '../../engine/unbalanced/flow/complex.js';
import { ImportError } from '../import/log.js';
import { lettersOf, subjectOf, terminalOf, Unsupported, type Draft } from './draft.js';
import { inverse, matrixOf, type Matrix } from './matrices.js';
import { last, valueOf, type DssObject } from './model.js';
import { Replay } from './replay.js';
import { selfImpedance, SOURCE_RULES } from './source-impedance.js';
import { complexOf, positiveOf, tidy } from './values.js';

const SQRT3 = Math.sqrt(3);
const IDEAL_PU = complex(1e-6, 1e-3);
const ALIKE = 1e-9;
/** In degrees. Further from their balanced angles, phases have no voltage between them that the bases would fit. */
const MOST_SHIFT = 30;

/** One Vsource, or several together. */
interface Thevenin {
  phases: string;
  /** From each phase to ground, in kV. */
  voltages: Complex[];
  z1: Complex;
  z0: Complex;
}

interface Part extends Thevenin {
  object: DssObject;
  baseKv: number;
}

export class SourceReader {
  private readonly replay = new Replay(SOURCE_RULES);
  private readonly parts = new Map<string, Part[]>();
  private readonly buses = new Map<DssObject, string>();

  constructor(private readonly draft: Draft) {}

  add(object: DssObject): void {
    const { time } = this.draft.script.options;
    const data = this.replay.of(object);
    const { phases: count, basekv, basemva } = data;
    const { bus, nodes } = terminalOf(last(object, 'bus1'), `${object.name}_1`, count);
    const phases = lettersOf(nodes);
    const returns = last(object, 'bus2');
    if (returns && terminalOf(returns, '', count).nodes.some((node) => node !== 0)) throw refusal('in series');
    const isReversed = count === 3 && !'abcab'.includes(phases);
    if (count === 2 || isReversed || (count === 3 && /^[nz]/i.test(last(object, 'sequence')?.text ?? ''))) {
      throw refusal('of another sequence');
    }
    if (time && last(object, time.mode, 'daily')) throw refusal('with a load shape');
    const ideal = last(object, 'puzideal');
    const ohms = scaled(ideal ? complexOf(ideal) : IDEAL_PU, basekv ** 2 / basemva);
    const { z1, z0, z2 } = /^i/i.test(last(object, 'model')?.text ?? '') ? { z1: ohms, z0: ohms, z2: ohms } : data;
    if (Number.isNaN(z0.re + z0.im)) {
      const message = 'No impedance gives so high a single-phase fault level beside the three-phase one.';
      throw new ImportError(message, object.place);
    }
    if (!areAlike(z1, z2)) throw refusal('whose Z2 is not Z1');
    const baseKv = basekv * (count === 1 ? SQRT3 : 1);
    const [kv, degrees] = [(baseKv / SQRT3) * valueOf(object, 'pu', 1, positiveOf), valueOf(object, 'angle', 0)];
    const voltages = nodes.map((_, i) => polar(kv, degrees - 120 * i));
    const part = { object, baseKv, phases, voltages, z1, z0 };
    if (this.parts.get(bus)?.push(part)) return;
    this.parts.set(bus, [part]);
    this.buses.set(object, bus);
  }

  firstAtEachBus(): DssObject[] {
    return [...this.buses.keys()];
  }

  /** Adds the source that stands for all those on the bus of `first`. */
  settle(first: DssObject): void {
    const { feeder, log } = this.draft;
    const bus = this.buses.get(first) ?? '';
    const parts = this.parts.get(bus) ?? [];
    const [{ baseKv }] = parts;
    const { phases, voltages, z1, z0 } = parts.length === 1 ? parts[0] : combined(parts);
    for (const { object } of parts.slice(1)) {
      log.change("source[s] on another source's bus", subjectOf(object), 'Those on one bus are one equivalent source.');
    }
    if (z0.re < 0 && phases.length > 1) {
      const why = 'The single-phase fault level is over 1.5 times the three-phase one. Give MVAsc1 or Isc1 too.';
      log.warn('source[s] with a negative zero-sequence impedance', subjectOf(first), why);
    }
    const size = Math.hypot(voltages[0].re, voltages[0].im);
    const source: Source = {
      ...{ bus, place: first.place, baseKv, voltagePu: tidy((size * SQRT3) / baseKv) },
      ...{ rOhm: tidy(z1.re), xOhm: tidy(z1.im), r0Ohm: tidy(z0.re), x0Ohm: tidy(z0.im) },
      ...(phases.length < 3 && { phases }),
    };
    const turn = (i: number): number => -120 * ('abc'.indexOf(phases[i]) - 'abc'.indexOf(phases[0]));
    const factors = voltages.map((voltage, i) => over(voltage, times(voltages[0], polar(1, turn(i)))));
    const [ratios, shifts] = [factors.map(({ re, im }) => Math.hypot(re, im)), factors.map(degreesOf)];
    if (shifts.some((shift) => Math.abs(shift) > MOST_SHIFT)) {
      throw new Unsupported(
        'source[s] on one bus that are not about 120° apart',
        "Give each its 'angle': 0, -120 and 120.",
      );
    }
    if (ratios.some((ratio) => Math.abs(ratio - 1) > ALIKE)) source.ratios = ratios.map(tidy);
    if (shifts.some((shift) => Math.abs(shift) > ALIKE))
      source.shiftsDegrees = shifts.map((it) => Number(it.toFixed(9)) + 0);
    this.draft.sourceDegrees.set(source, degreesOf(voltages[0]) + 120 * 'abc'.indexOf(phases[0]));
    feeder.sources.push(source);
  }
}

function refusal(what: string): Unsupported {
  return new Unsupported(`source[s] ${what}`, 'A source is a steady voltage from ground, with one phase or three.');
}

function polar(size: number, degrees: number): Complex {
  return complex(size * Math.cos((degrees * Math.PI) / 180), size * Math.sin((degrees * Math.PI) / 180));
}

function degreesOf({ re, im }: Complex): number {
  return (Math.atan2(im, re) * 180) / Math.PI;
}

function areAlike(one: Complex, other: Complex, scale = one): boolean {
  return Math.hypot(one.re - other.re, one.im - other.im) <= ALIKE * Math.hypot(scale.re, scale.im);
}

/** Their admittances and their short-circuit currents add up. */
function combined(parts: readonly Part[]): Thevenin {
  const phases = [...'abc'].filter((phase) => parts.some((part) => part.phases.includes(phase))).join('');
  const admittance = matrixOf(phases.length, () => complex(0));
  const currents = [...phases].map(() => complex(0));
  for (const part of parts) {
    const [self, mutual] = [selfImpedance(part), scaled(minus(part.z0, part.z1), 1 / 3)];
    const rows = [...part.phases].map((phase) => phases.indexOf(phase));
    const own: Matrix =
      rows.length === 1 ? [[over(complex(1), self)]] : inverse(matrixOf(3, (i, j) => (i === j ? self : mutual)));
    rows.forEach((row, i) => {
      rows.forEach((column, j) => (admittance[row][column] = plus(admittance[row][column], own[i][j])));
      currents[row] = plus(currents[row], dot(own[i], part.voltages));
    });
  }
  const impedance = inverse(admittance);
  const [self, mutual = complex(0)] = impedance[0];
  if (!impedance.every((row, i) => row.every((entry, j) => areAlike(entry, i === j ? self : mutual, self)))) {
    const why = 'Give each phase the same impedance, and put the difference in a line.';
    throw new Unsupported('source[s] on one bus whose impedance differs between the phases', why);
  }
  const voltages = impedance.map((row) => dot(row, currents));
  return { phases, voltages, z1: minus(self, mutual), z0: plus(self, scaled(mutual, 2)) };
}

function dot(row: readonly Complex[], column: readonly Complex[]): Complex {
  return row.map((entry, i) => times(entry, column[i])).reduce(plus);
}
