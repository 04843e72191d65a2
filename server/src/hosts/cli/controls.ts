import { tapChangerOf, type Feeder } from '../../network/feeder.js';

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
