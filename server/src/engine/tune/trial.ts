// Settings tried by AC power flow: the horizon as the controls run it, and the other states in which they can rest.
import { ControlRun, type Hunt } from '../controls/run.js';
import { overshootsOf, statedOnly, type Limits } from '../core/limits.js';
import { clamp } from '../core/numbers.js';
import { costOfMoves, costOfPeak } from '../core/schedule.js';
import { copySetpoint, type Setpoint } from '../core/setpoint.js';
import { linearize, steepest, type PeriodModel } from './period-model.js';
import type { Plant } from './plant.js';
import { RestSearch } from './rest-search.js';
import { restWays } from './rest-ways.js';
import type { RestingStates } from './result.js';
import type { Setting, Station } from './stations.js';

/**
 * What hunting in a period, and a step over a limit on moves, count as, in pu outside a voltage limit. Hunting outweighs any
 * excess, or the search would flee into it. An excess on the controls' own run
 * counts so many times more, since the other resting states only may come about.
 */
export const AS_EXCESS = { hunting: 100, move: 0.002, onTheRun: 3 };

/** The models are searched for states that miss resting by up to so many steps, since they are not exact. */
const SLACK_STEPS = { near: 0.06, none: 0 };
/** A limit is tried at its worst state if the model puts that within so many steps of breaking it. */
const NEAR_LIMIT_STEPS = 0.3;
/** In readings worked out: the most for every combination, and for the states that the models locate. */
const WORK = { every: 4e6, located: 5e6 };
/** In pu. The models are no finer. */
const MODEL_RESOLUTION = 2e-5;

/** The worst resting state of a period that breaks a limit. */
export interface Failure {
  period: number;
  setpoint: Setpoint;
  worst: number;
}

export interface Trial {
  settings: readonly Setting[];
  schedule: Setpoint[];
  objective: number;
  /** Each station's steps over the horizon. */
  steps: number[];
  /** The sum, over periods and limits, of the worst excess at rest, with hunting and moves over a limit. 0 if all holds. */
  excess: number;
  failures: Failure[];
  /** With the positions from which they began, unless those are the period before's. */
  hunts: (Hunt & { from?: Float64Array })[];
  resting: RestingStates;
  /** Those of the periods that were asked for. */
  models: Map<number, PeriodModel>;
  isThorough: boolean;
}

export interface TrialRequest {
  /** Those whose models are wanted. A trial that is not thorough seeks other resting states only in them. */
  periods: ReadonlySet<number>;
  isThorough: boolean;
  prove?: boolean;
  /** Told the share that is done. The trial is given up once it returns true. */
  shouldStop: (done: number) => boolean;
}

export function combinationsOf(stations: readonly Station[]): number {
  return stations.reduce((count, { device }) => count * (device.last - device.first + 1), 1);
}

/** Gives the period instead, if the controls reach a state without a power flow there. Undefined if it is stopped. */
export function tryOut(plant: Plant, settings: readonly Setting[], request: TrialRequest): Trial | number | undefined {
  return new Trier(plant, settings, request).run();
}

class Trier {
  private readonly trial: Trial;
  private readonly periods: number;
  private readonly triesEvery: boolean;
  private readonly atTaps: RestSearch;
  private readonly inBand: RestSearch;
  private flowsLeft: number;
  private lowest = Infinity;
  private highest = -Infinity;

  constructor(
    private readonly plant: Plant,
    settings: readonly Setting[],
    private readonly request: TrialRequest,
  ) {
    const { stations, flowWork, evaluator } = plant;
    const { isThorough, prove = false } = request;
    this.periods = evaluator.devices.feeder.horizon.periods;
    this.triesEvery = isThorough && (prove || combinationsOf(stations) * this.periods * flowWork <= WORK.every);
    this.flowsLeft = WORK.located / flowWork;
    [this.atTaps, this.inBand] = [new RestSearch(stations, false), new RestSearch(stations, true)];
    const tried = this.triesEvery ? 'every' : isThorough ? 'located' : 'worst';
    this.trial = {
      ...{ settings, schedule: [], objective: 0, steps: stations.map(() => 0), excess: 0, failures: [], hunts: [] },
      resting: { tried, count: 0, wholeBand: true, lowestPu: null, highestPu: null },
      models: new Map(),
      isThorough,
    };
  }

  run(): Trial | number | undefined {
    const { plant, trial, request, periods } = this;
    const { evaluator, stations } = plant;
    plant.real.use(trial.settings);
    const run = new ControlRun(plant.real);
    const demands: number[] = [];
    for (let t = 0; t < periods; t++) {
      if (request.shouldStop(t / periods)) return undefined;
      const [rest, before] = [run.at(t), trial.schedule.at(-1)];
      if (!evaluator.evaluate(t, rest)) return t;
      trial.objective += evaluator.objective;
      demands.push(evaluator.flow.demand);
      trial.schedule.push(rest);
      stations.forEach(({ index, device }, j) => {
        trial.steps[j] += Math.abs(rest.positions[index] - (before?.positions[index] ?? device.present));
      });
      if (!this.tryPeriod(t, rest, evaluator.limits, run.hunts.at(-1)?.period !== t)) return undefined;
    }
    trial.objective += costOfMoves(evaluator.devices, trial.schedule) + costOfPeak(evaluator.devices, demands);
    trial.hunts.unshift(...run.hunts);
    trial.excess += AS_EXCESS.hunting * new Set(trial.hunts.map(({ period }) => period)).size;
    stations.forEach((station, j) => {
      trial.excess += AS_EXCESS.move * Math.max(0, trial.steps[j] - station.device.maxMoves);
    });
    trial.failures.sort((a, b) => b.worst - a.worst);
    if (this.lowest < Infinity) Object.assign(trial.resting, { lowestPu: this.lowest, highestPu: this.highest });
    return trial;
  }

  /** The power flow is solved at `rest`. False if it is stopped. */
  private tryPeriod(t: number, rest: Setpoint, limits: Limits, isAtRest: boolean): boolean {
    const { plant, trial, request } = this;
    const { flow } = plant.evaluator;
    const seen = new Set<string>();
    const worstOf = new Map<number, number>();
    const failure: Failure = { period: t, setpoint: rest, worst: 0 };
    const judge = (setpoint: Setpoint): void => {
      const key = plant.positionsIn(setpoint).join();
      if (seen.has(key)) return;
      seen.add(key);
      this.noteVoltages();
      for (const { reading, side, excess } of statedOnly(flow, overshootsOf(flow, limits, flow.readings))) {
        const limit = side === 'low' ? -1 - reading : reading;
        worstOf.set(limit, Math.max(excess, worstOf.get(limit) ?? 0));
        if (excess > failure.worst) Object.assign(failure, { worst: excess, setpoint: copySetpoint(setpoint) });
      }
    };
    judge(rest);
    for (const excess of worstOf.values()) trial.excess += AS_EXCESS.onTheRun * excess;
    if (request.isThorough || request.periods.has(t)) {
      this.settleFromEnds(t, judge);
      const model = linearize(plant, t, rest, limits);
      if (model && request.periods.has(t)) trial.models.set(t, model);
      const located = this.locate(model);
      const setpoint = plant.released(rest);
      for (const positions of this.triesEvery ? everyCombination(plant.stations) : located) {
        if (request.shouldStop(t / this.periods)) return false;
        plant.place(setpoint, positions);
        // Far from the latest solution, a warm start might find the low-voltage one.
        if (plant.solve(t, setpoint, this.triesEvery ? 'no-load' : 'latest') && plant.canRest(t, setpoint)) {
          judge(setpoint);
        }
      }
    }
    trial.resting.count += seen.size - Number(!isAtRest);
    for (const excess of worstOf.values()) trial.excess += excess;
    if (failure.worst > 0) trial.failures.push(failure);
    return true;
  }

  /** As after an outage or work by hand: from the lowest positions, from neutral taps, and from the highest. */
  private settleFromEnds(t: number, judge: (setpoint: Setpoint) => void): void {
    const { plant, trial } = this;
    const starts = [
      ...(trial.isThorough ? [({ device }: Station): number => neutralOf(device)] : []),
      ({ device }: Station): number => device.first,
      ({ device }: Station): number => device.last,
    ];
    for (const start of starts) {
      const from = Float64Array.from(plant.stations, start);
      const state = plant.real.stateAt(plant.released(plant.evaluator.present(t)));
      plant.place(state.setpoint, from);
      const outcome = plant.real.settle(t, state);
      if (outcome === 'rest') judge(state.setpoint);
      if (outcome === 'hunting') trial.hunts.push({ period: t, hunters: plant.real.hunters(t, state), from });
    }
  }

  /** The states that are worth a power flow. It also notes whether the limits hold in the whole of the bands. */
  private locate(model: PeriodModel | undefined): Float64Array[] {
    const { plant, atTaps, inBand } = this;
    const { resting, settings, isThorough } = this.trial;
    const ways = model && settings.map((setting, j) => restWays(plant, model, j, setting));
    resting.wholeBand &&=
      !!ways &&
      inBand.begin(ways, SLACK_STEPS.none) &&
      model.excesses.every((row) => inBand.highest(row, MODEL_RESOLUTION) <= MODEL_RESOLUTION);
    if (this.triesEvery) return [];
    if (ways && isThorough) {
      // A period may take twice its share of what is left.
      const most = Math.ceil((2 * this.flowsLeft) / (this.periods - model.period + 1));
      const all = atTaps.begin(ways, SLACK_STEPS.near) ? atTaps.states(most) : [];
      this.flowsLeft -= all?.length ?? 0;
      if (all) return all;
    }
    resting.tried = 'worst';
    if (!ways) return [];
    // The worst state within a slack may not rest at all, so the worst within less is tried too.
    const worst = [SLACK_STEPS.near, SLACK_STEPS.near / 4, SLACK_STEPS.none].flatMap((slack) =>
      atTaps.begin(ways, slack)
        ? model.excesses.flatMap((row) => atTaps.highestState(row, -NEAR_LIMIT_STEPS * steepest(row)) ?? [])
        : [],
    );
    return [...new Map(worst.map((positions) => [positions.join(), positions])).values()];
  }

  private noteVoltages(): void {
    const { points, readings } = this.plant.evaluator.flow;
    for (let i = 0; i < points.length; i++) {
      if (!points[i].limit) continue;
      this.lowest = Math.min(this.lowest, readings[i]);
      this.highest = Math.max(this.highest, readings[i]);
    }
  }
}

function neutralOf(device: Station['device']): number {
  return device.kind === 'tap' ? clamp(device.changer.neutral, device.first, device.last) : device.present;
}

/** It yields the same array each time. */
export function* everyCombination(stations: readonly Station[]): Generator<Float64Array> {
  const positions = Float64Array.from(stations, ({ device }) => device.first);
  for (;;) {
    yield positions;
    let j = 0;
    for (; j < stations.length && positions[j] === stations[j].device.last; j++)
      positions[j] = stations[j].device.first;
    if (j === stations.length) return;
    positions[j]++;
  }
}
