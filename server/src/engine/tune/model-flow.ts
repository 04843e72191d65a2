// A stand-in for the power flow, whose meters follow a linear model of each period. The controls' own rules run on it.
import type { Devices } from '../core/controls.js';
import { blankMeter, type BranchMeter, type Meters } from '../core/meters.js';
import type { NetworkFlow } from '../core/network-flow.js';
import type { Setpoint } from '../core/setpoint.js';
import type { PeriodModel } from './period-model.js';
import type { Station } from './stations.js';

/** It has meters only: no readings, totals or branch flows. */
export class ModelFlow implements NetworkFlow {
  readonly devices: Devices;
  readonly meters: Meters;
  readonly busCount = 0;
  readonly points = [];
  readonly ratedBranches = [];
  readonly readings = new Float64Array(0);
  readonly vars = new Float64Array(0);
  readonly freeVoltage = { low: 0, high: Infinity };
  readonly losses = NaN;
  readonly demand = NaN;
  readonly deviation = NaN;
  /** Those of the periods that may be solved. */
  models: ReadonlyMap<number, PeriodModel> = new Map();
  solves = 0;
  /** Each reads one or more channels of the true power flow. */
  private readonly instruments: (() => number[])[] = [];
  private channels = 0;
  private values: Float64Array = new Float64Array(0);
  private scratch = new Float64Array(0);

  constructor(
    real: NetworkFlow,
    private readonly stations: readonly Station[],
  ) {
    this.devices = real.devices;
    this.meters = {
      bus: (name) => real.meters.bus(name),
      voltmeter: (bus, leg) => {
        const volts = real.meters.voltmeter(bus, leg);
        const at = this.add(1, () => [volts()]);
        return () => this.values[at];
      },
      branchMeter: (branch, end) => {
        const meter = real.meters.branchMeter(branch, end);
        return meter && this.standInFor(meter);
      },
    };
  }

  /** Every channel, in the true power flow's latest solution. */
  record(): Float64Array {
    return Float64Array.from(this.instruments.flatMap((read) => read()));
  }

  /** Lets the meters read these channels. */
  show(values: Float64Array): void {
    this.values = values;
  }

  solve(period: number, { positions }: Setpoint): boolean {
    const model = this.models.get(period);
    if (!model) return false;
    const { stations, scratch } = this;
    const { center, channels, stepped } = model;
    scratch.set(channels);
    for (let j = 0; j < stations.length; j++) {
      const steps = positions[stations[j].index] - center[j];
      if (steps === 0) continue;
      const next = stepped[j];
      for (let c = 0; c < scratch.length; c++) scratch[c] += steps * (next[c] - channels[c]);
    }
    this.values = scratch;
    this.solves++;
    return true;
  }

  solveNearby(period: number, setpoint: Setpoint): boolean {
    return this.solve(period, setpoint);
  }

  branchFlows(): [] {
    return [];
  }

  private add(count: number, read: () => number[]): number {
    this.instruments.push(read);
    this.scratch = new Float64Array((this.channels += count));
    return this.channels - count;
  }

  private standInFor(real: BranchMeter): BranchMeter {
    const legs = real.volts.length;
    const at = this.add(2 + 3 * legs, () => {
      real.read();
      return [real.kw, real.kvar, ...real.volts, ...real.inPhaseAmps, ...real.leadingAmps];
    });
    return blankMeter(legs, (meter) => {
      const { values } = this;
      meter.kw = values[at];
      meter.kvar = values[at + 1];
      for (let leg = 0, c = at + 2; leg < legs; leg++, c++) {
        meter.volts[leg] = values[c];
        meter.inPhaseAmps[leg] = values[c + legs];
        meter.leadingAmps[leg] = values[c + 2 * legs];
      }
    });
  }
}
