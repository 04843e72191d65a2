// What other work does, to compare with. Nothing here repairs an answer: the verdict tells the AC truth about it.
import { baselineUncoupled } from '../../../diagnostics/baseline-uncoupled.js';
import type { Plan } from '../../core/plan.js';
import { ROUNDERS } from '../../core/rounding.js';
import { hasLinks, linksOf, priceOfPeak } from '../../core/schedule.js';
import type { Setpoint } from '../../core/setpoint.js';
import { positionsByName } from '../../core/settings.js';
import { DEFAULT_ZETA, FREE_VOLTAGE, PUBLISHED_EPSILON } from '../../core/tolerances.js';
import { copyBox, wholeBox, type Box } from '../bounds/box.js';
import { formulatePeriod } from '../model/formulation.js';
import type { FlowRanges } from '../model/period.js';
import type { Snapshot } from '../snapshot.js';
import type { Engine } from './engine.js';
import { effectivePositions, seedPoint, setpointAt } from './relaxed-point.js';
import { runSbta } from './sbta.js';

const PUBLISHED_PRECISION = { gap: 1e-4, cones: 1e-5, nodes: 100 };
const CONTINUOUS_TOLERANCE = 1e-7;

interface Attempt {
  setpoint?: Setpoint;
  bound: number;
  continuousTaps?: Record<string, number>;
}

export async function solveByBaseline(engine: Engine, method: 'published' | 'rounding'): Promise<Plan> {
  const { tree, effort } = engine;
  const { periods } = tree.feeder.horizon;
  const { batteries } = linksOf(tree);
  const diagnostics = hasLinks(tree) ? [baselineUncoupled(tree.feeder, method)] : [];
  const attempts: Attempt[] = [];
  for (let t = 0; t < periods && !effort.isInterrupted(); t++) {
    engine.job.reportPeriod(t, periods);
    const snapshot = engine.snapshotAt(t);
    const box = wholeBox(snapshot);
    for (const g of batteries) box.power.fill(0, 4 * g, 4 * g + 2);
    const ranges = rangesWithoutLimits(engine, snapshot, box);
    const solve = method === 'published' ? asPublished : relaxedAndRounded;
    attempts.push(ranges ? await solve(engine, snapshot, box, ranges) : { bound: Infinity });
    if (!attempts[t].setpoint) break;
  }
  const schedule = attempts.flatMap(({ setpoint }) => setpoint ?? []);
  const isWhole = schedule.length === periods;
  const sum = attempts.reduce((total, attempt) => total + attempt.bound, 0);
  // With the batteries held at rest, the models are no longer relaxations of the problem. Nor do they count a peak, which may be negative.
  const isProven = batteries.length === 0 && ((isWhole && priceOfPeak(tree) === 0) || sum === Infinity);
  const continuousTaps = attempts.map((attempt) => attempt.continuousTaps).filter((taps) => taps !== undefined);
  return {
    schedule: isWhole ? schedule : undefined,
    bound: isProven ? sum : -Infinity,
    continuousTaps: continuousTaps.length === periods ? continuousTaps : undefined,
    diagnostics,
  };
}

/** Algorithm 1 as printed: no interval tightening, and only the voltage ranges shrink. */
async function asPublished(engine: Engine, snapshot: Snapshot, box: Box, ranges: FlowRanges): Promise<Attempt> {
  const { epsilon = PUBLISHED_EPSILON, zeta = DEFAULT_ZETA } = engine.job.options;
  const { iterates, bound } = await runSbta(
    engine,
    snapshot,
    { ...box, v: ranges.v },
    {
      epsilon,
      zeta,
      shrinksTaps: false,
      rangesOf: ({ v }) => ({ ...ranges, v }),
      precision: PUBLISHED_PRECISION,
    },
  );
  return { setpoint: iterates.at(-1), bound };
}

async function relaxedAndRounded(engine: Engine, snapshot: Snapshot, box: Box, ranges: FlowRanges): Promise<Attempt> {
  const relaxation = await engine.relaxation();
  const built = formulatePeriod(snapshot, box, ranges, { taps: 'continuous' });
  relaxation.start(built.model, seedPoint(snapshot, box, built, engine.workspace));
  const { values, bound } = relaxation.converge(CONTINUOUS_TOLERANCE);
  if (!values) return { bound };
  const positions = effectivePositions(snapshot.tree, built, values);
  const rounded = positions.map((position) => ROUNDERS[engine.job.options.rounding ?? 'nearest'](position));
  return {
    setpoint: setpointAt(snapshot, box, built, values, rounded),
    bound,
    continuousTaps: positionsByName(snapshot.tree, positions, 'tap'),
  };
}

/** The limits as they are written, and otherwise only what the feeder can do at all. Undefined if it cannot carry its load. */
function rangesWithoutLimits(
  { tree, workspace: { sweep } }: Engine,
  snapshot: Snapshot,
  box: Box,
): FlowRanges | undefined {
  const free = box.v.map((end, i) =>
    i % 2 ? Math.max(end, FREE_VOLTAGE.high ** 2) : Math.min(end, FREE_VOLTAGE.low ** 2),
  );
  if (sweep.tighten(snapshot, { ...copyBox(box), v: free }) === Infinity) return undefined;
  return { p: sweep.p, q: sweep.q, l: sweep.l, v: box.v.map((end, i) => (tree.limitAt[i >> 1] ? end : sweep.v[i])) };
}
