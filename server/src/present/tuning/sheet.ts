// The settings sheet: what a technician enters in each control, beside what it holds today.
import { listed } from '../../diagnostics/phrases.js';
import { tunedControls, type TunedControl } from '../../engine/tune/tuned-controls.js';
import type { ControlSettings } from '../../engine/tune/result.js';
import { CAPCONTROL_DEFAULTS, thresholdText, type CapControl } from '../../network/devices/capcontrol.js';
import { REGCONTROL_DEFAULTS, type RegControl } from '../../network/devices/regcontrol.js';
import type { Capacitor, Feeder } from '../../network/feeder.js';
import { reachBuses } from '../../network/topology.js';
import { controlsShown, type TuneDigest } from './digest.js';

export interface SheetSetting {
  label: string;
  /** Stands between the label and the value: "below". */
  relation?: string;
  /** Absent for a control that is proposed. */
  today?: string;
  tuned: string;
}

export interface SheetEntry {
  kind: ControlSettings['kind'];
  name: string;
  where: string;
  isProposed: boolean;
  settings: SheetSetting[];
  /** What the settings presume: the instruments, and the settings that stay. */
  presumes: string[];
  /** That a bank never switches, which explains thresholds that look odd. */
  remark?: string;
  /** The CT on which R and X rest, where the feeder states none. */
  assumedCtAmps?: number;
}

type Line<Control> = [label: string, text: (control: Control) => string, relation?: string];

export function labelOf({ label, relation }: Pick<SheetSetting, 'label' | 'relation'>): string {
  return relation ? `${label} ${relation}` : label;
}

function volts(value = 0): string {
  return `${Number.isInteger(value) ? value.toFixed(1) : value} V`;
}

function linesOf<Control>(
  today: Control | undefined,
  tuned: Control,
  lines: (Line<Control> | false)[],
): SheetSetting[] {
  return lines
    .filter((line) => line !== false)
    .map(([label, text, relation]) => ({ label, relation, ...(today && { today: text(today) }), tuned: text(tuned) }));
}

export function sheetOf(feeder: Feeder, result: TuneDigest): SheetEntry[] {
  const feeds = new Map(reachBuses(feeder).map(({ name, branch }) => [name, branch?.name]));
  return tunedControls(feeder, controlsShown(result)).map((each) =>
    each.kind === 'regulator'
      ? regulatorEntry(each)
      : { ...capacitorEntry(each, feeds.get(each.device.bus)), remark: standstillOf(each.device, result) },
  );
}

function standstillOf({ name, steps }: Capacitor, { tuned }: TuneDigest): string | undefined {
  const positions = new Set(tuned?.periods.map(({ capacitors }) => capacitors[name]));
  if (positions.size > 1) return undefined;
  return positions.has(0) ? 'stays out' : positions.has(steps) ? 'stays in' : undefined;
}

function phasesText(phases: string | undefined): string {
  return phases && phases.length < 3 ? `, phase ${phases}` : '';
}

function ratioText(ratio: number): string {
  return `PT ${Number(ratio.toPrecision(5))}:1`;
}

function regulatorEntry({ device, today, tuned, settings }: TunedControl & { kind: 'regulator' }): SheetEntry {
  const { bus, phase, ctAmps, zVolts, firstHouseVolts, reverse, end = 'to' } = tuned;
  const hasRx = bus === undefined && zVolts === undefined;
  const reverses = reverse !== undefined && reverse !== 'neutral';
  const assumesCt = ctAmps !== undefined && today?.ctAmps === undefined;
  const sensedPhase =
    phase && (phase.length > 1 ? `, ${phase === 'max' ? 'highest' : 'lowest'} phase` : `, phase ${phase}`);
  const firstPhase = device.phases?.length === 1 ? '' : device.phases ? `, phase ${device.phases[0]}` : '';
  return {
    ...{ kind: 'regulator', name: device.name, isProposed: !today, assumedCtAmps: assumesCt ? ctAmps : undefined },
    where: `${device.from} -> ${device.to}${phasesText(device.phases)}`,
    settings: linesOf<RegControl>(today, tuned, [
      ['Set-point', (it) => volts(it.setpointVolts)],
      ['Band', (it) => volts(it.bandVolts)],
      hasRx && ['R', (it) => volts(it.rVolts)],
      hasRx && ['X', (it) => volts(it.xVolts)],
      zVolts !== undefined && ['Z', (it) => volts(it.zVolts)],
      ['Delay', (it) => `${it.delaySeconds ?? REGCONTROL_DEFAULTS.delaySeconds} s`],
      reverses && ['Reverse set-point', (it) => volts(it.reverseSetpointVolts ?? it.setpointVolts)],
      reverses && hasRx && ['Reverse R', (it) => volts(it.reverseRVolts)],
      reverses && hasRx && ['Reverse X', (it) => volts(it.reverseXVolts)],
    ]),
    presumes: [
      `senses bus ${bus ?? device[end]}${sensedPhase ?? firstPhase}`,
      (bus === undefined || tuned.busPtRatio !== undefined) && ratioText(tuned.busPtRatio ?? settings.ptRatio),
      ctAmps !== undefined && `CT ${ctAmps} A${assumesCt ? ' (assumed)' : ''}`,
      firstHouseVolts !== undefined && `first-house limit ${volts(firstHouseVolts)}`,
      reverse !== undefined && `reverse mode ${reverse}`,
    ].filter((fact) => fact !== false),
  };
}

const THRESHOLDS: Record<CapControl['mode'], [on: string, off: string]> = {
  voltage: ['below', 'above'],
  current: ['above', 'below'],
  kvar: ['above', 'below'],
  pf: ['past', 'past'],
  time: ['at', 'at'],
};

function thresholdOf({ mode }: CapControl, value: number): string {
  if (mode !== 'time') return mode === 'voltage' ? volts(value) : thresholdText(mode, value);
  const minutes = Math.round(60 * value);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => `${part}`.padStart(2, '0')).join(':');
}

function capacitorEntry(
  { device, today, tuned, settings }: TunedControl & { kind: 'capacitor' },
  feeding: string | undefined,
): SheetEntry {
  const { mode, branch = feeding, bus, overrideVolts } = tuned;
  const [closes, opens] = THRESHOLDS[mode];
  const sensed = {
    voltage: `the voltage at ${bus === undefined && tuned.branch !== undefined ? branch : `bus ${bus ?? device.bus}`}`,
    current: `the current in ${branch}`,
    kvar: `the vars in ${branch}`,
    pf: `the power factor in ${branch}`,
    time: 'the time of day',
  }[mode];
  return {
    ...{ kind: 'capacitor', name: device.name, isProposed: !today },
    where: `bus ${device.bus}${phasesText(device.phases)}`,
    settings: linesOf<CapControl>(today, tuned, [
      ['Closes', (it) => thresholdOf(it, it.on), closes],
      ['Opens', (it) => thresholdOf(it, it.off), opens],
      ['Delay to close', (it) => `${it.delaySeconds ?? CAPCONTROL_DEFAULTS.delaySeconds} s`],
      ['Delay to open', (it) => `${it.offDelaySeconds ?? CAPCONTROL_DEFAULTS.offDelaySeconds} s`],
    ]),
    presumes: [
      `goes by ${sensed}`,
      settings.ptRatio !== undefined && ratioText(settings.ptRatio),
      overrideVolts !== undefined && `voltage override ${overrideVolts.join('..')} V`,
    ].filter((fact) => fact !== false),
  };
}

export function ctNote(sheet: readonly SheetEntry[]): string | undefined {
  const ratings = sheet.flatMap(({ name, assumedCtAmps }) => (assumedCtAmps ? `${assumedCtAmps} A for ${name}` : []));
  if (ratings.length === 0) return undefined;
  return `The CT's rating is assumed: ${listed(ratings)}. For another CT, multiply R and X by its rating over that.`;
}
