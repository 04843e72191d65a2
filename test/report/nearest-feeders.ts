// Feeders that no setting brings within their limits, and results for them with chosen settings as the nearest.
import type { Settings, SolveResult } from '../../server/src/engine/core/result.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import type { Feeder } from '../../server/src/network/feeder.js';
import { digestResult } from '../../server/src/present/digest.js';
import type { Report } from '../../server/src/present/report.js';
import { feederOf } from './support.js';

/** One resistance, so V (V₀ − V) = P R. The top tap gives 7.344 kV, and the load needs more. */
export const FAR = `source s base=7.2 kV
ltc Reg s -> r taps=-2..2 step=1 %
line Long r -> far r=5 ohm x=0 ohm
load Farm at far p=1000 kW q=0 kvar
limit voltage 0.95..1.05 pu
`;

export function farVoltagePu(tap: number, share = 1): number {
  const sending = 7.2 * (1 + tap / 100);
  return (sending + Math.sqrt(sending ** 2 - 20 * share)) / 2 / 7.2;
}

/** Each service transformer feeds two houses over drops that are too long. The later ones carry more. */
export function streets(count: number): string {
  const services = Array.from({ length: count }, (_, i) => [
    `transformer X${i} pole -> v${i} size=100 kVA primary=7.2 kV secondary=0.4 kV r=1 % x=1 %`,
    ...['a', 'b'].flatMap((house) => [
      `line Drop${i}${house} v${i} -> h${i}${house} r=0.5 ohm x=0 ohm`,
      `load H${i}${house} at h${i}${house} p=${25 + (10 * i) / count} kW q=0 kvar`,
    ]),
  ]);
  return `source s base=7.2 kV
ltc Reg s -> r taps=-2..2 step=1 %
line First r -> mid r=0.001 ohm x=0 ohm rating=10 kVA
line Second mid -> pole r=0.001 ohm x=0 ohm rating=20 kVA
${services.flat().join('\n')}
limit voltage 0.95..1.05 pu at loads
`;
}

export function withNearest(feeder: Feeder, settings: Settings): SolveResult {
  const [periods, today] = [settings, {}].map((each) =>
    runFlow(feeder, each).periods.map(({ branches, ...period }) => period),
  );
  const [objective, before] = [periods, today].map((all) => all.reduce((sum, { lossesKw }) => sum + lossesKw, 0));
  return {
    ...{ status: 'infeasible', proof: 'bound', method: 'search', objective: null, bound: null, gap: null },
    ...{ seconds: 0.1, iterations: [], periods: [], diagnostics: [] },
    nearest: { periods, objective },
    present: { objective: before, lossesKwh: before, meetsLimits: false },
  };
}

export function nearestReport(text: string): Report {
  const feeder = feederOf(text);
  const result = digestResult(withNearest(feeder, { taps: { Reg: 2 } }), feeder);
  return { study: 'solve', name: 'test.feeder', feeder, result };
}
