// Simulated annealing on the linear models, where a candidate costs less than one power flow.
import { priceOfPeak, priceOfStep } from '../core/schedule.js';
import { distance, type Changes } from './changes.js';
import { modelledObjective, steepest, valueAt, type PeriodModel, type Row } from './period-model.js';
import type { Plant } from './plant.js';
import type { Random } from './random.js';
import { RestSearch } from './rest-search.js';
import { restWays, type RestWay } from './rest-ways.js';
import { isRegulator, type Setting } from './stations.js';
import { AS_EXCESS, type Trial } from './trial.js';

/** The models are not exact. So a state counts as resting, and a limit as broken, so many steps early. */
const GUARD_STEPS = { rest: 0.04, limit: 0.025 };
/** The temperature falls by this factor. */
const COOLING = 100;
/** In the end, an excess of so many pu in one period costs as much as a step of every station in every period. */
const EXCESS_PER_STEP = 1.5e-4;
/**
 * Of settings that are about as good, those are preferred that are nearer today's and move less. A volt of change counts as
 * this share of a step in every period, and a move as that share of a step in one.
 */
const PREFERENCE = { volt: 0.008, move: 0.03, leastScale: 0.02 };
/**
 * With more stations than this, the worst rest takes too long to find for every candidate. The search then leaves the banks
 * where the run puts them, watches a few limits in each zone, and splits few boxes. The trial still looks at all.
 */
const CROWD = { stations: 12, boxes: 6, limitsPerZone: 2, zoneSlopes: 3e-3, work: 5 };
const CANDIDATES_PER_STATION = 4000;
/** A few seconds, in the units of `RestSearch`. */
const WORK = 4.5e8;

export interface Stage {
  wholeBand: boolean;
  /** The first temperature, as a share of what a step of the station that changes costs in one period. */
  heat: number;
  /** The factor by which an excess is cheaper at first. A capacitor's change may break a limit until the taps follow. */
  leniency: number;
  /** Its share of the search's effort. */
  share: number;
}

export interface Course {
  /** How many periods of the horizon each modelled one stands for. */
  weights: ReadonlyMap<number, number>;
  /** By period, a factor on the guards. */
  caution: ReadonlyMap<number, number>;
  /** Starts from which some settings have hunted. */
  hardStarts: readonly { period: number; from: Float64Array }[];
}

/** One station's setting, with its ways of resting in each period that has needed them. */
interface Choice {
  setting: Setting;
  ways: Map<PeriodModel, RestWay[]>;
  reluctance: number;
}

interface Scored {
  choices: Choice[];
  cost: number;
  excess: number;
}

export class Annealer {
  /** In the order of time, and with those first that have lately broken a limit. */
  private readonly models: PeriodModel[];
  private readonly suspects: PeriodModel[];
  private readonly search: RestSearch;
  private readonly isCrowded: boolean;
  private readonly watched: Map<PeriodModel, Row[]>;
  private readonly tuned: number[];
  /** What a step of each station costs in one period, on average. */
  private readonly stepCosts: number[];
  private readonly prices: number[];
  private readonly peakPrice: number;
  private readonly periods: number;
  private readonly positions: Float64Array;
  private readonly steps: Float64Array;
  /** Where the latest run came to rest. */
  private readonly rests: Map<PeriodModel, Float64Array>;
  /** The horizon's steps for each one in the modelled periods. */
  private readonly stepScales: number[];

  constructor(
    private readonly plant: Plant,
    private readonly changes: Changes,
    private readonly random: Random,
    private readonly from: Trial,
    private readonly course: Course,
    private readonly stage: Stage,
  ) {
    const { stations, evaluator } = plant;
    const { feeder } = evaluator.devices;
    const models = (this.models = [...from.models.values()].sort((a, b) => a.period - b.period));
    this.suspects = [...models];
    this.rests = new Map(models.map((model) => [model, model.center.slice()]));
    plant.modelFlow.models = from.models;
    this.periods = feeder.horizon.periods;
    this.isCrowded = stations.length > CROWD.stations;
    this.watched = new Map(
      models.map((model) => [model, this.isCrowded ? worstOfZones(plant, model) : model.excesses]),
    );
    this.search = new RestSearch(stations, stage.wholeBand, this.isCrowded ? CROWD.boxes : undefined);
    this.tuned = [...stations.keys()].filter((j) => stations[j].isTuned);
    this.prices = stations.map(({ device }) => priceOfStep(feeder, device));
    this.peakPrice = priceOfPeak(evaluator.devices);
    const costs = this.prices.map(
      (price, j) =>
        price +
        models.reduce(
          (sum, { slopes, demand }) => sum + Math.abs(slopes[j] + (this.peakPrice * demand[j]) / this.periods),
          0,
        ) /
          models.length,
    );
    const least = PREFERENCE.leastScale * Math.max(...costs) || 1;
    this.stepCosts = costs.map((cost) => Math.max(cost, least));
    [this.positions, this.steps] = [new Float64Array(stations.length), new Float64Array(stations.length)];
    this.stepScales = stations.map(() => 1);
    if (models.length < this.periods) {
      this.runHorizon(from.settings.map((setting, j) => this.choose(j, setting)));
      this.stepScales = from.steps.map((steps, j) => (steps + 1) / (this.steps[j] + 1));
    }
  }

  /** The best settings, and whether they hold on the models. `shouldStop` is told the share that is done. */
  run(shouldStop: (done: number) => boolean): { settings: Setting[]; holds: boolean } {
    const { stage, random, stepCosts, models } = this;
    const choices = this.from.settings.map((setting, j) => this.choose(j, this.changes.widened(j, setting)));
    let current = this.score(choices, 0, Infinity) ?? { choices, cost: Infinity, excess: Infinity };
    let best = current;
    const lastPrice = (this.periods * stepCosts.reduce((sum, cost) => sum + cost, 0)) / EXCESS_PER_STEP;
    const firstHeat = (stage.heat * this.periods) / models.length;
    const candidates = stage.share * CANDIDATES_PER_STATION * this.tuned.length;
    const began = this.work;
    for (let tried = 0, done = 0; done < 1 && !shouldStop(done); tried++) {
      done = Math.max(
        tried / candidates,
        (this.work - began) / (stage.share * WORK * (this.isCrowded ? CROWD.work : 1)),
      );
      const price = lastPrice * stage.leniency ** (done - 1);
      const next = this.neighbourOf(current.choices);
      let scale = Infinity;
      for (const j of this.tuned) if (next[j] !== current.choices[j]) scale = Math.min(scale, stepCosts[j]);
      if (scale === Infinity) continue;
      const heat = firstHeat * scale * COOLING ** -done;
      current =
        this.score(next, price, current.cost + price * current.excess - heat * Math.log(1 - random.next())) ?? current;
      if (current.excess < best.excess || (current.excess === best.excess && current.cost < best.cost)) best = current;
    }
    return { settings: best.choices.map(({ setting }) => setting), holds: best.excess === 0 };
  }

  private get work(): number {
    const { modelFlow, stations } = this.plant;
    return this.search.work + modelFlow.solves * (stations.length + 2) * (stations.length + 25);
  }

  private choose(j: number, setting: Setting): Choice {
    const reluctance = PREFERENCE.volt * this.periods * this.stepCosts[j];
    return {
      setting,
      ways: new Map(),
      reluctance: reluctance * distance(this.plant.stations[j].control, setting),
    };
  }

  private neighbourOf(choices: readonly Choice[]): Choice[] {
    const { random, changes, tuned } = this;
    const next = [...choices];
    if (tuned.length > 1 && random.chance(0.05)) {
      const volts = changes.shift();
      for (const j of tuned) {
        const { setting } = next[j];
        if (isRegulator(setting) && random.chance(0.7)) next[j] = this.choose(j, changes.shifted(j, setting, volts));
      }
      return next;
    }
    do {
      const j = random.pick(tuned);
      next[j] = this.choose(j, changes.of(j, next[j].setting, this.suspects));
    } while (random.chance(0.15));
    return next;
  }

  /** Undefined as soon as the cost, with the excess at its price, is past `bar`. */
  private score(choices: Choice[], price: number, bar: number): Scored | undefined {
    const { suspects } = this;
    const scored = this.runHorizon(choices);
    const isOut = (): boolean => !(scored.cost + price * scored.excess <= bar);
    if (isOut()) return undefined;
    scored.excess += AS_EXCESS.hunting * this.course.hardStarts.filter((start) => this.hunts(start)).length;
    for (let k = 0; k < suspects.length; k++) {
      const excess = this.excessIn(suspects[k], choices);
      if (excess > 0) scored.excess += excess + AS_EXCESS.onTheRun * this.excessOnRun(suspects[k]);
      if (!isOut()) continue;
      suspects.unshift(...suspects.splice(k, 1));
      return undefined;
    }
    return scored;
  }

  /** The controls' own path through the modelled periods. */
  private runHorizon(choices: Choice[]): Scored {
    const { plant, positions, steps } = this;
    const { modelled, stations } = plant;
    modelled.use(choices.map(({ setting }) => setting));
    const state = modelled.stateAt(plant.scratch.setpoint);
    stations.forEach(({ device }, j) => (positions[j] = device.present));
    plant.place(state.setpoint, positions);
    steps.fill(0);
    let [cost, excess, peak] = [0, 0, -Infinity];
    for (const model of this.models) {
      if (modelled.settle(model.period, state) !== 'rest') excess += AS_EXCESS.hunting;
      for (let j = 0; j < stations.length; j++) {
        const position = state.setpoint.positions[stations[j].index];
        steps[j] += Math.abs(position - positions[j]);
        positions[j] = position;
      }
      cost += (this.course.weights.get(model.period) ?? 0) * modelledObjective(model, positions);
      this.rests.get(model)?.set(positions);
      peak = Math.max(peak, valueAt(model.demand, positions));
    }
    cost += this.peakPrice * peak;
    stations.forEach((station, j) => {
      const made = steps[j] * this.stepScales[j];
      cost += choices[j].reluctance + made * (this.prices[j] + PREFERENCE.move * this.stepCosts[j]);
      excess += AS_EXCESS.move * Math.max(0, made - station.device.maxMoves);
    });
    return { choices, cost, excess };
  }

  private hunts({ period, from }: Course['hardStarts'][number]): boolean {
    const { plant } = this;
    const state = plant.modelled.stateAt(plant.scratch.setpoint);
    plant.place(state.setpoint, from);
    return plant.modelled.settle(period, state) === 'hunting';
  }

  private excessOnRun(model: PeriodModel): number {
    const rest = this.rests.get(model) ?? model.center;
    return (this.watched.get(model) ?? []).reduce((sum, row) => sum + Math.max(0, valueAt(row, rest)), 0);
  }

  /** The sum over a period's limits of the worst excess at rest. */
  private excessIn(model: PeriodModel, choices: readonly Choice[]): number {
    const { search, plant } = this;
    const caution = this.course.caution.get(model.period) ?? 1;
    const ways = choices.map(({ setting, ways }, j) => {
      let known = ways.get(model);
      if (!known) ways.set(model, (known = restWays(plant, model, j, setting)));
      return known;
    });
    const banksAt = this.isCrowded ? this.rests.get(model) : undefined;
    if (!search.begin(ways, caution * GUARD_STEPS.rest, banksAt)) return AS_EXCESS.hunting;
    let excess = 0;
    for (const row of this.watched.get(model) ?? []) {
      const floor = -caution * GUARD_STEPS.limit * steepest(row);
      excess += search.highest(row, floor) - floor;
    }
    return excess;
  }
}

/** A zone's limits answer alike to the taps. A model has its worst limits first. */
function worstOfZones({ stations }: Plant, { excesses }: PeriodModel): Row[] {
  const taps = [...stations.keys()].filter((j) => stations[j].device.kind === 'tap');
  const kept: Row[] = [];
  for (const row of excesses) {
    const alike = kept.filter(
      (other) => taps.reduce((sum, j) => sum + Math.abs(row[j] - other[j]), 0) <= CROWD.zoneSlopes,
    );
    if (alike.length < CROWD.limitsPerZone) kept.push(row);
  }
  return kept;
}
