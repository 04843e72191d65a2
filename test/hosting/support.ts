import type { Feeder } from '../../server/src/network/feeder.js';
import { HOSTING } from '../../server/src/studies/hosting/study.js';
import type { HostingOptions, HostingResult } from '../../server/src/studies/hosting/types.js';
import { runStudy, type Host } from '../../server/src/studies/run-study.js';

export async function hostingOf(
  feeder: Feeder,
  options: HostingOptions = {},
  host: Partial<Host> = {},
): Promise<HostingResult> {
  const lent = { workerPoolOf: () => undefined, ...host };
  return (await runStudy(HOSTING, { feeder, diagnostics: [] }, options, lent)).result;
}

/** 10 kV behind 2 ohm. At V kV the far end gives V (V − 10) / 2 MW, so it reaches 1.05 pu at 2,625 kW. */
export const RESISTIVE = `source s base=10 kV
line L s -> far r=2 ohm x=0 ohm
limit voltage 0.95..1.05 pu
`;

/** The same behind a regulator, which holds the far end within 1.5 V of 120 V for as long as it has taps. */
export const REGULATED = `feeder "A regulated line"
source s base=10 kV
ltc T s -> r taps=-4..4 step=1 %
line L r -> mid r=1 ohm x=0 ohm
line M mid -> far r=1 ohm x=0 ohm
regcontrol T setpoint=120 V band=3 V bus=far
limit voltage 0.95..1.05 pu
`;

export const SUNNY = `${REGULATED}horizon periods=4 step=6 h
profile sun = [0, 0.5, 0.8, 0.1]
profile town = [0.2, 0.5, 0.1, 1]
load D at far p=1000 kW q=0 kvar profile=town
`;

export const ON_THE_GLOBE = `${REGULATED}bus s x=-122.41 y=37.77
bus mid x=-122.405 y=37.775
bus far x=-122.4 y=37.78
`;
