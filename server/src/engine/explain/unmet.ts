// What the nearest settings of an unbalanced or meshed feeder break.
import type { DeviceState } from '../../diagnostics/limit-problem.js';
import type { Unmet } from '../../diagnostics/limit-unmet.js';
import type { Breach } from '../../diagnostics/limit-violated.js';
import { tapChangerOf, type Branch, type Feeder } from '../../network/feeder.js';
import { voltageLimitsByBus } from '../../network/limits-by-bus.js';
import { hasLoops } from '../../network/loops.js';
import { nodeName } from '../../network/phases.js';
import { traceSupply, type Supply } from '../../network/supply.js';
import type { Period } from '../core/result.js';

/** A voltage this close to a limit would break it with one more tap. */
const A_TAP = 0.007;
const MOST_NAMED = 6;

export function unmetOf(feeder: Feeder, periods: readonly Period[], breach: Breach): Unmet {
  const { statement, period, worst } = breach;
  if (worst.kind !== 'voltage') return { statement, period, worst, regulators: [] };
  if (hasLoops(feeder)) return { statement, period, worst, regulators: fewChangers(feeder, periods[period]) };
  const supply = traceSupply(feeder);
  const changersOf = changersBefore(supply);
  const changers = changersOf(worst.bus, worst.phase ?? 'a');
  const regulators = changers.map((branch) => stateOf(branch, periods[period].taps[branch.name]));
  if (changers.length === 0) return { statement, period, worst, regulators };

  const sign = worst.voltagePu < worst.limitPu ? 1 : -1;
  let opposed: Unmet['opposed'];
  let leastRoom = A_TAP;
  for (const [bus, { lowPu, highPu }] of voltageLimitsByBus(feeder, supply.buses)) {
    for (const phase of supply.buses[supply.indexOf.get(bus) ?? 0].phases) {
      const voltagePu = periods[period].voltagesPu[nodeName(bus, phase)];
      const room = sign * ((sign > 0 ? highPu : lowPu) - voltagePu);
      if (!(room < leastRoom) || changersOf(bus, phase).at(-1) !== changers.at(-1)) continue;
      [opposed, leastRoom] = [{ bus, phase, voltagePu }, room];
    }
  }
  return { statement, period, worst, regulators, opposed };
}

/** Around a loop, a tap changer need not be on the way to a bus to move its voltage. So all are named, or none. */
function fewChangers({ branches }: Feeder, { taps }: Period): DeviceState[] {
  const changers = branches.filter(({ name }) => Object.hasOwn(taps, name));
  return changers.length > MOST_NAMED ? [] : changers.map((branch) => stateOf(branch, taps[branch.name]));
}

/** The tap changers between a phase of a bus and its source, from the source outward. */
function changersBefore({ buses, indexOf }: Supply): (bus: string, phase: string) => Branch[] {
  return (name, phase) => {
    const changers: Branch[] = [];
    for (let bus = buses[indexOf.get(name) ?? 0]; bus.parent >= 0; bus = buses[bus.parent]) {
      const feed = bus.feeds.find(({ phases = 'abc' }) => phases.includes(phase)) ?? bus.feeds[0];
      if (tapChangerOf(feed)) changers.push(feed);
      // Behind a service transformer, the legs are not the phases that feed it.
      if (feed.phases?.length === 1) phase = feed.phases;
    }
    return changers.reverse();
  };
}

function stateOf(element: Branch, position: number): DeviceState {
  const { low, high, fixed } = tapChangerOf(element) ?? {};
  const end = fixed ? 'fixed' : position === high ? 'top' : position === low ? 'bottom' : undefined;
  return { kind: 'tap', element, position, end };
}
