// Where each control's instruments stand, and what they read at 1 pu. The reader's checks and the simulator both go by this.
import { coilKv, coilsOf, legsOf, NEUTRAL, type Leg } from './coils.js';
import type { CapControl } from './devices/capcontrol.js';
import type { BranchEnd } from './devices/parts/control.js';
import type { RegControl } from './devices/regcontrol.js';
import type { Branch, Capacitor } from './feeder.js';
import type { Network } from './network.js';
import type { System } from './phases.js';
import type { SuppliedBus } from './supply.js';
import type { ReachedBus } from './topology.js';

export type Controls = Pick<Network, 'regControls' | 'capControls' | 'invControls'>;

/** A bus as an instrument sees it. */
export type SensedBus = Pick<ReachedBus, 'name' | 'baseKv' | 'phases' | 'branch'> &
  Partial<Pick<SuppliedBus, 'split' | 'ungrounded'>>;

/** The one leg of a feeder that is not unbalanced. */
const ONLY_LEG: Leg = `a${NEUTRAL}`;

export function hasControls({ regControls = [], capControls = [], invControls = [] }: Controls): boolean {
  return regControls.length + capControls.length + invControls.length > 0;
}

/** The volts across a leg at 1 pu. */
export function nominalVolts(
  system: System,
  { baseKv, split }: Pick<SensedBus, 'baseKv' | 'split'>,
  leg: Leg = ONLY_LEG,
): number {
  const toNeutral = (1000 * baseKv) / (system === 'single-phase' ? 1 : Math.sqrt(3));
  return leg.includes(NEUTRAL) ? toNeutral : toNeutral * (split ? 2 : Math.sqrt(3));
}

export function legsAt(system: System, branch: Branch, end: BranchEnd): Leg[] {
  return system === 'unbalanced' ? (coilsOf(branch) ?? []).map((coil) => coil[end]) : [ONLY_LEG];
}

/** The index among `legs` of the one that begins at a phase, by default the first. -1 if there is none. */
export function legOn(legs: readonly Leg[], phase: string | undefined): number {
  if (phase === undefined || phase.length > 1) return 0;
  const index = legs.findIndex((leg) => leg[0] === phase);
  return index < 0 ? legs.findIndex((leg) => leg[1] === phase) : index;
}

/** The rated volts across the winding that a regulator senses. Each tap is a share of them. */
export function windingVolts(system: System, branch: Branch, end: BranchEnd, bus: SensedBus): number {
  if (branch.kind !== 'transformer') return nominalVolts(system, bus, legsAt(system, branch, end)[0]);
  if (system === 'unbalanced') return 1000 * coilKv(branch, end === 'from' ? 0 : 1);
  return nominalVolts(system, { baseKv: end === 'from' ? branch.primaryKv : branch.secondaryKv });
}

/** The leg that a regulator senses at its remote bus. */
export function remoteLeg(system: System, { busPhases, phase, end = 'to' }: RegControl, branch: Branch): Leg {
  if (busPhases !== undefined) return busPhases.padEnd(2, NEUTRAL);
  const legs = legsAt(system, branch, end);
  return legs[legOn(legs, phase)] ?? ONLY_LEG;
}

/** The legs whose voltages a capacitor's control reads at a bus: one, or all for a mean or an extreme. */
export function capacitorLegs(system: System, { phase }: CapControl, bank: Capacitor, bus: SensedBus): Leg[] {
  if (system !== 'unbalanced') return [ONLY_LEG];
  const { phases = 'abc' } = bus;
  const [between] = legsOf(bank.phases ?? phases, 'delta');
  const isAcross = bank.connection === 'delta' && [...between].every((own) => phases.includes(own));
  if (phase === undefined && isAcross) return [between];
  if (phase === undefined)
    return [([...(bank.phases ?? '')].find((own) => phases.includes(own)) ?? phases[0]) + NEUTRAL];
  return phase.length > 2 ? legsOf(phases) : [phase.padEnd(2, NEUTRAL)];
}

export function sensesVoltage({ mode, overrideVolts }: CapControl): boolean {
  return mode === 'voltage' || overrideVolts !== undefined;
}

export function sensesFlow({ mode }: CapControl): boolean {
  return mode !== 'voltage' && mode !== 'time';
}

/** `branch` is the one that the control names. */
export function capacitorBus({ bus, end = 'from' }: CapControl, bank: Capacitor, branch: Branch | undefined): string {
  return bus ?? branch?.[end] ?? bank.bus;
}
