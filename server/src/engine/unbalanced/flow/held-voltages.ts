// The vars of generators that hold a voltage, as further unknowns of the power flow's iteration.
import { heldAt } from '../../core/inverters.js';
import type { Circuit, Holder } from './circuit.js';
import type { LinearNetwork } from './linear-network.js';

/** In pu. Beside an ideal source the vars move no voltage, and run to the end of their range. */
const LEAST_REACTANCE = 1e-6;

/**
 * Each unknown is the voltage drop that a holder's vars cause, so it is on the scale of the legs' voltages. It follows
 * those in the iteration's arrays.
 */
export class HeldVoltages {
  private reactances: number[] = [];
  private readonly first: number;
  /** By holder, the vars that each leg must draw, where a setpoint gives those in place of a voltage. */
  private given: (number | undefined)[] = [];

  constructor(
    private readonly circuit: Circuit,
    private readonly network: LinearNetwork,
  ) {
    this.first = 2 * circuit.legs.length;
  }

  /** `q` has the setpoint's vars for each inverter. */
  take(q: Float64Array): void {
    const { holders, inverters } = this.circuit;
    this.given = holders.map(({ inverter: g, legs }) =>
      g < 0 || heldAt(inverters[g], q[g]) ? undefined : -q[g] / legs.length,
    );
  }

  /** Measures what a unit of vars does to each holder's voltage. `found` has the voltages without load. */
  start(found: Float64Array): void {
    const { network, circuit } = this;
    const { drawn, unknowns } = network;
    found.fill(0, this.first);
    this.reactances = circuit.holders.map((holder) => {
      drawn.fill(0);
      for (const l of holder.legs) {
        const { plus, minus } = circuit.legs[l];
        const [re, im] = [found[2 * l], found[2 * l + 1]];
        [im, -re].forEach((part, i) => {
          drawn[2 * plus + i] += part / (re * re + im * im);
          drawn[2 * minus + i] -= part / (re * re + im * im);
        });
      }
      network.solve();
      // The change along each leg's own voltage, which is linear in the current however large that is.
      const drop = this.meanOver(holder, (l) => {
        const { plus, minus } = circuit.legs[l];
        const along = (i: number): number => (unknowns[2 * plus + i] - unknowns[2 * minus + i]) * found[2 * l + i];
        const size = Math.hypot(found[2 * l], found[2 * l + 1]);
        return size - (along(0) + along(1)) / size;
      });
      return Math.max(LEAST_REACTANCE, drop);
    });
  }

  drawVars(tried: Float64Array, powers: Float64Array): void {
    this.circuit.holders.forEach(({ legs }, h) => {
      for (const l of legs) powers[2 * l + 1] = this.given[h] ?? tried[this.first + h] / this.reactances[h];
    });
  }

  /** Works out the next drops from the voltages found. Returns the largest change. */
  respond(tried: Float64Array, found: Float64Array): number {
    return this.circuit.holders.reduce((error, holder, h) => {
      const [at, reactance] = [this.first + h, this.reactances[h]];
      const excess = this.meanOver(holder, (l) => Math.hypot(found[2 * l], found[2 * l + 1])) - holder.target;
      const [low, high] = [this.given[h] ?? holder.low, this.given[h] ?? holder.high];
      found[at] = Math.max(low * reactance, Math.min(high * reactance, tried[at] + excess));
      return Math.max(error, Math.abs(found[at] - tried[at]));
    }, 0);
  }

  private meanOver({ legs }: Holder, voltageOf: (leg: number) => number): number {
    return legs.reduce((sum, l) => sum + voltageOf(l) / this.circuit.legs[l].rated, 0) / legs.length;
  }
}
