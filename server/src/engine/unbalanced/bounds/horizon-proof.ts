// Proves each period of a horizon apart, within the work or the time that the solve has for it.
import { CLOSED_GAP_RESOLUTIONS } from '../../core/tolerances.js';
import type { Gap, Outcome } from '../../search/outcome.js';
import { sharePeriods } from '../../search/sharing.js';
import type { Allowance, Prover } from './prover.js';

/** In the units of `Effort`: a period's first allowance is about a second's, and the most for a horizon about two minutes'. */
const WORK = { first: 2e6, firstForAll: 2e7, withoutAnswer: 1e7, most: 4e7, mostForAll: 1.5e8 };
/** Under a time limit, periods that are still open are searched again with so many times the work. */
const GROWTH = 6;
/** The share of the time left that a proof may take. The rest is for the ties, or for the nearest settings. */
export const SHARE_OF_TIME = { withAnswer: 0.9, withoutAnswer: 0.5 };

export class HorizonProof {
  /** `work` is the most for all the periods together. By default a time limit decides, if there is one. */
  constructor(
    private readonly prover: Prover,
    private readonly work: number | undefined,
  ) {}

  /** Past this, one box takes too long to stop in time, and too much memory. */
  get isWithinReach(): boolean {
    return this.prover.leastWork <= WORK.mostForAll;
  }

  /** Whether the bound of the first so many periods says more than that a cost is not negative. */
  isOfUse(outcomes: readonly Outcome[]): boolean {
    const margin = outcomes.reduce((sum, { incumbent, bound }, t) => {
      const { cost = Infinity } = incumbent ?? {};
      return sum + bound - cost + Math.abs(cost) + CLOSED_GAP_RESOLUTIONS * this.prover.evaluator.costsAt(t).resolution;
    }, 0);
    return margin > 0;
  }

  async close(gap: Gap, known: readonly Outcome[]): Promise<Outcome[]> {
    const { evaluator, job: whole } = this.prover;
    const seeksAnswer = gap.gap === Infinity;
    const job = seeksAnswer
      ? whole.aside('Seeking a proof that the limits cannot be met', SHARE_OF_TIME.withoutAnswer)
      : whole.aside('Closing the gap', SHARE_OF_TIME.withAnswer);
    const prover = this.prover.during(job);
    let outcomes = [...known];
    const openPeriods = (): number[] => [...outcomes.keys()].filter((t) => !prover.isClosed(t, gap, outcomes[t]));
    const isTimed = job.effort.hasTimeLimit && this.work === undefined;
    let allowance = this.allowanceFor(seeksAnswer, openPeriods().length, isTimed);
    for (let open = openPeriods(); open.length > 0 && allowance; open = openPeriods()) {
      // One period shows whether the others are worth starting.
      const [pilot] = open;
      const aim = {
        ...gap,
        allowance: isTimed && open.length === 1 ? { ...allowance, most: Infinity, persists: true } : allowance,
      };
      const [before, workBefore] = [[...outcomes], job.effort.work];
      job.report('', 0);
      outcomes[pilot] = prover.provePeriod(pilot, aim, outcomes[pilot]);
      if (outcomes[pilot].bound === Infinity) break;
      const isWorthIt = seeksAnswer || prover.isClosed(pilot, gap, outcomes[pilot]) || this.isOfUse([outcomes[pilot]]);
      if (isWorthIt && open.length > 1) {
        const share = { problem: evaluator.problem, aim: { ...aim, skipped: pilot }, known: outcomes };
        outcomes = await sharePeriods(job, share, (t, each) => prover.provePeriod(t, share.aim, each));
      }
      const isStuck =
        job.effort.work - workBefore < allowance.most && open.every((t) => outcomes[t].bound === before[t].bound);
      const isOver =
        !isTimed || isStuck || job.effort.isInterrupted() || outcomes.some(({ bound }) => bound === Infinity);
      const most: number = GROWTH * allowance.most;
      allowance =
        isOver || aim.allowance.most === Infinity ? undefined : { first: allowance.first, most, persists: true };
    }
    whole.effort.work += job.effort.work;
    return outcomes;
  }

  /** Undefined where each period's share of the work is too little to get anywhere. */
  private allowanceFor(seeksAnswer: boolean, open: number, isTimed: boolean): Allowance | undefined {
    const least = this.prover.leastWork;
    const usual = seeksAnswer ? WORK.withoutAnswer : WORK.first;
    const first = Math.max(least, Math.min(usual, WORK.firstForAll / open));
    if (isTimed) return { first, most: first };
    const most = Math.min(WORK.most, (this.work ?? WORK.mostForAll) / open);
    return most < least ? undefined : { first: Math.min(first, most), most };
  }
}
