// The feeder with its controls twice over: on the AC power flow, and on the linear models.
import { InverterCurves } from '../controls/inverters.js';
import type { ControlState } from '../controls/simulator.js';
import type { Evaluator } from '../core/evaluator.js';
import { objectiveOf } from '../core/objective.js';
import { copySetpoint, withVoltagesHeld, type Setpoint } from '../core/setpoint.js';
import { ModelFlow } from './model-flow.js';
import { StationSimulator, type Station } from './stations.js';

/** What a power flow costs besides its readings, in readings. */
const FLOW_OVERHEAD = 20;

export class Plant {
  readonly real: StationSimulator;
  readonly modelFlow: ModelFlow;
  /** The inverters' curves are part of the models. */
  readonly modelled: StationSimulator;
  /** For sampling a rule outside a run. */
  readonly scratch: ControlState;
  /** What one power flow costs, in readings. */
  readonly flowWork: number;
  private readonly curves: InverterCurves;

  constructor(
    readonly evaluator: Evaluator,
    readonly stations: readonly Station[],
  ) {
    const { flow, devices } = evaluator;
    this.real = new StationSimulator(flow, stations, true);
    this.modelFlow = new ModelFlow(flow, stations);
    this.modelled = new StationSimulator(this.modelFlow, stations, false);
    this.curves = new InverterCurves(flow, devices.feeder.invControls ?? []);
    this.scratch = this.real.stateAt(evaluator.present(0));
    this.flowWork = (flow.points.length + FLOW_OVERHEAD) * (this.curves.followers.length > 0 ? 5 : 1);
  }

  /** A copy in which generators hold their voltages again, wherever the taps and banks are then put. */
  released(setpoint: Setpoint): Setpoint {
    return withVoltagesHeld(this.evaluator.devices, copySetpoint(setpoint));
  }

  positionsIn({ positions }: Setpoint): Float64Array {
    return Float64Array.from(this.stations, ({ index }) => positions[index]);
  }

  place(setpoint: Setpoint, positions: ArrayLike<number>): void {
    for (let j = 0; j < positions.length; j++) setpoint.positions[this.stations[j].index] = positions[j];
  }

  /** The AC power flow with the taps and banks held. It moves the inverters of `setpoint` onto their curves. */
  solve(period: number, setpoint: Setpoint, from: 'no-load' | 'latest' = 'latest'): boolean {
    const { flow } = this.evaluator;
    const isSolved = from === 'latest' ? flow.solveNearby(period, setpoint) : flow.solve(period, setpoint);
    return isSolved && this.curves.settle(period, setpoint) === 'rest';
  }

  /** Of the latest solution. */
  objectiveAt(period: number, setpoint: Setpoint): number {
    return objectiveOf(this.evaluator.costsAt(period), this.evaluator.flow, setpoint);
  }

  /** Whether the controls can rest at the latest solution, with each regulator in whichever direction lets it. */
  canRest(period: number, setpoint: Setpoint): boolean {
    const state = { ...this.scratch, setpoint };
    for (const rule of this.real.regulators) {
      if (!rule.control.reverse) continue;
      state.reversed[rule.index] = 0;
      rule.disarm();
      rule.sample(state);
      state.reversed[rule.index] = Number(rule.due < Infinity);
    }
    return this.real.isAtRest(period, state);
  }
}
