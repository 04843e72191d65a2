import { invertersOf, isDispatchable } from '../engine/core/inverters.js';
import { tapChangerOf, type Feeder } from '../network/feeder.js';
import type { Settings } from '../engine/core/result.js';

/** A device that has whole positions. */
export interface Control {
  /** The field of a period that holds its position. */
  kind: 'taps' | 'capacitors';
  name: string;
  where: string;
  low: number;
  high: number;
  present: number;
  fixed?: boolean;
}

export function controlsOf(feeder: Feeder): Control[] {
  const taps = feeder.branches.flatMap((branch): Control[] => {
    const changer = tapChangerOf(branch);
    if (!changer) return [];
    const { low, high, tap, fixed } = changer;
    return [
      { kind: 'taps', name: branch.name, where: `${branch.from} -> ${branch.to}`, low, high, present: tap, fixed },
    ];
  });
  const capacitors = feeder.capacitors.map(({ name, bus, steps, on, fixed }): Control => ({
    kind: 'capacitors',
    name,
    where: bus,
    low: 0,
    high: steps,
    present: on,
    fixed,
  }));
  return [...taps, ...capacitors];
}

type Positioned = Pick<Control, 'kind' | 'name' | 'present'>;

export function positionOf({ kind, name, present }: Positioned, settings: Settings | undefined): number {
  const positions = settings?.[kind];
  return positions && Object.hasOwn(positions, name) ? positions[name] : present;
}

/** The steps that a control makes over the periods, from its present position. */
export function movesOf(control: Positioned, periods: readonly Settings[]): number {
  return periods.reduce(
    (sum, now, t) => sum + Math.abs(positionOf(control, now) - positionOf(control, periods[t - 1])),
    0,
  );
}

export function hasAnythingToSet(feeder: Feeder): boolean {
  const { branches, capacitors, sources } = feeder;
  const changers = branches.flatMap((branch) => (!branch.open && tapChangerOf(branch)) || []);
  return (
    [...changers, ...capacitors].some(({ fixed }) => !fixed) ||
    sources.some(({ voltageRange }) => voltageRange) ||
    invertersOf(feeder, 1).some(isDispatchable)
  );
}
