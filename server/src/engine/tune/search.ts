// The search for settings: annealing on the linear models and trials by AC power flow, in turn. Each trial renews the models.
import type { Job } from '../core/job.js';
import { Annealer, type Course, type Stage } from './anneal.js';
import { Changes, type Latitude } from './changes.js';
import type { Plant } from './plant.js';
import { Random } from './random.js';
import type { Setting } from './stations.js';
import { tryOut, type Trial } from './trial.js';

/** A longer horizon is searched on so many of its periods, and on those that then fail. */
const MODELLED = { all: 96, sample: 48, added: 8 };
/** Holding in the whole band is a smooth aim, so the search begins with it whatever it ends with. */
const OPENING: Stage[] = [
  { wholeBand: true, heat: 2, leniency: 3000, share: 0.2 },
  { wholeBand: true, heat: 1, leniency: 300, share: 0.3 },
];
const CLOSING = { heat: 0.5, leniency: 30, share: 0.5 };
const SECOND_TRY: Stage = { wholeBand: false, heat: 3, leniency: 300, share: 0.4 };
const REPAIR = { heat: 0.05, leniency: 10, share: 0.08, most: 6 };
const MOST_THOROUGH_TRIALS = 4;
const MOST_HARD_STARTS = 24;
/** After a wish to stop, the settings at hand get so many seconds for their trial. */
const GRACE_SECONDS = 1;
/** The share of the progress, and of a time limit, that is the annealing's. */
const ANNEALING_SHARE = 0.7;

export interface SearchRequest extends Latitude {
  wholeBand: boolean;
  prove: boolean;
  /** Periods that are likely to decide, such as those with the lowest and the highest voltage today. */
  hardPeriods: readonly number[];
}

/** Gives the period instead, if the first settings have no power flow there. Undefined if it is stopped before any trial. */
export function searchSettings(plant: Plant, job: Job, request: SearchRequest): Trial | number | undefined {
  return new Search(plant, job, request).run();
}

class Search implements Course {
  readonly weights = new Map<number, number>();
  readonly caution = new Map<number, number>();
  hardStarts: Course['hardStarts'] = [];
  private readonly random = new Random();
  private readonly changes: Changes;
  private trials: Trial[] = [];
  private wholeBand: boolean;
  private repairs = 0;
  private annealed = 0;
  private stoppedAt = Infinity;

  constructor(
    private readonly plant: Plant,
    private readonly job: Job,
    private readonly request: SearchRequest,
  ) {
    this.changes = new Changes(plant, request, this.random);
    this.wholeBand = request.wholeBand;
    const { periods } = plant.evaluator.devices.feeder.horizon;
    const count = periods <= MODELLED.all ? periods : MODELLED.sample;
    for (const period of request.hardPeriods) this.weights.set(period, 0);
    // One at random from each stretch, since an even stride could meet the same hour of every day.
    for (let k = 0; k < count; k++) {
      const [start, end] = [k, k + 1].map((edge) => Math.floor((edge * periods) / count));
      this.weights.set(start + Math.floor(this.random.next() * (end - start)), end - start);
    }
  }

  run(): Trial | number | undefined {
    const first = this.tryOut(this.changes.start, false);
    if (typeof first !== 'object') return first;
    this.changes.survey([...first.models.values()]);
    let latest = first;
    for (const stage of OPENING) latest = this.improve(latest, stage).trial;
    latest = this.improveAndRepair(latest, { ...CLOSING, wholeBand: this.wholeBand });
    if (this.best.excess > 0) {
      this.wholeBand = false;
      this.improveAndRepair(this.improve(latest, SECOND_TRY).trial, { ...CLOSING, share: 0.2, wholeBand: false });
    }
    for (let round = 1; ; round++) {
      const { best } = this;
      const thorough = best.isThorough || this.isStopped ? undefined : this.tryOut(best.settings, true);
      if (typeof thorough !== 'object') return best;
      this.trials = this.trials.filter((trial) => trial !== best);
      const isNews = thorough.failures.some(({ period }) => !best.models.has(period)) || best.excess === 0;
      if (thorough.excess === 0) return thorough;
      if (!isNews || round === MOST_THOROUGH_TRIALS) return this.bestOf(this.trials.filter((it) => it.isThorough));
      this.learnFrom(thorough);
      // The other trials have missed the same failures.
      this.trials = this.trials.filter((it) => it.isThorough || it.models.size === this.weights.size);
      const renewed = thorough.models.size < this.weights.size ? this.tryOut(thorough.settings, false) : thorough;
      if (typeof renewed === 'object') this.improveAndRepair(renewed, { ...REPAIR, wholeBand: this.wholeBand });
    }
  }

  private get isStopped(): boolean {
    return this.job.effort.isInterrupted();
  }

  /** The annealing leaves part of a time limit for the trial of the resting states. */
  private get mustYield(): boolean {
    const { seconds, secondsLeft } = this.job.effort;
    return this.isStopped || seconds > ANNEALING_SHARE * (seconds + secondsLeft);
  }

  private get best(): Trial {
    return this.bestOf(this.trials);
  }

  private bestOf(trials: readonly Trial[]): Trial {
    const lacksMargin = ({ resting }: Trial): number => Number(this.request.wholeBand && !resting.wholeBand);
    return trials.reduce((best, trial) => {
      const order = trial.excess - best.excess || lacksMargin(trial) - lacksMargin(best);
      return (order || trial.objective - best.objective) < 0 ? trial : best;
    });
  }

  /** Goes on for as long as the AC power flow refutes settings that hold on the models. */
  private improveAndRepair(from: Trial, stage: Stage): Trial {
    let { trial, isRefuted } = this.improve(from, stage);
    while (isRefuted && this.repairs++ < REPAIR.most + MOST_THOROUGH_TRIALS) {
      this.learnFrom(trial);
      ({ trial, isRefuted } = this.improve(trial, { ...REPAIR, wholeBand: stage.wholeBand }));
    }
    return trial;
  }

  private improve(from: Trial, stage: Stage): { trial: Trial; isRefuted: boolean } {
    const { plant, job } = this;
    const unchanged = { trial: from, isRefuted: false };
    if (this.mustYield || from.models.size === 0 || !plant.stations.some(({ isTuned }) => isTuned)) return unchanged;
    const { settings, holds } = new Annealer(plant, this.changes, this.random, from, this, stage).run((done) => {
      job.report('Searching for settings', ANNEALING_SHARE * Math.min(1, this.annealed + done * stage.share));
      return this.mustYield;
    });
    this.annealed += stage.share;
    const trial = this.tryOut(settings, false);
    if (typeof trial !== 'object') return unchanged;
    const fails = trial.excess > 0 || (stage.wholeBand && !trial.resting.wholeBand);
    return { trial, isRefuted: (holds && fails) || trial.hunts.some(({ from }) => from) };
  }

  private learnFrom({ failures, hunts }: Trial): void {
    const { weights, caution } = this;
    const periods = new Set([...hunts, ...failures].map(({ period }) => period));
    let added = 0;
    for (const period of periods) {
      if (weights.has(period)) caution.set(period, 1.5 * (caution.get(period) ?? 1));
      else if (added++ < MODELLED.added) weights.set(period, 0);
    }
    const starts = hunts.flatMap(({ period, from }) => (from ? { period, from } : []));
    this.hardStarts = [...starts, ...this.hardStarts].slice(0, MOST_HARD_STARTS);
  }

  private tryOut(settings: readonly Setting[], isThorough: boolean): Trial | number | undefined {
    const { job } = this;
    const shouldStop = (done: number): boolean => {
      if (isThorough) job.report('Trying the resting states', ANNEALING_SHARE + (1 - ANNEALING_SHARE) * done);
      if (!this.isStopped) return false;
      this.stoppedAt = Math.min(this.stoppedAt, job.effort.seconds);
      return isThorough || job.effort.seconds > this.stoppedAt + GRACE_SECONDS;
    };
    const periods = new Set(this.weights.keys());
    const trial = tryOut(this.plant, settings, { periods, isThorough, prove: this.request.prove, shouldStop });
    if (typeof trial !== 'object') return trial;
    this.trials.push(trial);
    this.changes.learnFrom(trial.hunts.flatMap(({ hunters }) => hunters));
    return trial;
  }
}
