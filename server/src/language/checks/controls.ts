// Whether each control can sense what it says, and can reach what it is set to.
import { NEUTRAL, type Leg } from '../../network/coils.js';
import type { CapControl } from '../../network/devices/capcontrol.js';
import { BASE_VOLTS, type DeviceControl } from '../../network/devices/parts/control.js';
import type { RegControl } from '../../network/devices/regcontrol.js';
import { ratioAt, tapChangerOf, type Branch, type Capacitor } from '../../network/feeder.js';
import {
  capacitorBus,
  capacitorLegs,
  hasControls,
  legOn,
  legsAt,
  nominalVolts,
  remoteLeg,
  sensesFlow,
  sensesVoltage,
  type SensedBus,
} from '../../network/sensing.js';
import { figure, quote } from '../problems.js';
import { writeName } from '../syntax/text.js';
import type { CheckContext } from './context.js';

/** How far from 1 pu the voltage that feeds a regulator, or stands at a capacitor, is taken to stray. */
const STRAY = { regulator: 0.1, capacitor: 0.2 };

export function checkControls(context: CheckContext): void {
  const { feeder } = context;
  if (!hasControls(feeder)) return;
  const branches = new Map<string | undefined, Branch>(feeder.branches.map((branch) => [branch.name, branch]));
  const banks = new Map(feeder.capacitors.map((bank) => [bank.name, bank]));
  for (const control of feeder.regControls ?? []) {
    const branch = branches.get(control.device);
    if (branch) checkRegulator(context, control, branch);
  }
  for (const control of feeder.capControls ?? []) {
    const bank = banks.get(control.device);
    if (bank) checkCapacitor(context, control, bank, branches.get(control.branch));
  }
}

function checkRegulator(context: CheckContext, control: RegControl, branch: Branch): void {
  const { system } = context.feeder;
  const { end = 'to', phase, setpointVolts, bandVolts } = control;
  const changer = tapChangerOf(branch);
  const legs = legsAt(system, branch, end);
  if (!changer || legs.length === 0) return;
  if (legOn(legs, phase) < 0) {
    return context.origins
      .of(control)
      .report('phase-unsupplied', 'phase', `${quote(branch.name)} has no phase ${phase}.`);
  }
  const isRemote = control.bus !== undefined;
  const leg = isRemote ? remoteLeg(system, control, branch) : legs[0];
  const bus =
    control.bus === undefined ? context.supplied.get(branch[end]) : sensedBus(context, control, control.bus, [leg]);
  if (!bus) return;
  const nominal = nominalVolts(system, bus, leg);
  const [key, ratio] = isRemote ? ['buspt', control.busPtRatio] : ['pt', control.ptRatio];
  const reads = ratio === undefined ? BASE_VOLTS : nominal / ratio;
  const reach =
    Math.max(...[changer.low, changer.high].map((tap) => Math.abs(ratioAt(changer, tap) - 1))) + STRAY.regulator;
  if (Math.abs(setpointVolts - reads) - bandVolts / 2 > reach * reads) {
    const consequence = `so no tap reaches ${figure(setpointVolts)} V, and the regulator runs to the end of its range`;
    reportReach(context, control, ratio === undefined ? 'setpoint' : key, nominal, ratio, consequence);
  }
}

function checkCapacitor(context: CheckContext, control: CapControl, bank: Capacitor, named: Branch | undefined): void {
  const { feeder, origins, supplied } = context;
  const { system } = feeder;
  const entry = origins.of(control);
  const own = supplied.get(bank.bus);
  if (!own) return;
  const branch = named ?? own.branch;
  if (sensesFlow(control) && !branch && control.branch === undefined) {
    entry.report('property-missing', 'on', "No branch feeds the bank's bus. Name the one that it senses: branch=…");
  } else if (branch && legOn(legsAt(system, branch, control.end ?? 'from'), control.ctPhase) < 0) {
    entry.report('phase-unsupplied', 'ctphase', `${quote(branch.name)} has no phase ${control.ctPhase}.`);
  }
  const name = capacitorBus(control, bank, named);
  const legs = capacitorLegs(system, control, bank, supplied.get(name) ?? own);
  const bus = (sensesVoltage(control) || control.bus !== undefined) && sensedBus(context, control, name, legs);
  const thresholds = control.mode === 'voltage' ? [control.on, control.off] : control.overrideVolts;
  if (!bus || !thresholds) return;
  const nominal = nominalVolts(system, bus, legs[0]);
  const reads = control.ptRatio === undefined ? BASE_VOLTS : nominal / control.ptRatio;
  const [least, most] = [Math.min(...thresholds), Math.max(...thresholds)];
  if (least > (1 + STRAY.capacitor) * reads || most < (1 - STRAY.capacitor) * reads) {
    const key = control.ptRatio !== undefined ? 'pt' : control.mode === 'voltage' ? 'on' : 'override';
    const consequence = `so the voltage is always ${least > reads ? 'below' : 'above'} ${figure(least)}..${figure(most)} V`;
    reportReach(context, control, key, nominal, control.ptRatio, consequence);
  }
}

function reportReach(
  { origins }: CheckContext,
  control: DeviceControl,
  key: string,
  nominal: number,
  ratio: number | undefined,
  consequence: string,
): void {
  const fitting = Number((nominal / BASE_VOLTS).toPrecision(4));
  const message =
    ratio === undefined
      ? `The control reads ${BASE_VOLTS} V at 1 pu, ${consequence}. Give volts on that base, or the PT ratio.`
      : `With a PT ratio of ${figure(ratio)} the control reads ${(nominal / ratio).toFixed(1)} V at 1 pu, ${consequence}. A ratio of ${fitting} gives ${BASE_VOLTS} V.`;
  origins
    .of(control)
    .report(
      'setpoint-unreachable',
      key,
      message,
      ratio === undefined ? undefined : { replacement: `${key}=${fitting}` },
    );
}

/** Undefined, and reported, unless the bus has supply on these legs. */
function sensedBus(
  context: CheckContext,
  control: DeviceControl,
  name: string,
  legs: readonly Leg[],
): SensedBus | undefined {
  const { gathering, origins, problems, buses, supplied } = context;
  const entry = origins.of(control);
  const bus = supplied.get(name);
  if (!buses.has(name) && !gathering.mayHold(name)) {
    const likely = problems.likely(name, buses);
    const message = `No source or branch names bus ${quote(name)}.`;
    problems.suggest('bus-unknown', entry.placeOfProperty('bus'), message, likely && `bus=${writeName(likely)}`);
  }
  const missing = [...legs.join('')].find((phase) => phase !== NEUTRAL && !(bus?.phases ?? 'abc').includes(phase));
  if (missing === undefined) return bus;
  const key = ['busphases', 'phase'].find((each) => entry.has(each)) ?? 'bus';
  entry.report('phase-unsupplied', key, `Bus ${quote(name)} has no phase ${missing} for the control to sense.`);
  return undefined;
}
