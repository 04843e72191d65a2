// What a tap or a capacitor changes as it leaves the middle of its range: (10) and (11) of docs/theory/enclosure.md.
import { ratioAt } from '../../../network/feeder.js';
import type { TapControl } from '../../core/controls.js';
import type { Circuit, Link } from '../flow/circuit.js';
import { complex, type Complex } from '../flow/complex.js';
import { feed, scaledProbe, type Channels, type Probe } from './channels.js';
import { norm } from './dense.js';
import type { Extent, Linearization, Term } from './term.js';

/** Its range is a rectangle that points away from zero: its middle, and half of each side. */
export const [MIDDLE_RE, MIDDLE_IM, ALONG, ACROSS] = [0, 1, 2, 3];

/** Zero where the position is the middle one. */
type Change = (position: number, middle: number) => number;

/** gain × change × input. */
export class ControlTerm implements Term {
  readonly settings: number[];
  readonly remainder = { re: 1, im: 0, along: 0, across: 0 };
  radius = 0;

  constructor(
    control: number,
    readonly input: Probe,
    readonly output: Probe,
    private readonly change: Change,
    private readonly gain: Complex = complex(1),
  ) {
    this.settings = [control];
  }

  linearize({ box, coordinates, fed, ranges }: Linearization, at: number): void {
    const { remainder, gain, change } = this;
    const [control] = this.settings;
    const { columnOf, width } = coordinates;
    remainder.along = remainder.across = this.radius = 0;
    if (columnOf[control] === 0) return;
    const [middle, half] = [coordinates.middle[control], coordinates.half[control]];
    const slope = (change(box.high[control], middle) - change(box.low[control], middle)) / 2;
    let low = Infinity;
    let high = -Infinity;
    let largest = 0;
    for (let position = box.low[control]; position <= box.high[control]; position++) {
      const value = change(position, middle);
      const offChord = value - (slope * (position - middle)) / half;
      low = Math.min(low, offChord);
      high = Math.max(high, offChord);
      largest = Math.max(largest, Math.abs(value));
    }
    const re = gain.re * ranges[at + MIDDLE_RE] - gain.im * ranges[at + MIDDLE_IM];
    const im = gain.re * ranges[at + MIDDLE_IM] + gain.im * ranges[at + MIDDLE_RE];
    feed(this.output, (re * (low + high)) / 2, (im * (low + high)) / 2, fed, width);
    feed(this.output, re * slope, im * slope, fed, width, columnOf[control]);
    const size = norm(re, im);
    const reach = largest * norm(gain.re, gain.im);
    remainder.re = size > 0 ? re / size : 1;
    remainder.im = size > 0 ? im / size : 0;
    remainder.along = reach * ranges[at + ALONG] + (size * (high - low)) / 2;
    remainder.across = reach * ranges[at + ACROSS];
    // A rectangle around zero has lost its direction, so it stands for the disc that holds it.
    if (size === 0) remainder.along = remainder.across = norm(remainder.along, remainder.across);
    this.radius = norm(remainder.along, remainder.across);
  }

  /** Keeps the smaller of the two rectangles. */
  narrow(ranges: Float64Array, at: number, { re, im, size, along, across, error }: Extent): boolean {
    if (!(along + across + 2 * error < ranges[at + ALONG] + ranges[at + ACROSS])) return true;
    ranges[at + MIDDLE_RE] = size * re;
    ranges[at + MIDDLE_IM] = size * im;
    ranges[at + ALONG] = along + error;
    ranges[at + ACROSS] = across + error;
    return true;
  }
}

export function controlTermsOf(circuit: Circuit, channels: Channels): ControlTerm[] {
  const ofCapacitors = circuit.admittances.flatMap((admittance) => {
    if (admittance.control < 0) return [];
    const voltage = channels.between(admittance);
    const gain = complex(0, admittance.value.im);
    return new ControlTerm(admittance.control, voltage, voltage, (position, middle) => position - middle, gain);
  });
  const ofTaps = circuit.links.flatMap((link) => {
    const control = link.control < 0 ? undefined : circuit.controls[link.control];
    return control?.kind === 'tap' ? tapTermsOf(link, control, channels) : [];
  });
  return [...ofTaps, ...ofCapacitors];
}

/** The voltage of a port behind its tap. The link's own equation gives it from the other end, which has no tap. */
export function portVoltage(link: Link, end: number, coil: number, channels: Channels): Probe {
  const { ports, impedance, firstCurrent } = link;
  const port = ports[end][coil];
  if (port.exponent === 0 || link.control < 0) return channels.between(port, port.scale);
  const sign = end === 0 ? 1 : -1;
  const drops = ports[end].flatMap((_, j) => {
    const { re, im } = impedance[coil * ports[end].length + j];
    return scaledProbe(channels.unknown(firstCurrent + j, sign), re, im);
  });
  return [...channels.between(ports[1 - end][coil], ports[1 - end][coil].scale), ...drops];
}

function tapTermsOf(link: Link, { changer }: TapControl, channels: Channels): ControlTerm[] {
  const { ports, shunts, control, firstCurrent } = link;
  return [0, 1].flatMap((end) =>
    ports[end].flatMap((port, coil) => {
      if (port.exponent === 0) return [];
      const factor = (position: number): number =>
        port.exponent > 0 ? ratioAt(changer, position) : 1 / ratioAt(changer, position);
      const ofFactor: Change = (position, middle) => factor(position) - factor(middle);
      const sign = end === 0 ? 1 : -1;
      // The input is the voltage that the tap itself moves least: that on the side of the source.
      const isNear = end === link.nearEnd;
      const voltageOf = (i: number): Probe =>
        isNear ? channels.between(ports[end][i], ports[end][i].scale) : portVoltage(link, end, i, channels);
      const ofVoltage: Change = isNear ? ofFactor : (position, middle) => 1 - factor(middle) / factor(position);
      const ofShunt: Change = (position, middle) => (factor(position) + factor(middle)) * ofVoltage(position, middle);
      const order = ports[end].length;
      const terminals = channels.between(port, port.scale);
      const ofCore = (shunts[end] ?? []).slice(coil * order, (coil + 1) * order).flatMap((gain, other) => {
        return gain.re === 0 && gain.im === 0
          ? []
          : new ControlTerm(control, voltageOf(other), terminals, ofShunt, gain);
      });
      return [
        new ControlTerm(control, voltageOf(coil), channels.unknown(firstCurrent + coil, sign), ofVoltage),
        new ControlTerm(control, channels.unknown(firstCurrent + coil), scaledProbe(terminals, sign), ofFactor),
        ...ofCore,
      ];
    }),
  );
}
