// The whole horizon as one model, for other solvers.
import type { Feeder } from '../../../network/feeder.js';
import { priceOfPeak } from '../../core/schedule.js';
import { addPeak, couplePeriods } from '../../lp/coupling.js';
import type { HorizonModel, ModelKind } from '../../lp/horizon-model.js';
import { emptyModel, type Term } from '../../lp/model.js';
import { wholeBox, type Box, type Ranges } from '../bounds/box.js';
import { Sweep } from '../bounds/sweep.js';
import { balancedEvaluator, snapshotOf, type Snapshot } from '../snapshot.js';
import { demandTerms } from './branch-flow.js';
import { formulatePeriod } from './formulation.js';
import type { FlowRanges } from './period.js';

/** Swept voltages are rounded outward to a multiple of this, in pu: a range near zero width troubles solvers. */
const VOLTAGE_GRID = 0.001;
/** Solvers take a range much narrower than this, in pu, for one value, and then find the model infeasible. */
const LEAST_WIDTH = 1e-6;
/** Stands for no bound. Infinity would give NaN on a branch without impedance. */
const UNBOUNDED = 1e30;

/** Every schedule that meets the limits under AC power flow satisfies this model, at the same objective. */
export function formulateHorizon(feeder: Feeder, kind: ModelKind): HorizonModel {
  const evaluator = balancedEvaluator(feeder);
  const tree = evaluator.flow.devices;
  const [model, sweep] = [emptyModel(), new Sweep(tree)];
  const infeasiblePeriods: number[] = [];
  const demands: { terms: Term[]; constant: number }[] = [];
  const periods = Array.from({ length: feeder.horizon.periods }, (_, period) => {
    const snapshot = snapshotOf(evaluator, period);
    const box = wholeBox(snapshot);
    // The sweep gets a box of its own, so that no position is ruled out on the solver's behalf.
    const isEmpty = sweep.tighten(snapshot, wholeBox(snapshot)) === Infinity;
    if (isEmpty) infeasiblePeriods.push(period);
    const ranges = isEmpty ? statedRanges(box) : impliedRanges(snapshot, box, sweep);
    const taps = kind === 'exact' ? 'exact' : 'envelopes';
    const { at } = formulatePeriod(snapshot, box, ranges, { taps }, model);
    demands.push({ terms: demandTerms({ snapshot, at }), constant: 0 });
    return { position: at.position, pGiven: at.pGiven, qGiven: at.qGiven, source: at.source };
  });
  couplePeriods(model, tree, periods, { oneWay: true });
  if (priceOfPeak(tree) > 0) addPeak(model, priceOfPeak(tree), demands);
  const names = [...tree.names, ...tree.spans.map(({ branch }) => branch.name)];
  return { devices: tree, names, kind, model, periods, infeasiblePeriods };
}

function statedRanges({ v }: Box): FlowRanges {
  const from = (low: number): Float64Array => v.map((_, end) => (end % 2 ? UNBOUNDED : low));
  return { v, p: from(-UNBOUNDED), q: from(-UNBOUNDED), l: from(0) };
}

/**
 * A bus keeps its limits as its bounds. The swept range takes their place only where there are none, and under a
 * constant-current load, whose secant is as good as its range is narrow.
 */
function impliedRanges({ tree, pCurrent, qCurrent }: Snapshot, box: Box, { v: swept, p, q, l }: Sweep): FlowRanges {
  const v = box.v.slice();
  const onGrid = (squared: number, round: (x: number) => number): number =>
    (round(Math.sqrt(squared) / VOLTAGE_GRID) * VOLTAGE_GRID) ** 2;
  for (let j = 0; j < tree.size; j++) {
    if (tree.limitAt[j] && pCurrent[j] === 0 && qCurrent[j] === 0) continue;
    v[2 * j] = Math.max(v[2 * j], onGrid(swept[2 * j], Math.floor));
    v[2 * j + 1] = Math.min(v[2 * j + 1], onGrid(swept[2 * j + 1], Math.ceil));
  }
  return { v, p: widened(p), q: widened(q), l: widened(l) };
}

/** Only upward: a current's lower end is what keeps a tiny loss from vanishing in a solver's tolerance. */
function widened(ranges: Ranges): Ranges {
  return ranges.map((value, end) => {
    const size = Math.max(Math.abs(value), Math.abs(ranges[end ^ 1]));
    return end % 2 && size > 0 && size < LEAST_WIDTH ? value + LEAST_WIDTH : value;
  });
}
