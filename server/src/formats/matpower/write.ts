import type { Feeder } from '../../network/feeder.js';
import { BASE_MVA, MatpowerCase } from './case-of.js';
import { hasControls } from '../../network/sensing.js';

const BUS_HEAD = 'bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin';
const GEN_HEAD =
  'bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin Pc1 Pc2 Qc1min Qc1max Qc2min Qc2max ramp_agc ramp_10 ramp_30 ramp_q apf';
const BRANCH_HEAD = 'fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax';
const NAMEPLATE_HEAD = 'branch MVA second_half changer low high step neutral tap fixed';

/** A MATPOWER case of the network at its present settings. MATLAB wants `name` to be that of the file. */
export function writeMatpower(feeder: Feeder, name = 'feeder_case'): string {
  const { buses, gens, branches, branchNames, nameplates, adjustableSources, keepsNumbers } = new MatpowerCase(feeder);
  const identifier = name.replace(/\W/g, '_').replace(/^(?![a-z])/i, 'case');
  const lines = [
    `function mpc = ${identifier}`,
    `%${identifier.toUpperCase()}  ${oneLine(feeder.title ?? 'A feeder')}, at its present settings`,
    ...caveats(feeder).map((caveat) => `%   ${caveat}`),
    '',
    "mpc.version = '2';",
    `mpc.baseMVA = ${BASE_MVA};`,
    matrix('bus', BUS_HEAD, [...buses.values()]),
    matrix('gen', GEN_HEAD, gens),
    matrix('branch', BRANCH_HEAD, branches),
    ...(keepsNumbers ? [] : [cells('bus_name', [...buses.keys()])]),
    '',
    '%% What feeder import needs to restore the names and the tap changers. MATPOWER ignores it.',
    `mpc.feeder.named_buses = ${Number(!keepsNumbers)};`,
    `mpc.feeder.single_phase = ${Number(feeder.system === 'single-phase')};`,
    cells('feeder.branch_name', branchNames),
    ...(nameplates.length > 0 ? [matrix('feeder.transformer', NAMEPLATE_HEAD, nameplates)] : []),
    ...(adjustableSources.length > 0 ? [matrix('feeder.adjustable_source', 'bus', adjustableSources)] : []),
  ];
  return `${lines.join('\n')}\n`;
}

/** Where the case gives another figure than the feeder. */
export function matpowerWarnings({ sources, generators = [] }: Feeder): string[] {
  return [
    sources.some(({ rOhm }) => rOhm) &&
      "A source's impedance becomes a branch. Its loss counts in the case and in an import of it, but not in this feeder.",
    generators.some(({ sizeKva, leastPowerFactor }) => sizeKva ?? leastPowerFactor) &&
      "A generator keeps its ranges of P and Q, but not the limits 'size' and 'minpf'.",
    generators.some(({ holdsPu, adjustable }) => holdsPu && !adjustable) &&
      'An optimal power flow of the case may change the voltage that a generator holds.',
  ].filter((warning) => warning !== false);
}

function caveats(feeder: Feeder): string[] {
  const { horizon, system, loads } = feeder;
  return [
    ...matpowerWarnings(feeder),
    hasControls(feeder) && 'The controls are left out.',
    horizon.periods > 1 && `This is the first of ${horizon.periods} periods.`,
    system === 'single-phase' && 'Powers are those of one phase, and voltages are line to neutral.',
    loads.some(({ zip }) => zip[0] !== 0) && 'Loads of constant impedance are in Gs and Bs.',
    loads.some(({ zip }) => zip[1] !== 0) && 'Loads of constant current are in Pd and Qd, at the present voltages.',
  ].filter((caveat) => caveat !== false);
}

function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');
}

function matrix(field: string, head: string, rows: readonly number[][]): string {
  const columns = head.split(' ');
  const body = rows.map((row) => `\t${columns.map((_, at) => Number((row[at] ?? 0).toPrecision(14))).join('\t')};\n`);
  return `\n%\t${columns.join('\t')}\nmpc.${field} = [\n${body.join('')}];`;
}

function cells(field: string, texts: readonly string[]): string {
  return `\nmpc.${field} = {\n${texts.map((text) => `\t'${oneLine(text).replaceAll("'", "''")}';\n`).join('')}};`;
}
