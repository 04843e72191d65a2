// A margin is a narrower band in place of each voltage limit, and so an ordinary solve of another feeder.
import type { Feeder, VoltageLimit } from '../../network/feeder.js';

export function withMargin(feeder: Feeder, pu: number): Feeder {
  const narrowed = (limit: VoltageLimit): VoltageLimit => ({
    ...limit,
    lowPu: limit.lowPu + pu,
    highPu: limit.highPu - pu,
  });
  return { ...feeder, voltageLimits: feeder.voltageLimits.map(narrowed) };
}

/** A limit of which the margin would leave nothing. */
export function limitClosedBy({ voltageLimits }: Feeder, pu: number): VoltageLimit | undefined {
  return voltageLimits.find(({ lowPu, highPu }) => lowPu + pu >= highPu - pu);
}
