// A feeder and its study as plain data, in engineering units. It survives JSON and structured cloning.
// Powers are three-phase totals and voltages line to line, unless the system is single-phase.
// The fields that come from phases.ts are for unbalanced feeders only.
import type { Place } from './place.js';
import type {
  Conductor,
  DevicePhases,
  LinePhases,
  LoadBehaviour,
  LtcPhases,
  SourcePhases,
  TransformerPhases,
} from './phases.js';

export interface Feeder {
  title?: string;
  system: 'balanced' | 'single-phase' | 'unbalanced';
  sources: Source[];
  /** Only the buses that have a `bus` statement. A bus exists once a source or a branch names it. */
  buses: Bus[];
  /** Unbalanced feeders only: a balanced line holds its conductor's values itself. */
  conductors?: Conductor[];
  branches: Branch[];
  loads: Load[];
  shunts: Shunt[];
  capacitors: Capacitor[];
  pvs: Pv[];
  batteries: Battery[];
  profiles: Profile[];
  horizon: Horizon;
  /** In the order written. The reader adds the default limit to a file that has none. */
  voltageLimits: VoltageLimit[];
  moveLimits: MoveLimit[];
  objective: Objective;
}

export interface Located {
  /** The whole statement. Absent where the feeder did not come from text. */
  place?: Place;
}

export interface Element extends Located {
  name: string;
}

export interface Source extends Located, SourcePhases {
  bus: string;
  baseKv: number;
  /** Behind the impedance, if there is one. */
  voltagePu: number;
  rOhm?: number;
  xOhm?: number;
}

export interface Bus extends Element {
  x?: number;
  y?: number;
  /** Behind a transformer, where the bus's nominal voltage is not the winding's. */
  baseKv?: number;
}

/** A limit on the current through a branch's series impedance, or on the apparent power at both its ends. */
export interface Rating {
  value: number;
  unit: 'A' | 'kVA';
}

/** The ratio is 1 + step × (tap − neutral), and is positive at every position. */
export interface TapChanger {
  low: number;
  high: number;
  /** A fraction, not a percentage. It may be negative. */
  step: number;
  neutral: number;
  /** The present position. */
  tap: number;
  fixed?: boolean;
}

interface BranchEnds extends Element {
  from: string;
  to: string;
  open?: boolean;
  rating?: Rating;
}

export interface Line extends BranchEnds, LinePhases {
  kind: 'line';
  rOhm: number;
  xOhm: number;
  /** The whole line's charging and leakage; half stands at each end. */
  bSiemens?: number;
  gSiemens?: number;
  lengthKm?: number;
}

/** The ratio acts on the voltage of `from`; the impedance follows, toward `to`. */
export interface Ltc extends BranchEnds, LtcPhases {
  kind: 'ltc';
  rOhm: number;
  xOhm: number;
  tapChanger: TapChanger;
}

/** The primary is at `from`. The impedance stands on the side without the tap changer. */
export interface Transformer extends BranchEnds, TransformerPhases {
  kind: 'transformer';
  sizeKva: number;
  primaryKv: number;
  secondaryKv: number;
  /** Per unit on the transformer's own size. */
  rPu: number;
  xPu: number;
  /** Drawn at rated voltage, in the middle of the impedance. */
  ironKw?: number;
  magnetizingKvar?: number;
  /** Its ratio scales the rated voltage of the winding on `tapSide`. */
  tapChanger?: TapChanger;
  tapSide?: 'primary' | 'secondary';
}

export type Branch = Line | Ltc | Transformer;

export interface Device extends Element, DevicePhases {
  bus: string;
}

/** The shares of constant impedance, current and power. They sum to 1. */
export type Zip = [impedance: number, current: number, power: number];

export interface Load extends Device, LoadBehaviour {
  pKw: number;
  qKvar: number;
  zip: Zip;
  profile?: string;
}

/** A fixed admittance: what it draws at 1 pu. */
export interface Shunt extends Device {
  pKw: number;
  qKvar: number;
}

export interface Capacitor extends Device {
  /** With all steps in, at `ratedKv` or else at 1 pu. */
  qKvar: number;
  ratedKv?: number;
  steps: number;
  on: number;
  fixed?: boolean;
}

interface Inverter extends Device {
  sizeKva: number;
  /** The present setting. By default a PV gives all it can, a battery idles, and neither gives vars. */
  outputKw?: number;
  outputKvar?: number;
  fixed?: boolean;
}

export interface Pv extends Inverter {
  /** What the sun offers where the profile is 1. */
  pKw: number;
  profile?: string;
}

export interface Battery extends Inverter {
  energyKwh: number;
  /** Fractions, not percentages. The efficiency is one way. */
  soc: number;
  efficiency: number;
}

export interface Profile extends Element {
  values: number[];
}

export interface Horizon extends Located {
  periods: number;
  hours: number;
}

export interface VoltageLimit extends Located {
  lowPu: number;
  highPu: number;
  /** Named buses override `loads`, which overrides `all`. Among equals the later one holds. */
  at: 'all' | 'loads' | string[];
}

export interface MoveLimit extends Located {
  moves: number;
  /** Named tap changers override a limit on all of them. Among equals the later one holds. */
  on?: string[];
}

export const OBJECTIVE_TERMS = ['losses', 'demand', 'deviation', 'curtailment', 'moves'] as const;
export type ObjectiveTerm = (typeof OBJECTIVE_TERMS)[number];

export interface Objective extends Located {
  /** None is negative. */
  weights: Partial<Record<ObjectiveTerm, number>>;
}

export function ratioAt({ step, neutral }: Pick<TapChanger, 'step' | 'neutral'>, position: number): number {
  return 1 + step * (position - neutral);
}

export function tapChangerOf(branch: Branch): TapChanger | undefined {
  return branch.kind === 'line' ? undefined : branch.tapChanger;
}
