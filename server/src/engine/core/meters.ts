// What a control senses of a power flow. Each meter reads the latest solution, in volts, amperes, kW and kvar.
import type { Leg } from '../../network/coils.js';
import type { BranchEnd } from '../../network/devices/parts/control.js';
import type { Branch } from '../../network/feeder.js';
import type { SensedBus } from '../../network/sensing.js';

export type Voltmeter = () => number;

/** One end of a branch. The fields hold what `read` found. */
export interface BranchMeter {
  /** Across each of the legs that `legsAt` lists. */
  readonly volts: Float64Array;
  /** The current into the branch at each leg's first terminal: in phase with the leg's voltage, and leading it. */
  readonly inPhaseAmps: Float64Array;
  readonly leadingAmps: Float64Array;
  /** Into the branch, over all its phases. */
  kw: number;
  kvar: number;
  read(): void;
}

export interface Meters {
  /** Undefined if it has no supply. */
  bus(name: string): SensedBus | undefined;
  /** The bus must have the leg's phases. */
  voltmeter(bus: string, leg: Leg): Voltmeter;
  /** Undefined if the branch is not in service. */
  branchMeter(branch: Branch, end: BranchEnd): BranchMeter | undefined;
}

export function blankMeter(legs: number, read: (meter: BranchMeter) => void): BranchMeter {
  const meter: BranchMeter = {
    volts: new Float64Array(legs),
    inPhaseAmps: new Float64Array(legs),
    leadingAmps: new Float64Array(legs),
    kw: 0,
    kvar: 0,
    read: () => read(meter),
  };
  return meter;
}
