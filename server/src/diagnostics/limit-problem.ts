// Why limits cannot be met, and what would mend that, as data. Periods count from 0.
import type { Direction } from '../engine/core/exchanges.js';
import type {
  Branch,
  Capacitor,
  Element,
  GridLimit,
  Line,
  Located,
  Ltc,
  MoveLimit,
  Rating,
  VoltageLimit,
} from '../network/feeder.js';
import type { Hold } from '../network/study/hold.js';

/** One side of a voltage limit, in pu. */
export interface BandSide {
  kind: 'low' | 'high';
  limit: VoltageLimit;
  value: number;
}

/** The most that a branch may carry, or that may pass a source, in its own unit. */
export type FlowCap =
  | { kind: 'rating'; branch: Branch; unit: Rating['unit']; value: number }
  | { kind: 'exchange'; limit: GridLimit; direction: Direction; unit: GridLimit['unit']; value: number };

export type Requirement = BandSide | FlowCap;

export function isBand(requirement: Requirement): requirement is BandSide {
  return requirement.kind === 'low' || requirement.kind === 'high';
}

/** What a budget counts: a tap changer's steps, or a capacitor's. */
export type StepNoun = 'move' | 'switching';

export interface BusVoltage {
  bus: string;
  voltagePu: number;
}

/** A device at a real setting. `end` says that it can do no more for the bus, and why. */
export interface DeviceState {
  kind: 'tap' | 'capacitor' | 'inverter' | 'source';
  element: Element;
  position?: number;
  /** An inverter is at its `top` on its circle, and `limited` by a range of vars or a power factor. */
  end?: 'top' | 'bottom' | 'fixed' | 'limited';
}

/** What the power flow shows at the best setting. */
export type Cause =
  /** The nearest regulator is at the end of its range, or fixed. */
  | { kind: 'range' }
  | { kind: 'unregulated'; hasControls: boolean }
  | { kind: 'zone'; regulator: Element; other: BusVoltage; spreadPu: number; isRise: boolean }
  /** One more tap breaks another limit. `ratioFits` if a ratio between the two taps meets every limit. */
  | { kind: 'step'; regulator: Element; from: number; to: number; then: BusVoltage; ratioFits: boolean }
  /** At a control's next step the power flow has no solution, or takes `stray` out of the voltages that are sought. */
  | { kind: 'edge'; next: DeviceState; stray?: BusVoltage };

/** No setting meets a requirement. */
export interface Shortfall {
  kind: 'shortfall';
  requirement: Requirement;
  period: number;
  /** The worst bus, or a rated branch's far bus, at the best setting found, and the value there. */
  bus: string;
  reached: number;
  /** Proven out of reach while `held` hold: for that bus, or else for all the limit's buses at once. */
  bound: number;
  boundIsForBus: boolean;
  held: Requirement[];
  devices: DeviceState[];
  cause?: Cause;
  /** The most power that flows toward the source on the way to the bus, where that raises its voltage. */
  exported?: { branch: Branch; kw: number };
  /** The batteries that may not discharge, as there is no other period in which to recharge. */
  unableToGive?: Element[];
  /** The batteries that would pass the bound in this period, if they could store more. */
  tooSmall?: Element[];
}

/** Every period could do better alone, but the batteries cannot store enough for them all. */
export interface TooLittleEnergy {
  kind: 'storage';
  requirement: Requirement;
  /** No schedule meets this in every period while `held` hold. */
  bound: number;
  held: Requirement[];
  batteries: Element[];
  /** Where the need is greatest. */
  period?: number;
  bus?: string;
}

export interface Overload {
  kind: 'overload';
  period: number;
  /** Otherwise only the limits are proven out of reach, and no setting that carries the load was found. */
  isProven: boolean;
  /** A share of the load that is proven too much as well, and one that is carried, with its lowest bus. */
  tooMuch?: number;
  carried?: BusVoltage & { share: number };
  /** Set where no setting would do even without the loads. `worst` is then the bus furthest from 1 pu, at the present settings. */
  unloaded?: { worst?: BusVoltage };
  limit?: VoltageLimit;
}

export interface TooFewMoves {
  kind: 'moves';
  limit: MoveLimit;
  noun: StepNoun;
  /** Every smaller budget is proven too small. */
  needed: number;
  /** The devices that use the most of it, and whether the first needs them whatever the others do. */
  changers: Element[];
  isOwnNeed: boolean;
}

/** Proven, but nothing more could be shown. */
export interface Unexplained {
  kind: 'unexplained';
  requirement?: Requirement;
  period?: number;
  /** Without a requirement: the statements that cannot all be met. */
  suspects?: Located[];
  /** Set where their stored energy is proven to be the cause. */
  batteries?: Element[];
}

export type LimitProblem = Shortfall | TooLittleEnergy | Overload | TooFewMoves | Unexplained;

export type Change =
  | { kind: 'band'; element: VoltageLimit; lowPu: number; highPu: number }
  /** A new limit, on some of the buses of `element`. */
  | { kind: 'exception'; element: VoltageLimit; limit: VoltageLimit & { at: string[] } }
  /** A new statement, `allow existing violations`, for a problem that is shown on `element`. */
  | { kind: 'allow'; element: Located }
  /** A new limit on the buses that have none. `element` is the feeder's last limit, or its default one. */
  | { kind: 'limit'; element: Located; limit: VoltageLimit }
  /** New LTCs, side by side, that feed one `end` of a line from a new bus. */
  | { kind: 'regulator'; element: Line; end: 'from' | 'to'; units: Ltc[] }
  /** A new bank, for a problem that is shown on `element`. */
  | { kind: 'capacitor'; element: Located; capacitor: Capacitor }
  | { kind: 'rating'; element: Branch; rating: Rating }
  | { kind: 'taps'; element: Branch; low: number; high: number }
  | { kind: 'moves'; element: MoveLimit; moves: number; noun: StepNoun }
  | { kind: 'grid'; element: GridLimit; direction: Direction; value: number }
  /** Lets a device move. `holds` are the statements that hold it. */
  | { kind: 'unfix'; element: Element; holds?: Hold[] };

/** A problem with the ways to clear it, the smallest first. The engine has checked each. */
export interface Explained {
  problem: LimitProblem;
  remedies: Change[][];
  /** Time or work ran out, so that a remedy is missing or may go further than it must. */
  isCutShort?: boolean;
}
