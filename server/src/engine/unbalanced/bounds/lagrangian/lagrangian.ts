// A bound on a whole box that needs no enclosure, for feeders on which that is too wide: docs/theory/enclosure.md.
import { alwaysHeld } from '../../../core/inverters.js';
import { LIMIT_TOLERANCE, PHASE_LAGRANGIAN_PADDING } from '../../../core/tolerances.js';
import type { Box } from '../box.js';
import { feed } from '../channels.js';
import type { Gauge } from '../gauges.js';
import { LEAST, MOST } from '../leg-term.js';
import type { Question, Relaxation } from '../relaxation.js';
import { RANGE } from '../term.js';
import { ControlDevice, familiesOf } from './control-device.js';
import { squaredSize, valueOf, type Device, type Form, type OperatingPoint } from './form.js';
import { InverterDevice, Leg, LoadDevice } from './leg-devices.js';
import { minimumOf } from './minimum.js';

const MOST_PASSES = 40;
/** The passes end when the gains change by less than this share. */
const SETTLED = 1e-3;

/** The multiplier of a limit on the square of a gauge. It is negative for a low limit. */
export interface LimitMultiplier {
  gauge: Gauge;
  multiplier: number;
}

/**
 * For each kind of part: what its stiffness adds at the operating point, over its share of the losses' cost. More of it
 * makes the form convex sooner, and the bound lower. `current` is that through a tap.
 */
export type Stiffness = Record<'load' | 'inverter' | 'tap' | 'current' | 'other', number>;

/** What one pass over the devices, and one minimum, cost for each row of the system, in the units of `Effort`. */
const WORK = { pass: 0.5, minimum: 10 };

export class Lagrangian {
  /** What the latest form gains for each unit of each setting, as the power flow follows. */
  readonly slopes: Float64Array;
  private readonly legs: Leg[];
  private readonly controls: ControlDevice[];
  private readonly devices: Device[];
  private readonly ofCost: Omit<Form, 'feeds'>;
  /** About what the network's currents cost. */
  private readonly scale: number;
  private form?: Form;

  /** `ranges` must hold the legs' voltages of every solution in the box. `gains` are a first guess, and are kept up. */
  constructor(
    private readonly relaxation: Relaxation,
    private readonly question: Question,
    private readonly box: Box,
    ranges: Float64Array,
    private readonly point: OperatingPoint,
    private readonly gains: Float64Array,
  ) {
    const { enclosure, layout, gauges, flow } = relaxation;
    const { costs } = question;
    const { inverters } = flow.devices;
    this.slopes = new Float64Array(layout.count);
    this.legs = relaxation.legs.flatMap((term, j) => {
      const isIdle = [box.low, box.high].every(
        (ends) => term.ratedPower('p', ends) === 0 && term.ratedPower('q', ends) === 0,
      );
      return isIdle ? [] : new Leg(term, point, ranges[RANGE * j + LEAST], ranges[RANGE * j + MOST]);
    });
    this.controls = familiesOf(flow.devices, enclosure.system.channels)
      .filter(({ control }) => box.low[control] < box.high[control])
      .map((family) => new ControlDevice(family, point, box));
    const loads = this.legs.filter(({ term }) => term.leg.inverter < 0);
    const ofInverters = this.legs.filter(({ term }) => term.leg.inverter >= 0);
    this.devices = [
      ...loads.map((leg) => new LoadDevice(leg, point.settings, costs.demand)),
      ...inverters.map((inverter, g) => {
        const legs = ofInverters.filter(({ term }) => term.leg.inverter === g);
        const radius = alwaysHeld(inverter) || inverter.element.fixed ? Infinity : inverter.size;
        return new InverterDevice(legs, layout.firstPower + 2 * g, radius, box, costs.power[g] - costs.demand);
      }),
      ...this.controls,
    ];

    const weighted = (squares: Form['squares'], cost: number): Form['squares'] =>
      cost === 0 ? [] : squares.map(({ weight, probe }) => ({ weight: cost * weight, probe }));
    const ofLosses = weighted(gauges.losses, costs.losses + costs.demand);
    this.ofCost = { constant: costs.constant, squares: [...ofLosses, ...weighted(gauges.consumed, costs.demand)] };
    this.scale = ofLosses.reduce(
      (sum, { weight, probe }) => sum + weight * squaredSize(valueOf(probe, point.unknowns)),
      0,
    );
    // The deviation is convex in the squared voltage, and so above its tangent.
    for (const { probe, share } of costs.deviation > 0 ? gauges.voltages : []) {
      const squared = squaredSize(valueOf(probe, point.unknowns));
      this.ofCost.squares.push({ weight: 2 * costs.deviation * share * (squared - 1), probe });
      this.ofCost.constant += costs.deviation * share * (1 - squared * squared);
    }
  }

  stiffen(stiffness: Stiffness): void {
    const { legs, controls, box } = this;
    const powerOf = ({ term, power }: Leg): number => {
      const most = (part: 'p' | 'q'): number =>
        Math.max(...[box.low, box.high].map((ends) => Math.abs(term.ratedPower(part, ends))));
      return term.leg.inverter < 0 ? Math.sqrt(squaredSize(power)) : Math.hypot(most('p'), most('q'));
    };
    const perPower = this.scale / legs.reduce((sum, leg) => sum + powerOf(leg), 0);
    for (const leg of legs) {
      const share = leg.term.leg.inverter < 0 ? stiffness.load : stiffness.inverter;
      leg.stiffness = (share * perPower * squaredSize(leg.voltage)) / powerOf(leg);
    }
    for (const control of controls) {
      control.weights = control.powers.map(
        (power, j) =>
          stiffness[control.family.parts[j].follows === undefined ? control.family.kind : 'current'] *
          perPower *
          Math.max(power, 1e-6),
      );
    }
  }

  /** Chooses the devices' multipliers so that the form is stationary at the operating point. */
  settle(limits: readonly LimitMultiplier[]): void {
    const { gains, slopes, point } = this;
    const { enclosure } = this.relaxation;
    const { system, functional } = enclosure;
    const { low, high } = this.question.limits;
    enclosure.setControls(point.settings);
    this.form = undefined;
    if (!system.factor()) return;
    for (let pass = 0, change = Infinity; ; pass++) {
      const form: Form = { constant: this.ofCost.constant, squares: [...this.ofCost.squares], feeds: [] };
      for (const { gauge, multiplier } of limits) {
        const limit =
          multiplier > 0 ? high[gauge.reading] * (1 + LIMIT_TOLERANCE) : low[gauge.reading] * (1 - LIMIT_TOLERANCE);
        form.squares.push({ weight: multiplier, probe: gauge.probe });
        form.constant -= multiplier * limit * limit;
      }
      slopes.fill(0);
      for (const device of this.devices) device.addTo(form, gains, slopes);
      this.relaxation.spend(WORK.pass * system.size);
      this.form = form;
      if (pass === MOST_PASSES || !(change > SETTLED)) return;

      for (const { weight, probe } of form.squares) {
        const { re, im } = valueOf(probe, point.unknowns);
        feed(probe, 2 * weight * re, 2 * weight * im, functional);
      }
      for (const { price, value } of form.feeds) feed(price, 2 * value.re, 2 * value.im, functional);
      const before = gains.slice();
      system.solveTransposed(functional, gains);
      functional.fill(0);
      let [moved, size] = [0, 0];
      for (let row = 0; row < gains.length; row++) {
        moved += Math.abs(gains[row] - before[row]);
        size += Math.abs(gains[row]);
      }
      change = moved / size;
    }
  }

  /** The latest form's value at the operating point, which is its minimum if it has one. */
  get promise(): number {
    const { form, point } = this;
    if (!form) return -Infinity;
    let sum = form.constant;
    for (const { weight, probe } of form.squares) sum += weight * squaredSize(valueOf(probe, point.unknowns));
    for (const { stiffness, price, value } of form.feeds) {
      const { re, im } = valueOf(price, point.unknowns);
      sum += stiffness * squaredSize(value) + 2 * (value.re * re + value.im * im);
    }
    return sum;
  }

  /** No solution in the box costs less. */
  bound(): number {
    const { form, point } = this;
    const { enclosure, flow } = this.relaxation;
    if (!form) return -Infinity;
    enclosure.setControls(point.settings);
    this.relaxation.spend(WORK.minimum * enclosure.system.size);
    const least = minimumOf(form, flow.devices, enclosure.system);
    return least - PHASE_LAGRANGIAN_PADDING * (Math.abs(form.constant) + Math.abs(least - form.constant) + this.scale);
  }
}
