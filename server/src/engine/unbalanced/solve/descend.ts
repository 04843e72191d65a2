// A sequence of MILPs, each linearised at an AC solution, within ranges that shrink. It finds good settings; it proves nothing.
import type { Setpoint } from '../flow/circuit.js';
import { Bundle } from './bundle.js';
import { linearize, type Lever, type Linearization } from './linearize.js';
import type { Proposal, Proposer } from './propose.js';
import type { TrustRegion } from './step-model.js';
import { isBetter, type Stretch, type Trial } from './stretch.js';

/** The ranges shrink by one row after each step that gains nothing. Past the last, only the inverters move. */
const LADDER = [
  { taps: Infinity, capacitors: Infinity },
  { taps: 8, capacitors: 3 },
  { taps: 4, capacitors: 1 },
  { taps: 2, capacitors: 1 },
  { taps: 1, capacitors: 1 },
];
const FROZEN = { taps: 0, capacitors: 0 };
/** Where a second descent begins, once the inverters have settled. */
const SECOND_RUNG = 2;
const MOST_STEPS = 60;
/** With inverters, the ranges shrink at only one in so many steps that gain nothing. */
const PATIENCE = 3;
/** An inverter's reach, as a share of its size. */
const REACH = { first: 0.5, second: 0.1, settled: 1e-3 };
/** A step that promises less than this share of the cost is not worth taking. */
const NEGLIGIBLE = 2e-6;
/** The share of the cost that a first step on a curved cost is expected to gain. */
const FIRST_GAIN = 0.05;
/** After a step that misses the limits by less than this, in pu, its correction aims as far inside them. */
const MOST_BACKOFF = 1e-3;
/** Inverters creep on for long. A descent ends once so many steps together gain less than this share of the cost. */
const STALL = { steps: 12, share: 2e-4 };

export interface Descent {
  proposer: Proposer;
  isWhole: boolean;
  /** Ends as soon as the limits hold. */
  anyWillDo: boolean;
  /** Once the limits hold, it ends when the count of work passes this. */
  lastWork: number;
  onStep: (center: Trial, region: TrustRegion, proposal: Proposal, seconds: number) => void;
}

export function descend(stretch: Stretch, start: Trial, descent: Descent): Trial {
  const bundle = new Bundle();
  const first = downTheLadder(stretch, start, { ...descent, bundle, rung: 0, reach: REACH.first });
  if (!stretch.hasContinuousControls || stretch.outset.controls.length === 0) return first;
  return downTheLadder(stretch, first, { ...descent, bundle, rung: SECOND_RUNG, reach: REACH.second });
}

function downTheLadder(
  stretch: Stretch,
  start: Trial,
  descent: Descent & { bundle: Bundle; rung: number; reach: number },
): Trial {
  const { bundle, isWhole, proposer } = descent;
  const reaches = new Reaches(descent.reach);
  const visited = new Set([keyOf(start.schedule)]);
  const linearizeAt = ({ schedule }: Trial): Linearization[] | undefined => {
    const around = schedule.map((setpoint, t) => linearize(stretch, t, setpoint));
    if (!around.every((linear) => linear !== undefined)) return undefined;
    if (stretch.isCurved) bundle.add(schedule, around);
    return around;
  };
  const known = new WeakMap<Trial, Linearization[] | undefined>();
  let [best, center, rung] = [start, start, descent.rung];
  const costs: number[] = [];
  let backoff = 0;
  let expectedGain = stretch.isCurved ? FIRST_GAIN * Math.abs(start.cost) : 0;
  for (let step = 0, failures = 0; step < MOST_STEPS && !(descent.anyWillDo && best.excess === 0); step++) {
    if (best.excess === 0 && stretch.effort.work > descent.lastWork) break;
    const began = stretch.effort.seconds;
    if (rung >= LADDER.length && (!stretch.hasContinuousControls || reaches.haveSettled)) break;
    const around = known.get(center) ?? linearizeAt(center);
    known.set(center, around);
    const region = { ...(LADDER[rung] ?? FROZEN), reachOf: reaches.of, isWhole, bundle, expectedGain, backoff };
    const proposal = around && proposer.propose(stretch, center, around, region);
    if (!proposal) break;
    descent.onStep(center, region, proposal, stretch.effort.seconds - began);
    if (stretch.isCurved) expectedGain = Math.abs(center.cost - proposal.cost);
    const trial = stretch.judge(proposal.schedule);
    const gains = isBetter(trial, best);
    const promisesNothing =
      center === best && best.excess === 0 && proposal.cost >= best.cost - NEGLIGIBLE * Math.abs(best.cost);
    if (gains) best = trial;
    if (promisesNothing) {
      // Only a MILP that ran out of nodes proposes a loss. A smaller one may do better.
      const wasCutShort = proposal.cost > best.cost + NEGLIGIBLE * Math.abs(best.cost) && rung < LADDER.length;
      if (!wasCutShort || !stretch.hasContinuousControls) break;
      rung++;
      continue;
    }
    if (stretch.hasContinuousControls)
      backoff = trial.excess > 0 && trial.excess < MOST_BACKOFF ? backoff + trial.excess : 0;
    if (best.excess === 0 && stretch.hasContinuousControls) costs.push(best.cost);
    if ((costs.at(-1 - STALL.steps) ?? Infinity) - best.cost < STALL.share * Math.abs(best.cost)) break;
    reaches.follow(around, proposal);

    const key = keyOf(trial.schedule);
    const isNew = !visited.has(key);
    visited.add(key);
    // Linearised there, the limit that it just breaks is known far better, so the next step corrects this one.
    const isWorthCorrecting = center === best && trial.excess < Infinity && trial.cost < best.cost;
    if (gains || (isWorthCorrecting && (isNew || stretch.hasContinuousControls))) {
      center = trial;
      continue;
    }
    center = best;
    if (best.excess === 0) backoff = 0;
    // The plane at a step that failed keeps the next from repeating it, with no need to shrink the ranges.
    const hasLearned = stretch.isCurved && trial.cost > best.cost && trial.excess < Infinity && linearizeAt(trial);
    if (hasLearned && ++failures % PATIENCE > 0) continue;
    rung++;
    reaches.halve();
  }
  return best;
}

function keyOf(schedule: readonly Setpoint[]): string {
  return schedule.map(({ positions }) => positions.join()).join();
}

/** How far each inverter's lever may go. It is halved when the lever turns back, since it has then passed its best. */
class Reaches {
  private readonly byLever = new Map<string, { reach: number; moved: number }>();
  private scale = 1;

  constructor(private readonly first: number) {}

  readonly of = (t: number, lever: Lever): number => this.scale * this.entry(t, lever).reach;

  get haveSettled(): boolean {
    return [...this.byLever.values()].every(({ reach }) => this.scale * reach < REACH.settled);
  }

  halve(): void {
    this.scale /= 2;
  }

  follow(around: readonly Linearization[], { units }: Proposal): void {
    around.forEach(({ levers }, t) =>
      levers.forEach((lever, n) => {
        if (lever.kind !== 'inverter') return;
        const [entry, moved] = [this.entry(t, lever), units[t][n]];
        if (moved * entry.moved < 0) entry.reach /= 2;
        else if (Math.abs(moved) > 0.99 * this.of(t, lever))
          entry.reach = Math.min(1.3 * entry.reach, this.first / this.scale);
        entry.moved = moved;
      }),
    );
  }

  private entry(t: number, { field, index }: Lever): { reach: number; moved: number } {
    const key = `${t} ${field} ${index}`;
    const entry = this.byLever.get(key) ?? { reach: this.first, moved: 0 };
    this.byLever.set(key, entry);
    return entry;
  }
}
