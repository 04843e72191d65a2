// Every solution of a box as a linear function of its settings and a bounded error: docs/theory/enclosure.md.
import { ratioAt } from '../../../network/feeder.js';
import { zeroedColumns } from '../../core/numbers.js';
import { ENCLOSURE_PADDING } from '../../core/tolerances.js';
import type { Admittance, Circuit } from '../flow/circuit.js';
import { Coordinates, type Box } from './box.js';
import { errorOf, read, type Channels, type Probe } from './channels.js';
import { norm } from './dense.js';
import { LinearSystem } from './linear-system.js';
import type { SettingLayout } from './setting-layout.js';
import { RANGE, type Extent, type Term } from './term.js';

/** The fields hold the model of the latest box. */
export class Enclosure {
  coordinates: Coordinates;
  /** The value at the box's middle and the slopes, of the latest probe measured: real parts, then imaginary parts. */
  readonly values: Float64Array;
  /** For each channel: the most by which the linear function errs, (12). */
  readonly errors: Float64Array;
  /** A linear function of the unknowns, for `slackOf`. */
  readonly functional: Float64Array;
  readonly system: LinearSystem;
  private unknowns: Float64Array = new Float64Array();
  private fed: Float64Array = new Float64Array();
  private readonly radii: Float64Array;
  private readonly gains: Float64Array;
  private readonly capacitors: Admittance[];
  private readonly extent: Extent = { re: 1, im: 0, size: 0, along: 0, across: 0, error: 0 };
  /** The part of the box that `measure` speaks of, by column. */
  private readonly offsets: Float64Array;
  private readonly reaches: Float64Array;

  constructor(
    readonly circuit: Circuit,
    channels: Channels,
    readonly terms: readonly Term[],
    readonly layout: SettingLayout,
  ) {
    const width = layout.count + 1;
    const { size } = (this.system = new LinearSystem(circuit, channels));
    this.coordinates = new Coordinates({ low: new Float64Array(), high: new Float64Array() });
    this.values = new Float64Array(2 * width);
    this.offsets = new Float64Array(width);
    this.reaches = new Float64Array(width);
    this.functional = new Float64Array(size);
    this.gains = new Float64Array(size);
    this.errors = new Float64Array(channels.count);
    this.radii = new Float64Array(channels.count);
    this.capacitors = circuit.admittances.filter(({ control }) => control >= 0);
  }

  /** The sum of the remainders' radii. */
  get looseness(): number {
    return this.terms.reduce((sum, { radius }) => sum + radius, 0);
  }

  /** Models the solutions in a box whose terms' inputs are within the ranges. False if that fails. */
  linearize(box: Box, ranges: Float64Array): boolean {
    const { system, radii, errors, terms } = this;
    const coordinates = (this.coordinates = new Coordinates(box));
    const { middle, width } = coordinates;
    this.setControls(middle);
    if (this.fed.length < system.size * width) [this.fed, this.unknowns] = zeroedColumns(2, system.size * width);
    const fed = this.fed.fill(0, 0, system.size * width);
    this.setSources();
    radii.fill(0);
    const into = { box, coordinates, system, fed, ranges };
    for (let j = 0; j < terms.length; j++) {
      const term = terms[j];
      term.linearize(into, RANGE * j);
      for (const { channel, re } of term.output) radii[channel] += Math.abs(re) * term.radius;
    }
    if (!system.factor()) return false;
    system.solve(fed, this.unknowns, width);
    system.boundErrors(radii, errors);
    let total = 0;
    for (let channel = 0; channel < errors.length; channel++) total += errors[channel] += ENCLOSURE_PADDING;
    for (let row = 0; row < system.size; row++) total += this.unknowns[row * width];
    this.focusOn(box);
    return Number.isFinite(total);
  }

  /** Makes the system that of the network alone, with the taps and capacitors at these positions. */
  setControls(positions: Float64Array): void {
    const { system } = this;
    system.clearSlopes();
    this.circuit.controls.forEach((control, c) => {
      if (control.kind === 'tap') system.ratios[c] = ratioAt(control.changer, positions[c]);
    });
    for (const capacitor of this.capacitors) {
      const susceptance = capacitor.value.im * positions[capacitor.control];
      system.addSlope(capacitor, 0, -susceptance, susceptance, 0);
    }
  }

  /** Leaves the probe's linear function in `values`. */
  read(probe: Probe): void {
    read(probe, this.unknowns, this.coordinates.width, this.values);
  }

  /** Where a probe's value lies, for the part of the box that was last narrowed to. The result is reused. */
  measure(probe: Probe): Extent {
    const { values, offsets, reaches, extent } = this;
    const { width } = this.coordinates;
    this.read(probe);
    let re = values[0];
    let im = values[width];
    for (let k = 1; k < width; k++) {
      re += offsets[k] * values[k];
      im += offsets[k] * values[width + k];
    }
    const size = (extent.size = norm(re, im));
    re = extent.re = size > 0 ? re / size : 1;
    im = extent.im = size > 0 ? im / size : 0;
    let along = 0;
    let across = 0;
    for (let k = 1; k < width; k++) {
      along += reaches[k] * Math.abs(re * values[k] + im * values[width + k]);
      across += reaches[k] * Math.abs(re * values[width + k] - im * values[k]);
    }
    extent.along = along;
    extent.across = across;
    extent.error = errorOf(probe, this.errors);
    return extent;
  }

  /** Cuts the ranges to what a part of the box allows, (15). False if that part has no solution. */
  narrow(part: Box, ranges: Float64Array): boolean {
    this.focusOn(part);
    return this.terms.every((term, j) => term.narrow(ranges, RANGE * j, this.measure(term.input)));
  }

  /**
   * The most by which the remainders can move `functional`, which is used up: (16). Each term's part in that, times
   * `weight`, is added to `shares`.
   */
  slackOf(shares: Float64Array, weight: number): number {
    const { functional, gains, terms } = this;
    let slack = 0;
    for (let row = 2; row < functional.length; row++) slack += ENCLOSURE_PADDING * Math.abs(functional[row]);
    this.system.solveTransposed(functional, gains);
    functional.fill(0);
    for (let j = 0; j < terms.length; j++) {
      const { output, remainder, radius } = terms[j];
      if (radius === 0) continue;
      let x = 0;
      let y = 0;
      for (const { plus, minus, re } of output) {
        x += re * (gains[2 * plus] - gains[2 * minus]);
        y += re * (gains[2 * plus + 1] - gains[2 * minus + 1]);
      }
      const { re, im, along, across } = remainder;
      const share = Math.min(
        radius * norm(x, y),
        along * Math.abs(x * re + y * im) + across * Math.abs(y * re - x * im),
      );
      slack += share;
      shares[j] += weight * share;
    }
    return slack;
  }

  private setSources(): void {
    const { unknowns } = this;
    const { emfs, links, adjustableSources } = this.circuit;
    const { middle, half, columnOf, width } = this.coordinates;
    const set = (node: number, column: number, scale: number): void => {
      unknowns[2 * node * width + column] = scale * emfs[node - 1].re;
      unknowns[(2 * node + 1) * width + column] = scale * emfs[node - 1].im;
    };
    unknowns.fill(0, 0, 2 * (emfs.length + 1) * width);
    for (let node = 1; node <= emfs.length; node++) set(node, 0, 1);
    adjustableSources.forEach(({ source, element }, i) => {
      const s = this.layout.firstVoltage + i;
      for (const { plus } of links[source].ports[0]) {
        set(plus, 0, middle[s] / element.voltagePu);
        if (columnOf[s] > 0) set(plus, columnOf[s], half[s] / element.voltagePu);
      }
    });
  }

  private focusOn({ low, high }: Box): void {
    const { free, middle, half } = this.coordinates;
    for (let k = 0; k < free.length; k++) {
      const s = free[k];
      this.offsets[k + 1] = ((low[s] + high[s]) / 2 - middle[s]) / half[s];
      this.reaches[k + 1] = (high[s] - low[s]) / 2 / half[s];
    }
  }
}
