// A sequence of MILPs, each linearised at an AC solution, within ranges that shrink. It finds good settings; it proves nothing.
import type { Setpoint } from '../../unbalanced/circuit.js';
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
const MOST_STEPS = 80;
/** An inverter's reach, as a share of its size. */
const REACH = { first: 0.5, second: 0.1, settled: 1e-3 };
/** A step that promises less than this share of the cost is not worth taking. */
const NEGLIGIBLE = 2e-6;

export interface Descent {
  proposer: Proposer;
  isWhole: boolean;
  /** Ends as soon as the limits hold. */
  anyWillDo: boolean;
  onStep: (center: Trial, region: TrustRegion, proposal: Proposal, seconds: number) => void;
}

export function descend(stretch: Stretch, start: Trial, descent: Descent): Trial {
  const first = downTheLadder(stretch, start, descent, 0, REACH.first);
  if (!stretch.hasContinuousControls || stretch.outset.controls.length === 0) return first;
  return downTheLadder(stretch, first, descent, SECOND_RUNG, REACH.second);
}

function downTheLadder(stretch: Stretch, start: Trial, descent: Descent, rung: number, reach: number): Trial {
  const reaches = new Reaches(reach);
  const visited = new Set([keyOf(start.schedule)]);
  let [best, center] = [start, start];
  for (let step = 0; step < MOST_STEPS && !(descent.anyWillDo && best.excess === 0); step++) {
    const began = stretch.effort.seconds;
    const isFrozen = rung >= LADDER.length;
    if (isFrozen && (!stretch.hasContinuousControls || reaches.haveSettled)) break;
    const around = center.schedule.map((setpoint, t) => linearize(stretch, t, setpoint, !isFrozen));
    if (!around.every((linear) => linear !== undefined)) break;
    const region = { ...(LADDER[rung] ?? FROZEN), reachOf: reaches.of, isWhole: descent.isWhole };
    const proposal = descent.proposer.propose(stretch, center, around, region);
    if (!proposal) break;
    descent.onStep(center, region, proposal, stretch.effort.seconds - began);
    const trial = stretch.judge(proposal.schedule);
    const gains = isBetter(trial, best);
    const promisesNothing =
      center === best && best.excess === 0 && proposal.cost >= best.cost - NEGLIGIBLE * Math.abs(best.cost);
    if (gains) best = trial;
    if (promisesNothing) break;
    reaches.follow(around, proposal);

    const key = keyOf(trial.schedule);
    // Linearised there, the limit that it just breaks is known far better, so the next step corrects this one.
    const isWorthCorrecting = center === best && trial.excess < Infinity && trial.cost < best.cost;
    if (gains || (isWorthCorrecting && (!visited.has(key) || stretch.hasContinuousControls))) center = trial;
    else {
      center = best;
      rung++;
      reaches.halve();
    }
    visited.add(key);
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
