// The part of a tap changer or a capacitor in the Lagrangian: (29) of docs/theory/enclosure.md.
import { ratioAt } from '../../../../network/feeder.js';
import type { Circuit } from '../../flow/circuit.js';
import { complex, minus, over, plus, scaled, times, type Complex } from '../../flow/complex.js';
import type { Box } from '../box.js';
import { scaledProbe, type Channels, type Probe } from '../channels.js';
import { conjugate, squaredSize, valueOf, type Device, type Form, type OperatingPoint } from './form.js';

/** An input smaller than this, in pu, has no direction to set a price by. */
const LEAST_INPUT = 1e-7;
const STEP = 1e-3;

/** It feeds in θ × input. A tapped port's current follows its voltage. */
export interface Part {
  input: Probe;
  output: Probe;
  follows?: number;
}

/** Parts with one real factor θ, which is `factor` of a position less that of the operating point. */
export interface Family {
  control: number;
  kind: 'tap' | 'other';
  factor: (position: number) => number;
  parts: Part[];
}

export function familiesOf(circuit: Circuit, channels: Channels): Family[] {
  return circuit.controls.flatMap((device, control): Family[] => {
    if (device.kind === 'capacitor') {
      const parts = circuit.admittances.flatMap((each) => {
        const output = each.control === control ? channels.between(each) : undefined;
        return output ? { input: scaledProbe(output, 0, each.value.im), output } : [];
      });
      return [{ control, kind: 'other', factor: (position) => position, parts }];
    }
    const links = circuit.links.filter((link) => link.control === control);
    return links.flatMap(({ ports, shunts, firstCurrent }) =>
      ports.flatMap((all, end): Family[] => {
        const tapped = [...all.keys()].filter((coil) => all[coil].exponent !== 0);
        if (tapped.length === 0) return [];
        const factor = (position: number): number => ratioAt(device.changer, position) ** all[tapped[0]].exponent;
        const terminals = all.map((port) => channels.between(port, port.scale));
        const series = (coil: number): Probe => channels.unknown(firstCurrent + coil, end === 0 ? 1 : -1);
        const ofVoltages = tapped.map((coil) => ({ input: terminals[coil], output: series(coil) }));
        const ofCurrents = tapped.map((coil, follows) => ({ input: series(coil), output: terminals[coil], follows }));
        const ofCore = (shunts[end] ?? []).flatMap(({ re, im }, at) => {
          const input = scaledProbe(terminals[at % all.length], re, im);
          return input.length > 0 ? { input, output: terminals[Math.floor(at / all.length)] } : [];
        });
        return [
          { control, kind: 'tap', factor, parts: [...ofVoltages, ...ofCurrents] },
          { control, kind: 'other', factor: (position) => factor(position) ** 2, parts: ofCore },
        ];
      }),
    );
  });
}

export class ControlDevice implements Device {
  /** The size of the power that passes each part. */
  readonly powers: number[];
  /** For each part: its stiffness times the square of its input. */
  weights: number[] = [];
  private readonly inputs: Complex[];
  private readonly low: number;
  private readonly high: number;
  private readonly perPosition: number;

  constructor(
    readonly family: Family,
    { settings, unknowns }: OperatingPoint,
    box: Box,
  ) {
    const { control, factor, parts } = family;
    const at = settings[control];
    [this.low, this.high] = Float64Array.of(factor(box.low[control]), factor(box.high[control]))
      .sort()
      .map((end) => end - factor(at));
    this.perPosition = (factor(at + STEP) - factor(at - STEP)) / (2 * STEP);
    this.inputs = parts.map(({ input }) => valueOf(input, unknowns));
    this.powers = parts.map(({ output }, j) =>
      Math.sqrt(squaredSize(this.inputs[j]) * squaredSize(valueOf(output, unknowns))),
    );
  }

  addTo(form: Form, gains: Float64Array, slopes: Float64Array): void {
    const { inputs, low, high, weights } = this;
    const { parts, control } = this.family;
    const sizes = inputs.map((input) => Math.max(squaredSize(input), LEAST_INPUT ** 2));
    const prices = parts.map((): Probe => []);
    // What each price still lacks to make its part stationary, times the conjugate of its input.
    const lacks = parts.map(({ output }, j) =>
      plus(
        times(scaled(valueOf(output, gains), -1 / 2), conjugate(inputs[j])),
        complex((weights[j] * (low + high)) / 2),
      ),
    );
    const pass = (from: number, to: number, amount: Complex): void => {
      if (Math.min(sizes[from], sizes[to]) <= LEAST_INPUT ** 2) return;
      const { re, im } = over(amount, times(inputs[to], conjugate(inputs[from])));
      prices[from] = [...prices[from], ...scaledProbe(parts[to].input, re, im)];
      prices[to] = [...prices[to], ...scaledProbe(parts[from].input, -re, im)];
      lacks[from] = minus(lacks[from], amount);
      lacks[to] = plus(lacks[to], conjugate(amount));
    };
    parts.forEach(({ follows }, j) => follows !== undefined && pass(j, follows, lacks[j]));
    const leaders = [...parts.keys()].filter((j) => parts[j].follows === undefined);
    const total = leaders.reduce((sum, j) => sum + lacks[j].re, 0);
    for (const j of leaders.slice(1)) pass(j, leaders[0], complex(lacks[j].re - total / leaders.length));
    slopes[control] -= 2 * total * this.perPosition;

    parts.forEach(({ input, output }, j) => {
      const stiffness = weights[j] / sizes[j];
      const own = scaled(lacks[j], 1 / sizes[j]);
      const price = [...prices[j], ...scaledProbe(input, own.re - (stiffness * (low + high)) / 2, own.im)];
      form.feeds.push({ output, stiffness, price, value: complex(0) });
      form.squares.push({ weight: stiffness * low * high - 2 * own.re * (own.re > 0 ? high : low), probe: input });
    });
  }
}
