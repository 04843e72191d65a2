// The controls of regulators, capacitors and inverters.
import { NEUTRAL } from '../../../network/coils.js';
import { CAPCONTROL_DEFAULTS, type CapControl } from '../../../network/devices/capcontrol.js';
import { withCrossings, type Curve, type InvControl } from '../../../network/devices/invcontrol.js';
import { BASE_VOLTS, type BranchEnd, type DeviceControl } from '../../../network/devices/parts/control.js';
import type { RegControl } from '../../../network/devices/regcontrol.js';
import type { Battery, Branch, Capacitor, Pv } from '../../../network/feeder.js';
import {
  capacitorBus,
  capacitorLegs,
  legOn,
  legsAt,
  nominalVolts,
  remoteLeg,
  sensesFlow,
  sensesVoltage,
} from '../../../network/sensing.js';
import { terminal, type Sheet, type WrittenBus } from './sheet.js';
import { bareName, command, define, Namespace, quoted, safeName, type Properties } from './syntax.js';
import { tappedWinding } from './transformers.js';

/** The sheet has every feeder phase by phase. */
const PHASED = 'unbalanced';
const USUAL_CT_AMPS = 300;
const TYPES = { voltage: 'voltage', current: 'current', kvar: 'kvar', pf: 'powerfactor', time: 'time' };
const WATT_AXES = { p: 'PMPPPU', size: 'KVARATINGPU', available: 'PAVAILABLEPU' };
const BLENDS: Partial<Record<string, string>> = { mean: 'avg', max: 'max', min: 'min' };
/** With its defaults OpenDSS stops while an inverter is still 2.5 % off its curve. */
const CLOSE_TO_CURVE = {
  voltagechangetolerance: 1e-5,
  varchangetolerance: 1e-4,
  activepchangetolerance: 1e-4,
  deltaq_factor: 0.2,
  deltap_factor: 0.2,
};

/** Writes the command for a RegControl or a CapControl. */
export type ControlWriter = (kind: string, name: string, properties: Properties, device: string) => string;

/** Call it after the branches and the devices are written. */
export function controlLines(sheet: Sheet, line: ControlWriter = define): string[] {
  const { regControls = [], capControls = [], invControls = [], branches, capacitors, pvs, batteries } = sheet.feeder;
  const named = <Part extends { name: string }>(parts: Part[]): Map<string | undefined, Part> =>
    new Map(parts.map((part) => [part.name, part]));
  const [branchOf, bankOf, inverterOf] = [
    named(branches),
    named(capacitors),
    named<Pv | Battery>([...pvs, ...batteries]),
  ];
  const each = <Control extends DeviceControl, Part>(
    controls: Control[],
    parts: Map<string | undefined, Part>,
    write: (control: Control, part: Part) => string | string[],
  ): string[] =>
    controls.flatMap((control) => {
      const part = parts.get(control.device);
      return part ? write(control, part) : [];
    });
  const curves = new Namespace();
  return [
    ...each(regControls, branchOf, (control, branch) => regControlLine(sheet, control, branch, line)),
    ...each(capControls, bankOf, (control, bank) =>
      capControlLine(sheet, control, bank, branchOf.get(control.branch), line),
    ),
    ...each(invControls, inverterOf, (control, inverter) => invControlLines(sheet, control, inverter, curves)),
  ];
}

function nameOf({ names }: Sheet, kind: string, { device, name = device }: DeviceControl): string {
  return names.ofControl(kind, device, safeName(name));
}

function yes(isSet: boolean | undefined): string | undefined {
  return isSet ? 'yes' : undefined;
}

function regControlLine(sheet: Sheet, control: RegControl, branch: Branch, line: ControlWriter): string[] {
  const unit = sheet.tappedUnits.get(branch.name);
  if (!unit || branch.kind === 'line' || !sheet.buses.has(branch.to) || branch.open) return [];
  const { end = 'to', phase, reverse } = control;
  const legs = legsAt(PHASED, branch, end);
  const bus = sheet.bus(branch[end]);
  const ptratio = control.ptRatio ?? nominalVolts(PHASED, bus, legs[0]) / BASE_VOLTS;
  const isAtBus = unit.ends[end === 'from' ? 0 : 1] === bus;
  // An LTC's impedance is a line behind the unit, and the compensator makes up for its drop exactly.
  const inner = !isAtBus && branch.kind === 'ltc' && control.bus === undefined && !control.zVolts ? branch : undefined;
  const ctprim = control.ctAmps ?? (inner && USUAL_CT_AMPS);
  const drop = (volts = 0, ohms = 0): number | undefined => volts + (ohms * (ctprim ?? 0)) / ptratio || undefined;
  const far = control.bus ?? (isAtBus || inner ? undefined : branch[end]);
  const isLocal =
    control.firstHouseVolts !== undefined || (!inner && control.bus === undefined && (ctprim !== undefined || reverse));
  if (!isAtBus && isLocal) warnOfDifference(sheet, control);
  const leg = remoteLeg(PHASED, control, branch);
  if (far !== undefined && leg.includes(NEUTRAL) !== legs[0].includes(NEUTRAL) && legs[0].includes(NEUTRAL))
    warnOfDifference(sheet, control);
  const farRatio =
    control.bus === undefined
      ? ptratio
      : (control.busPtRatio ?? nominalVolts(PHASED, sheet.bus(control.bus), leg) / BASE_VOLTS);
  return [
    line(
      'RegControl',
      nameOf(sheet, 'RegControl', control),
      {
        ...{ transformer: quoted(unit.name), winding: end === 'from' ? 1 : 2, tapwinding: tappedWinding(branch) },
        ...{ vreg: control.setpointVolts, band: control.bandVolts, ptratio, ctprim },
        ...{ r: drop(control.rVolts, inner?.rOhm), x: drop(control.xVolts, inner?.xOhm), ldc_z: control.zVolts },
        ...(far === undefined
          ? { ptphase: phase && (BLENDS[phase] ?? legOn(legs, phase) + 1) }
          : { bus: terminal(sheet.bus(far), leg), remoteptratio: farRatio }),
        ...{ vlimit: control.firstHouseVolts, delay: control.delaySeconds, inversetime: yes(control.inverseTime) },
        ...{ tapdelay: control.tapDelaySeconds, maxtapchange: control.maxSteps },
        ...(reverse && {
          ...{
            reversible: yes(reverse !== 'cogen'),
            cogen: yes(reverse === 'cogen'),
            revneutral: yes(reverse === 'neutral'),
          },
          ...{ revthreshold: control.reverseKw, revdelay: control.reverseDelaySeconds },
          ...{
            revvreg: control.reverseSetpointVolts ?? control.setpointVolts,
            revband: control.reverseBandVolts ?? control.bandVolts,
          },
          ...{
            revr: drop(control.reverseRVolts, inner?.rOhm),
            revx: drop(control.reverseXVolts, inner?.xOhm),
            rev_z: control.reverseZVolts,
          },
        }),
      },
      control.device,
    ),
  ];
}

function warnOfDifference({ warnings }: Sheet, { device }: DeviceControl): void {
  warnings.add(`OpenDSS cannot sense just what the control of ${device} does, so it may come to another rest there.`);
}

/** An element's terminal, with the phases of its conductors in their order. */
interface Monitored {
  element: string;
  terminal: number;
  phases: string;
}

function endOf(sheet: Sheet, branch: Branch, end: BranchEnd): Monitored {
  const legs = legsAt(PHASED, branch, end);
  const terminal = end === 'from' ? 1 : 2;
  const element = sheet.outerElements.get(branch.name)?.[terminal - 1] ?? `Line.${sheet.names.of('Line', branch)}`;
  return { element, terminal, phases: legs.length > 1 ? legs.map(([phase]) => phase).join('') : legs[0] };
}

/** A control senses a voltage only at the terminal of an element. */
function terminalAt(sheet: Sheet, name: string, bank: Capacitor): Monitored | undefined {
  const bus = sheet.bus(name);
  if (name === bank.bus)
    return {
      element: `Capacitor.${sheet.names.of('Capacitor', bank)}`,
      terminal: 1,
      phases: bank.phases ?? bus.phases,
    };
  const touches = ({ from, to, open }: Branch): boolean => !open && (from === name || to === name);
  const touching = sheet.feeder.branches.filter(touches);
  const branch = touching.find((each) => (each.phases ?? 'abc').length === bus.phases.length) ?? touching.at(0);
  return branch && endOf(sheet, branch, branch.from === name ? 'from' : 'to');
}

function capControlLine(
  sheet: Sheet,
  control: CapControl,
  bank: Capacitor,
  named: Branch | undefined,
  line: ControlWriter,
): string[] {
  const { mode, overrideVolts, phase, ctPhase } = control;
  const sensedBus = capacitorBus(control, bank, named);
  const branch = named ?? sheet.bus(bank.bus).feeds.at(0);
  const end = named ? (control.end ?? 'from') : branch?.to === bank.bus ? 'from' : 'to';
  const monitored = sensesFlow(control) ? branch && endOf(sheet, branch, end) : terminalAt(sheet, sensedBus, bank);
  if (!monitored) return [];
  const bus = sheet.bus(sensedBus);
  const isElsewhere = sensesFlow(control) && branch?.[end] !== sensedBus;
  const count = (bank.phases ?? sheet.bus(bank.bus).phases).length;
  const conductor = (phases: string, letter: string): number => {
    const index = phases.indexOf(letter);
    if (index < 0 || index >= count) warnOfDifference(sheet, control);
    return index < 0 || index >= count ? 1 : index + 1;
  };
  const voltage = (): Properties => {
    const [leg] = capacitorLegs(PHASED, control, bank, bus);
    const blend = BLENDS[phase ?? ''];
    return {
      ptratio: ptRatioOf(sheet, control, bus, leg, bank.connection === 'delta' && !blend),
      ptphase: blend ?? conductor(isElsewhere ? bus.phases : monitored.phases, leg[0]),
      ...(mode !== 'voltage' && { voltoverride: 'yes', vmin: overrideVolts?.[0], vmax: overrideVolts?.[1] }),
      vbus: isElsewhere ? bus.name : undefined,
    };
  };
  const ctLetter = ctPhase ?? bank.phases?.[0] ?? monitored.phases[0];
  return [
    line(
      'CapControl',
      nameOf(sheet, 'CapControl', control),
      {
        ...{
          capacitor: quoted(sheet.names.of('Capacitor', bank)),
          element: quoted(monitored.element),
          terminal: monitored.terminal,
        },
        ...{ type: TYPES[mode], onsetting: control.on, offsetting: control.off },
        ...(mode === 'current' && { ctratio: 1, ctphase: BLENDS[ctLetter] ?? conductor(monitored.phases, ctLetter) }),
        ...(sensesVoltage(control) && voltage()),
        ...{ delay: control.delaySeconds, delayoff: control.offDelaySeconds, deadtime: control.deadSeconds },
        pctminkvar: mode === 'pf' ? 100 * (control.leastShare ?? CAPCONTROL_DEFAULTS.leastShare) : undefined,
      },
      control.device,
    ),
  ];
}

/** OpenDSS senses between phases just where the bank is in delta. Where the control does not, 1 pu must still read the same. */
function ptRatioOf(sheet: Sheet, control: CapControl, bus: WrittenBus, leg: string, isBetweenPhases: boolean): number {
  const [ours, theirs] = [leg, isBetweenPhases ? 'ab' : `a${NEUTRAL}`].map((each) => nominalVolts(PHASED, bus, each));
  if (ours !== theirs && sheet.feeder.system === PHASED) warnOfDifference(sheet, control);
  return ((control.ptRatio ?? ours / BASE_VOLTS) * theirs) / ours;
}

function invControlLines(sheet: Sheet, control: InvControl, inverter: Pv | Battery, curves: Namespace): string[] {
  const { voltVar, voltWatt, varBase, wattBase = 'p', phase = 'mean', priority, ratedKv } = control;
  const kind = 'pKw' in inverter ? 'PVSystem' : 'Storage';
  const object = quoted(`${kind}.${sheet.names.of(kind, inverter)}`);
  const ownKv = sheet.bus(inverter.bus).baseKv / (sheet.feeder.system === 'single-phase' ? Math.sqrt(3) : 1);
  const lines = priority === 'watts' ? [command(`Edit ${object}`, { wattpriority: 'yes' })] : [];
  const written = (curve: Curve | undefined, suffix: string): string | undefined => {
    if (!curve) return undefined;
    const name = curves.of(curve, bareName(`${inverter.name}_${suffix}`));
    const points = curve.map(([pu, share]) => [(pu * (ratedKv ?? ownKv)) / ownKv, share]);
    // OpenDSS would carry a slope on past the ends.
    const [first, last] = [points[0], points[points.length - 1]];
    const level = [[first[0] - 0.1, first[1]], ...points, [last[0] + 0.1, last[1]]];
    lines.push(
      define('XYCurve', name, { npts: level.length, xarray: level.map(([x]) => x), yarray: level.map(([, y]) => y) }),
    );
    return name;
  };
  const { varRange, sizeKva } = inverter;
  const varLimits: [number, number] =
    varRange && varBase !== 'spare' ? [varRange.lowKvar / sizeKva, varRange.highKvar / sizeKva] : [-1, 1];
  const named = {
    vvc_curve1: written(voltVar && ofLimits(voltVar, ...varLimits), 'vars'),
    voltwatt_curve: written(voltWatt && ofLimits(voltWatt, 0, 1), 'watts'),
  };
  const definition = define('InvControl', nameOf(sheet, 'InvControl', control), {
    derlist: [object],
    ...(voltVar && voltWatt ? { combimode: 'VV_VW' } : { mode: voltVar ? 'VOLTVAR' : 'VOLTWATT' }),
    ...named,
    refreactivepower: voltVar && (varBase === 'spare' ? 'VARAVAL' : 'VARMAX'),
    voltwattyaxis: voltWatt && WATT_AXES[wattBase],
    monvoltagecalc: BLENDS[phase],
    ...CLOSE_TO_CURVE,
  });
  return [...lines, definition];
}

/** OpenDSS's curves are in shares of the limit on either side of 0, and end at it. */
function ofLimits(curve: Curve, low: number, high: number): Curve {
  return withCrossings(curve, [low, 0, high]).map(([pu, share]) => [
    pu,
    (share > 0 ? Math.min(1, share / high) : -Math.min(1, share / -Math.abs(low))) || 0,
  ]);
}
