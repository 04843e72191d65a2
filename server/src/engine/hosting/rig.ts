// Tries one size of the newcomer in one period, by the full power flow. Every figure of a hosting study is such a trial.
import type { Feeder } from '../../network/feeder.js';
import { todayOn } from '../controls/run.js';
import { ControlSimulator, type ControlledFlow, type ControlState, type Outcome } from '../controls/simulator.js';
import type { Evaluator } from '../core/evaluator.js';
import type { Limits } from '../core/limits.js';
import { violationsOf } from '../core/report.js';
import { copySetpoint, type Setpoint } from '../core/setpoint.js';
import { evaluatorOf } from '../evaluator-of.js';
import { Gauges, isClose, limitsAllowingToday, worstGauge } from './gauges.js';
import { Instruments } from './instruments.js';
import { Newcomer } from './newcomer.js';
import type { HostingLimit, Question } from './question.js';
import { socketOn } from './socket.js';

/** The periods that are kept at hand may hold so many numbers in all. */
const MOST_KEPT = 2e7;
/** On a longer horizon, the first period's slopes serve for all. */
const MOST_PERIODS_WITH_SLOPES = 96;
const MOST_ROUNDS_KEPT = 40;
const MOST_TRIPS_KEPT = 200;

/** What the controls' meters showed at some positions. */
export interface Round {
  positions: Float64Array;
  shown: Float64Array;
}

export interface Trial {
  kw: number;
  /** Absent if it keeps the limits. */
  limit?: HostingLimit;
  worsens?: boolean;
  /** Where the controls came to rest. */
  setpoint: Setpoint;
  /** Empty if the power flow has no solution. */
  gauges: Float64Array;
  /** Each power flow on the controls' way to rest. */
  rounds: Round[];
  voltagePu: number;
  output: Newcomer['output'];
}

/** By control, what one step up adds to each gauge and to each meter. */
export interface Slopes {
  gauges: Float64Array[];
  shown: Float64Array[];
}

/** One period without the newcomer. */
export interface Today {
  period: number;
  state: ControlState;
  /** The controls hunt as it is, so that is not held against the newcomer. */
  hunts: boolean;
  /** On the readings, and the same on the gauges. They give way to today's violations. */
  limits: Limits;
  ranges: Limits;
  slopes?: Slopes;
  trial?: Trial;
}

/** Where the controls would rest. Two sizes with one `path` take them through the same positions. */
export interface Rest {
  positions: Float64Array;
  path: number;
  hunts: boolean;
}

/** Ends the work on a bus, once the study is to stop. */
export class Stopped extends Error {}

export class Rig {
  readonly evaluator: Evaluator;
  readonly newcomer: Newcomer;
  /** Whether any tap or capacitor has a control. */
  readonly isControlled: boolean;
  private readonly gauges: Gauges;
  private readonly instruments: Instruments;
  private readonly simulator: ControlSimulator<ControlledFlow>;
  /** Answers the simulator's request for a power flow. */
  private respond: (setpoint: Setpoint) => boolean = () => false;
  private readonly days = new Map<number, Today>();
  /** The voltages without the newcomer, by period and positions. */
  private readonly trips = new Map<string, Float64Array | undefined>();

  constructor(
    readonly feeder: Feeder,
    readonly question: Question,
    readonly shouldStop: () => boolean,
  ) {
    this.evaluator = evaluatorOf({ ...feeder, generators: feeder.generators?.map((one) => ({ ...one, fixed: true })) });
    const flow = socketOn(this.evaluator.flow);
    this.newcomer = new Newcomer(flow, question);
    this.gauges = new Gauges(flow, this.evaluator.written, question.stepPu);
    this.instruments = new Instruments(flow.meters);
    const solve = (_period: number, setpoint: Setpoint): boolean => this.respond(setpoint);
    const sensed = { devices: flow.devices, meters: this.instruments, solve, solveNearby: solve };
    this.simulator = new ControlSimulator(sensed, { regControls: feeder.regControls, capControls: feeder.capControls });
    this.isControlled = this.simulator.regulators.length + this.simulator.capacitors.length > 0;
  }

  /** Today's power flow must have a solution. */
  todayIn(period: number): Today {
    const known = this.days.get(period);
    if (known) return known;
    const { evaluator, gauges } = this;
    const { flow, written, devices } = evaluator;
    const run = todayOn(flow);
    const state = run?.stateAt(period) ?? this.simulator.stateAt(evaluator.today(period));
    if (!flow.solve(period, state.setpoint)) throw new Error(`Period ${period + 1} has no power flow.`);
    const limits = limitsAllowingToday(flow, written, this.question.worsening);
    const hunts = run?.hunts.some((hunt) => hunt.period === period) ?? false;
    const today = { period, state, hunts, limits, ranges: gauges.rangesWithin(limits) };
    const slopes = devices.feeder.horizon.periods > MOST_PERIODS_WITH_SLOPES ? 0 : devices.controls.length;
    if (this.days.size * flow.readings.length * (5 + slopes) <= MOST_KEPT) this.days.set(period, today);
    return today;
  }

  /** The trial of size 0, from which every search sets out. It keeps the limits, since they give way to it. */
  withoutNewcomer(today: Today): Trial {
    today.trial ??= { ...this.tryAt(today, 0, today.state.setpoint.positions), limit: undefined };
    return today.trial;
  }

  tryAt(today: Today, kw: number, positions: Float64Array): Trial {
    const setpoint = { ...copySetpoint(today.state.setpoint), positions };
    const outcome = this.solve(today, kw, setpoint);
    const rounds = outcome === 'unsolved' ? [] : [{ positions, shown: this.instruments.record() }];
    return this.judge(today, kw, setpoint, outcome, rounds);
  }

  /** The controls set out from today's positions. */
  tryUnderControls(today: Today, kw: number): Trial {
    const rounds: Round[] = [];
    let invertersHunt = false;
    this.respond = (setpoint): boolean => {
      const outcome = this.solve(today, kw, setpoint);
      if (outcome === 'unsolved') return false;
      invertersHunt = outcome === 'hunting';
      const shown = this.instruments.record();
      if (rounds.length < MOST_ROUNDS_KEPT) rounds.push({ positions: setpoint.positions.slice(), shown });
      return true;
    };
    const state = copyOf(today.state, copySetpoint(today.state.setpoint));
    const outcome = this.simulator.settle(today.period, state);
    return this.judge(today, kw, state.setpoint, outcome === 'rest' && invertersHunt ? 'hunting' : outcome, rounds);
  }

  /** Runs the controls without a power flow, on what `show` says that their meters show at any positions. */
  restOn(today: Today, show: (positions: Float64Array) => Float64Array): Rest {
    let path = 0;
    this.respond = ({ positions }): boolean => {
      for (let c = 0; c < positions.length; c++) path = (Math.imul(path, 1_000_003) + positions[c] + 101) | 0;
      this.instruments.shown = show(positions);
      return true;
    };
    const { setpoint } = today.state;
    const state = copyOf(today.state, { ...setpoint, positions: setpoint.positions.slice() });
    const hunts = this.simulator.settle(today.period, state) !== 'rest' && !today.hunts;
    return { positions: state.setpoint.positions, path, hunts };
  }

  slopesIn(today: Today): Slopes {
    const isShared = today.period > 0 && this.feeder.horizon.periods > MOST_PERIODS_WITH_SLOPES;
    return (today.slopes ??= isShared
      ? this.slopesIn(this.todayIn(0))
      : this.slopesAround(today, this.withoutNewcomer(today)));
  }

  /** `base` is a trial at fixed positions that has a power flow. */
  slopesAround(today: Today, base: Trial): Slopes {
    const slopes: Slopes = { gauges: [], shown: [] };
    this.evaluator.devices.controls.forEach(({ first, last }, c) => {
      const positions = base.setpoint.positions.slice();
      const step = positions[c] < last ? 1 : -1;
      positions[c] += step;
      const tried = first < last ? this.tryAt(today, base.kw, positions) : base;
      const moved = tried.rounds.length > 0 ? tried : base;
      slopes.gauges.push(moved.gauges.map((value, g) => step * (value - base.gauges[g])));
      slopes.shown.push(moved.rounds[0].shown.map((value, m) => step * (value - base.rounds[0].shown[m])));
    });
    return slopes;
  }

  private solve({ period }: Today, kw: number, setpoint: Setpoint, isFine = false): Outcome {
    if (this.shouldStop()) throw new Stopped();
    return this.newcomer.solve(period, kw, setpoint, isFine);
  }

  private judge(today: Today, kw: number, setpoint: Setpoint, outcome: Outcome, rounds: Round[]): Trial {
    const { readings } = this.newcomer.flow;
    let gauges = outcome === 'unsolved' ? new Float64Array(0) : this.gauges.read(readings);
    if (isClose(today.ranges, gauges) && this.solve(today, kw, setpoint, true) === 'rest')
      gauges = this.gauges.read(readings);
    const { voltagePu, output } = this.newcomer;
    const trial: Trial = { kw, limit: undefined, worsens: false, setpoint, gauges, rounds, voltagePu, output };
    if (outcome === 'unsolved') trial.limit = { kind: 'collapse' };
    else if (outcome === 'hunting' && !today.hunts) trial.limit = { kind: 'hunting' };
    else this.findViolation(today, trial);
    if (outcome !== 'unsolved' && kw > 0) this.measureStep(today, trial);
    return trial;
  }

  private findViolation({ limits, ranges }: Today, trial: Trial): void {
    const worst = worstGauge(ranges, trial.gauges);
    if (worst < 0) return;
    const reading = this.gauges.readings[worst];
    const side = trial.gauges[worst] > ranges.high[worst] ? 'high' : 'low';
    // A bus without a limit fails only where its voltage has run away.
    trial.limit = violationsOf(this.newcomer.flow, limits, [{ reading, side, excess: 0 }]).at(0) ?? {
      kind: 'collapse',
    };
    trial.worsens = limits[side][reading] !== this.evaluator.written[side][reading];
  }

  /** The newcomer trips, and no tap or capacitor has had time to move. */
  private measureStep(today: Today, trial: Trial): void {
    const { stepPu: limitPu } = this.question;
    if (limitPu === undefined) return;
    const { points, readings } = this.newcomer.flow;
    const before = readings.slice(0, points.length);
    const after = this.voltagesWithout(today, trial.setpoint);
    if (!after) {
      trial.limit ??= { kind: 'collapse' };
      return;
    }
    let [worst, stepPu] = [0, 0];
    for (let i = 0; i < before.length; i++) {
      const step = Math.abs(after[i] - before[i]);
      if (step > stepPu) [worst, stepPu] = [i, step];
    }
    trial.gauges[trial.gauges.length - 1] = stepPu;
    const { bus, phase } = points[worst];
    if (stepPu > limitPu) trial.limit ??= { kind: 'step', bus, ...(phase && { phase }), stepPu, limitPu };
  }

  private voltagesWithout(today: Today, setpoint: Setpoint): Float64Array | undefined {
    const { trips } = this;
    const { points, readings } = this.newcomer.flow;
    const key = `${today.period} ${setpoint.positions.join()}`;
    if (!trips.has(key)) {
      if (trips.size >= MOST_TRIPS_KEPT) trips.clear();
      const isSolved = this.solve(today, 0, copySetpoint(setpoint)) !== 'unsolved';
      trips.set(key, isSolved ? readings.slice(0, points.length) : undefined);
    }
    return trips.get(key);
  }
}

function copyOf({ reversed, openedAt }: ControlState, setpoint: Setpoint): ControlState {
  return { setpoint, reversed: reversed.slice(), openedAt: openedAt.slice() };
}
