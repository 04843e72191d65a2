import type { Leg } from '../../network/coils.js';
import type { BranchEnd } from '../../network/devices/parts/control.js';
import type { Branch } from '../../network/feeder.js';
import type { SensedBus } from '../../network/sensing.js';
import { blankMeter, type BranchMeter, type Meters, type Voltmeter } from '../core/meters.js';

/**
 * Meters that show a list of numbers, which may come from a power flow or from a forecast. The same controls can then run
 * on either.
 */
export class Instruments implements Meters {
  /** What the meters show. */
  shown: Float64Array = new Float64Array(0);
  private count = 0;
  private readonly recorders: ((into: Float64Array) => void)[] = [];

  constructor(private readonly real: Meters) {}

  /** Reads the latest power flow into a new list, and shows that. */
  record(): Float64Array {
    const values = new Float64Array(this.count);
    for (const record of this.recorders) record(values);
    return (this.shown = values);
  }

  bus(name: string): SensedBus | undefined {
    return this.real.bus(name);
  }

  voltmeter(bus: string, leg: Leg): Voltmeter {
    const [read, at] = [this.real.voltmeter(bus, leg), this.count++];
    this.recorders.push((into) => (into[at] = read()));
    return () => this.shown[at];
  }

  branchMeter(branch: Branch, end: BranchEnd): BranchMeter | undefined {
    const real = this.real.branchMeter(branch, end);
    if (!real) return undefined;
    const [first, legs] = [this.count, real.volts.length];
    this.count += 2 + 3 * legs;
    this.recorders.push((into) => {
      real.read();
      into[first] = real.kw;
      into[first + 1] = real.kvar;
      for (let i = 0, at = first + 2; i < legs; i++) {
        into[at++] = real.volts[i];
        into[at++] = real.inPhaseAmps[i];
        into[at++] = real.leadingAmps[i];
      }
    });
    return blankMeter(legs, (meter) => {
      const { shown } = this;
      meter.kw = shown[first];
      meter.kvar = shown[first + 1];
      for (let i = 0, at = first + 2; i < legs; i++) {
        meter.volts[i] = shown[at++];
        meter.inPhaseAmps[i] = shown[at++];
        meter.leadingAmps[i] = shown[at++];
      }
    });
  }
}
