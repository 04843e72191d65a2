// A feeder at its present settings as one script that OpenDSS can run.
import { mapDevices } from '../../../network/devices/list.js';
import { drawnFromStore } from '../../../engine/core/stores.js';
import { tapChangerOf, type Battery, type Feeder, type Horizon, type VoltageLimit } from '../../../network/feeder.js';
import type { Exported } from '../../../codegen/exported.js';
import { hasControls } from '../../../network/sensing.js';
import { controlLines } from './controls.js';
import {
  capacitorLine,
  generatorLine,
  idlingLoads,
  loadLine,
  pvLine,
  shuntLines,
  storageLine,
  type Following,
} from './devices.js';
import { groundingLines, LineWriter, sourceLines } from './lines.js';
import { HERTZ, Sheet } from './sheet.js';
import { bareName, command, comment, define, Namespace } from './syntax.js';
import { TransformerWriter } from './transformers.js';

/** OpenDSS's default of 15 is too few for a heavily loaded feeder. */
export const SOLVER_OPTIONS = { ControlMode: 'Off', MaxIterations: 200 };
export const CONTROL_OPTIONS = { ControlMode: 'Static', MaxControlIter: 200 };
const EMERGENCY_MARGIN_PU = 0.05;

export function writeOpenDss(feeder: Feeder): Exported {
  const spent = feeder.batteries.find((battery) => runsOut(battery, feeder.horizon));
  if (spent) {
    const refusal = `at its present output the battery ${spent.name} would be empty or full, and OpenDSS would stop it.`;
    return { pieces: [], warnings: [], refusal };
  }
  const sheet = new Sheet(feeder);
  const onNeutral = [
    ...feeder.sources.map(({ bus }) => bus),
    ...feeder.branches.flatMap((it) =>
      it.kind === 'ltc' && it.connection !== 'delta' && (it.rOhm || it.xOhm) ? it.to : [],
    ),
  ].find((bus) => sheet.buses.get(bus)?.hasNeutral);
  if (onNeutral !== undefined) {
    const refusal = `bus ${onNeutral} has a source, or an LTC's impedance, and a neutral wire that is not solidly grounded there.`;
    return { pieces: [], warnings: [], refusal };
  }
  const sections = [
    ['Clear', `Set DefaultBaseFrequency=${HERTZ}`],
    sourceLines(sheet),
    branchLines(sheet),
    groundingLines(sheet),
    deviceLines(sheet),
    busLines(sheet, feeder),
    controlLines(sheet),
    studyLines(feeder),
    hasControls(feeder) ? [comment('The next Solve lets the controls act.'), command('Set', CONTROL_OPTIONS)] : [],
  ];
  const warnings = [...sheet.warnings, ...leftOut(feeder)];
  const head = [`${feeder.title ?? 'A feeder'}, at its present settings`, ...warnings].map(comment);
  return { pieces: [head, ...sections].filter((lines) => lines.length > 0).map(paragraph), warnings };
}

/** A sheet that knows the names and terminals of an export, for a script that follows one. */
export function filledSheet(feeder: Feeder): Sheet {
  const sheet = new Sheet(feeder);
  for (const write of [sourceLines, branchLines, deviceLines]) write(sheet);
  return sheet;
}

export function paragraph(lines: readonly string[], index: number): string {
  return `${index > 0 ? '\n' : ''}${lines.join('\n')}\n`;
}

/** Whether some period would begin with no energy to give, or no room to take it. */
function runsOut(battery: Battery, { periods, hours }: Horizon): boolean {
  const { outputKw = 0, soc, energyKwh } = battery;
  const stored = soc * energyKwh - drawnFromStore(battery, outputKw) * hours * (periods - 1);
  return outputKw > 0 ? stored <= 0 : outputKw < 0 && stored >= energyKwh;
}

function branchLines(sheet: Sheet): string[] {
  const [lines, transformers] = [new LineWriter(sheet), new TransformerWriter(sheet)];
  return sheet.feeder.branches.flatMap((branch) => [
    ...(branch.kind === 'line' ? lines.write(branch) : transformers.write(branch)),
  ]);
}

function deviceLines(sheet: Sheet): string[] {
  const { profiles, horizon } = sheet.feeder;
  const names = new Namespace();
  const shapeOf = (profile: string): string => names.of(profile, bareName(profile));
  const firstValues = new Map(profiles.map(({ name, values }) => [name, values[0]]));
  const following: Following = (profile) => {
    if (profile === undefined) return { scale: 1 };
    return horizon.periods > 1 ? { daily: shapeOf(profile), scale: 1 } : { scale: firstValues.get(profile) ?? 1 };
  };
  const idling = idlingLoads(sheet.feeder);
  const draws = new Set(idling.values());
  return [
    ...(horizon.periods > 1 ? profiles : []).map(({ name, values }) =>
      define('LoadShape', shapeOf(name), { npts: values.length, interval: horizon.hours, mult: values }),
    ),
    ...mapDevices(sheet.feeder, {
      load: (load) => (draws.has(load) ? [] : [loadLine(sheet, load, following)]),
      shunt: (shunt) => shuntLines(sheet, shunt),
      capacitor: (capacitor) => [capacitorLine(sheet, capacitor)],
      pv: (pv) => [pvLine(sheet, pv, following)],
      battery: (battery) => [storageLine(sheet, battery, idling.get(battery))],
      generator: (generator) => [generatorLine(sheet, generator, following)],
    }).flat(),
  ];
}

/** CalcVoltageBases takes the nearest base, which need not be the bus's own where there are several. */
function busLines(sheet: Sheet, feeder: Feeder): string[] {
  const buses = sheet.liveBuses();
  const bases = [...new Set(buses.map(({ baseKv }) => Number(baseKv.toPrecision(12))))];
  return [
    command('Set', { VoltageBases: bases }),
    'CalcVoltageBases',
    ...(bases.length > 1 ? buses : []).map(({ name, baseKv }) => command('SetkVBase', { bus: name, kVLL: baseKv })),
    ...feeder.buses.flatMap(({ name, x, y }) => {
      const bus = sheet.buses.get(name);
      return bus && x !== undefined && y !== undefined ? command('SetBusXY', { bus: bus.name, x, y }) : [];
    }),
  ];
}

function studyLines({ voltageLimits, horizon: { periods, hours } }: Feeder): string[] {
  const limit = voltageLimits.findLast(({ at }) => at === 'loads') ?? voltageLimits.findLast(({ at }) => at === 'all');
  return [
    ...(limit ? [limitLine(limit)] : []),
    ...(periods > 1 ? [command('Set', { Mode: 'Daily', StepSize: 3600 * hours, Number: periods })] : []),
    command('Set', SOLVER_OPTIONS),
    'Solve',
  ];
}

/** OpenDSS will not solve unless its emergency band is the wider. */
function limitLine({ lowPu, highPu }: VoltageLimit): string {
  const emergency = { EmergVminpu: lowPu - EMERGENCY_MARGIN_PU, EmergVmaxpu: highPu + EMERGENCY_MARGIN_PU };
  return command('Set', { NormVminpu: lowPu, NormVmaxpu: highPu, ...emergency });
}

/** The parts of the study that OpenDSS has no word for. None bears on the power flow. */
function leftOut(feeder: Feeder): string[] {
  const { voltageLimits, moveLimits, objective, sources, branches, capacitors, pvs, batteries } = feeder;
  const { generators = [], switchingLimits = [], importLimits = [], exportLimits = [], droppedLimits = [] } = feeder;
  const terms = Object.entries(objective.weights).filter(([, weight]) => weight > 0);
  const parts = [
    voltageLimits.some(({ at }) => at !== 'loads') && 'which buses the voltage limits hold at',
    moveLimits.length > 0 && 'the limits on tap moves',
    switchingLimits.length > 0 && 'the limits on switchings',
    importLimits.length + exportLimits.length > 0 && 'the limits on import and export',
    sources.some(({ voltageRange }) => voltageRange) && "the range of a source's voltage",
    [...pvs, ...batteries, ...generators].some(({ powerRange }) => powerRange) && 'ranges of active power',
    [...pvs, ...generators].some(({ leastPowerFactor }) => leastPowerFactor) && 'least power factors',
    [...pvs, ...batteries].some(({ mode }) => mode) && "inverters' modes",
    droppedLimits.length > 0 && 'the notes on limits that an import dropped',
    terms.some(([term]) => term !== 'losses') && 'the objective',
    branches.some((branch) => tapChangerOf(branch)?.fixed) && 'the other positions of fixed tap changers',
    [...capacitors, ...pvs, ...batteries, ...generators].some(({ fixed }) => fixed) && 'which devices are fixed',
  ].filter((part) => part !== false);
  return parts.length > 0 ? [`OpenDSS has no place for ${new Intl.ListFormat('en').format(parts)}.`] : [];
}
