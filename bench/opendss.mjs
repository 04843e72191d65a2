// Our settings beside those at which OpenDSS's own controls settle, and our three-phase power flow beside its.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { FOLDER } from './cases.mjs';
import { measure, node, python } from './measure.mjs';
import { figure, printRow, startTable } from './tables.mjs';

const TOLERANCE_PU = 1e-6;
/** The two power flows differ by up to this much, so a smaller breach is none. */
const SLACK_PU = 1e-5;
const LOSSES_WITHIN = 1e-4;
const [STUDY, SETTINGS, PERIOD, CASE, FLOW] = ['study.dss', 'settings.dss', 'period.json', 'case.json', 'flow.cjs'].map(
  (name) => `${FOLDER}/opendss-${name}`,
);

export const isOpenDssCase = (word) => /\.dss(@|$)/i.test(word);

/** Each word is MASTER.dss, or MASTER.dss@LOW..HIGH for another band at the loads. Returns a sentence for each fault. */
export function benchmarkOpenDss(words, options) {
  mkdirSync(FOLDER, { recursive: true });
  buildSync({ entryPoints: ['bench/our-phase-flow.mjs'], outfile: FLOW, bundle: true, platform: 'node' });
  const header = ['Feeder', 'Settings by', 'Losses, kW', 'Nodes outside', 'Worst, pu', 'Seconds'];
  startTable("Settings, in OpenDSS's power flow", header);
  const cases = (words.length > 0 ? words : [exportedExample()]).map((word) => runCase(word, options));
  startTable('Three-phase power flow', ['Feeder', 'Solver', 'Set-up and first, ms', 'Again, ms']);
  for (const { name, flows = {} } of cases) {
    for (const [solver, { seconds, againSeconds }] of Object.entries(flows)) {
      printRow([name, solver, figure(1000 * seconds), figure(1000 * againSeconds)]);
    }
  }
  return cases.flatMap(({ fault }) => fault ?? []);
}

export function exportedExample() {
  const file = `${FOLDER}/unbalanced.dss`;
  const words = ['export', 'examples/unbalanced.feeder', '--to', 'opendss', '-o', file];
  execFileSync(process.execPath, ['dist/cli.cjs', ...words], { stdio: 'pipe' });
  return file;
}

function runCase(word, options) {
  const [, model, low = '0.95', high = '1.05'] = /^(.*?)(?:@([\d.]+?)\.\.([\d.]+))?$/.exec(word);
  const name = `${basename(model)}, ${low}..${high}`;
  writeFileSync(STUDY, `Redirect "${resolve(model)}"\nSet Mode=Snapshot NormVminpu=${low} NormVmaxpu=${high}\n`);
  const { status, period } = writeSettings(options);
  const ours = measure(node('bench/our-solve.mjs', STUDY, JSON.stringify({ timeLimit: options.cap })), options);
  writeFileSync(PERIOD, JSON.stringify(period ?? {}));
  const { floating, ...flow } = measure(node(FLOW, STUDY, PERIOD, TOLERANCE_PU), options);
  const band = { low: Number(low), high: Number(high), slack: SLACK_PU };
  writeFileSync(CASE, JSON.stringify({ ...band, floating, settings: SETTINGS, tolerance: TOLERANCE_PU }));
  const row = (by, { lossesKw, violations, worstPu }, seconds) =>
    printRow([name, by, figure(lossesKw, 6), violations, figure(worstPu, 2), figure(seconds)]);
  const controls = measure(python('opendss.py', 'controls', model, CASE), options);
  const replay = period && measure(python('opendss.py', 'settings', model, CASE), options);
  row(`Feeder (${status})`, replay ?? {}, ours.seconds);
  row("OpenDSS's controls", controls, controls.seconds);
  return { name, flows: replay && { Feeder: flow, OpenDSS: replay }, fault: faultOf(name, status, period, replay) };
}

function writeSettings({ cap }) {
  const words = ['dist/cli.cjs', 'solve', STUDY, '--json', '--dss', SETTINGS, '--time-limit', String(cap)];
  const { stdout, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  const { status, periods, diagnostics } = JSON.parse(stdout || '{}');
  if (periods && status !== 'invalid') return { status, period: periods[0] };
  throw new Error(diagnostics?.find(({ severity }) => severity === 'error').message ?? stderr);
}

function faultOf(name, status, period, replay) {
  if (!replay) return undefined;
  if (Math.abs(replay.lossesKw / period.lossesKw - 1) > LOSSES_WITHIN) {
    return `${name}: OpenDSS has losses of ${replay.lossesKw} kW at our settings, and we have ${period.lossesKw} kW.`;
  }
  if (status === 'violated' || replay.violations === 0) return undefined;
  return `${name}: in OpenDSS our settings break a limit by ${replay.worstPu} pu.`;
}
