// The controls over a horizon. Each period begins where the one before came to rest.
import { hasControls } from '../../network/sensing.js';
import { AS_HELD, inverterRanges } from '../core/inverters.js';
import type { NetworkFlow } from '../core/network-flow.js';
import { copySetpoint, presentSetpoint, withVoltagesHeld, type Setpoint } from '../core/setpoint.js';
import { ControlSimulator, type ControlState, type Hunter } from './simulator.js';

/** Periods count from 0. */
export interface Hunt {
  period: number;
  hunters: Hunter[];
}

/** It simulates as far as it is asked, and remembers. The result depends on nothing else, so every thread finds the same. */
export class ControlRun {
  readonly hunts: Hunt[] = [];
  private readonly schedule: Setpoint[] = [];
  private readonly modes: Omit<ControlState, 'setpoint'>[] = [];
  private state?: ControlState;

  /** `givenIn` has a period's settings before the controls act. A controlled device takes its position from the first only. */
  constructor(
    private readonly simulator: ControlSimulator,
    private readonly givenIn = (period: number): Setpoint => {
      const { devices } = simulator.flow;
      return withVoltagesHeld(devices, presentSetpoint(devices, inverterRanges(devices, period)));
    },
  ) {}

  /** A copy. It may solve power flows. Where those have no solution, it gives the settings at which they failed. */
  at(period: number): Setpoint {
    while (this.schedule.length <= period) this.advance();
    return copySetpoint(this.schedule[period]);
  }

  /** Like `at`, with all else that the controls carry on from there. */
  stateAt(period: number): ControlState {
    const setpoint = this.at(period);
    const { reversed, openedAt } = this.modes[period];
    return { setpoint, reversed: reversed.slice(), openedAt: openedAt.slice() };
  }

  private advance(): void {
    const { simulator, schedule } = this;
    const period = schedule.length;
    const setpoint = this.givenIn(period);
    const before = schedule.at(-1);
    if (before) {
      for (const rules of [simulator.regulators, simulator.capacitors]) {
        for (const { index } of rules) setpoint.positions[index] = before.positions[index];
      }
    }
    const state = (this.state ??= simulator.stateAt(setpoint));
    state.setpoint = setpoint;
    if (simulator.settle(period, state) === 'hunting')
      this.hunts.push({ period, hunters: simulator.hunters(period, state) });
    schedule.push({
      ...setpoint,
      q: setpoint.q.map((q, g) => (Object.is(q, AS_HELD) ? simulator.flow.vars[g] || 0 : q)),
    });
    this.modes.push({ reversed: state.reversed.slice(), openedAt: state.openedAt.slice() });
  }
}

const ownRuns = new WeakMap<NetworkFlow, ControlRun>();

/** The feeder's own controls from its present settings, run once for all who share the power flow. Undefined without any. */
export function todayOn(flow: NetworkFlow): ControlRun | undefined {
  if (!hasControls(flow.devices.feeder)) return undefined;
  const run = ownRuns.get(flow) ?? new ControlRun(new ControlSimulator(flow));
  ownRuns.set(flow, run);
  return run;
}
