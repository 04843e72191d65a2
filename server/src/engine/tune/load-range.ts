// A range of load as a horizon, for a feeder that has none.
import type { CapControl } from '../../network/devices/capcontrol.js';
import type { Feeder, Load, Profile } from '../../network/feeder.js';
import type { LoadLevel } from './result.js';

/** The levels are at most so many per cent apart, unless that makes more of them than this. */
const SPACING = 5;
const MOST_LEVELS = 41;

function generates({ pKw, holds }: Load): boolean {
  return pKw < 0 || holds !== undefined;
}

/** The load rises with the generation running. If there is any, the load then falls again without it. */
export function loadLevels(
  { loads, pvs, generators = [] }: Feeder,
  [low, high]: readonly [number, number],
): LoadLevel[] {
  const gaps = Math.min(MOST_LEVELS - 1, Math.ceil((high - low) / SPACING - 1e-9));
  const rising = Array.from({ length: gaps + 1 }, (_, k) =>
    Number((low + ((high - low) * k) / (gaps || 1)).toFixed(6)),
  );
  const falling = pvs.length + generators.length > 0 || loads.some(generates) ? rising.toReversed() : [];
  return [
    ...rising.map((percent) => ({ percent, generation: true })),
    ...falling.map((percent) => ({ percent, generation: false })),
  ];
}

export function overLevels(feeder: Feeder, levels: readonly LoadLevel[]): Feeder {
  const stated = new Map<string | undefined, number>(feeder.profiles.map(({ name, values }) => [name, values[0]]));
  const profiles = new Map<string, Profile>();
  const profileFor = (own: string | undefined, isGeneration: boolean): string => {
    const scale = stated.get(own) ?? 1;
    const name = `${isGeneration ? 'generation' : 'load'} ${scale}`;
    const values = levels.map(({ percent, generation }) => scale * (isGeneration ? Number(generation) : percent / 100));
    profiles.set(name, { name, values });
    return name;
  };
  const timed = new Set(feeder.capControls?.flatMap(({ mode, device }) => (mode === 'time' ? [device] : [])));
  return {
    ...feeder,
    horizon: { periods: levels.length, hours: 1 / levels.length },
    loads: feeder.loads.map((load) => ({ ...load, profile: profileFor(load.profile, generates(load)) })),
    pvs: feeder.pvs.map((pv) => ({ ...pv, profile: profileFor(pv.profile, true) })),
    generators: feeder.generators?.map((plant) => ({ ...plant, profile: profileFor(plant.profile, true) })),
    profiles: [...profiles.values()],
    // Energy cannot be carried from one level to another.
    batteries: feeder.batteries.map((battery) => ({ ...battery, fixed: true })),
    capacitors: feeder.capacitors.map((bank) => (timed.has(bank.name) ? { ...bank, fixed: true } : bank)),
    capControls: feeder.capControls?.map((control) => (control.mode === 'time' ? atAnyHour(control) : control)),
  };
}

/** A level has no time of day, so a bank on a clock may be in or out wherever its voltage override lets it. */
function atAnyHour({ overrideVolts = [0, Infinity], ...control }: CapControl): CapControl {
  return { ...control, mode: 'voltage', on: overrideVolts[0], off: overrideVolts[1] };
}
