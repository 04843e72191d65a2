// Tuned controls beside the model's own and beside the best single set-point. OpenDSS runs the horizon under each.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { basename } from 'node:path';
import { FOLDER } from './cases.mjs';
import { measure, median, python, runOnce } from './measure.mjs';
import { figure, printRow, startTable } from './tables.mjs';

const [LOW, HIGH] = [0.95, 1.05];
const STUDY = ['--with', 'minimize demand', '--with', `limit voltage ${LOW}..${HIGH} pu at loads`];
const SETTINGS = `${FOLDER}/tune-settings.dss`;
const DEMAND_WITHIN = 1e-3;

/** Each word is an OpenDSS model with regulators and a daily horizon. Returns a sentence for each fault. */
export function benchmarkTuning(words, options) {
  mkdirSync(FOLDER, { recursive: true });
  const header = ['Feeder', 'Settings by', 'Demand, kWh', 'Lowest, pu', 'Highest, pu', 'Holds', 'Tap moves', 'Seconds'];
  startTable('Tuned controls, in OpenDSS', header);
  return (words.length > 0 ? words : [exportedExample()]).flatMap((model) => runCase(model, options));
}

function exportedExample() {
  const file = `${FOLDER}/tune-example.dss`;
  const words = ['export', 'examples/controls-day.feeder', '--to', 'opendss', '-o', file];
  execFileSync(process.execPath, ['dist/cli.cjs', ...words], { stdio: 'pipe' });
  return file;
}

function tune(model, ...flags) {
  const words = ['dist/cli.cjs', 'tune', model, ...STUDY, '--json', ...flags];
  const { stdout, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  const result = JSON.parse(stdout || '{}');
  if (result.tuned) return result;
  throw new Error(result.diagnostics?.find(({ severity }) => severity === 'error')?.message ?? stderr);
}

function runCase(model, options) {
  const name = basename(model);
  const row = (by, { demandKwh, lowestPu, highestPu, holds, moves }, seconds) =>
    printRow([
      name,
      by,
      figure(demandKwh, 5),
      figure(lowestPu, 4),
      figure(highestPu, 5),
      holds === undefined ? '' : holds ? 'yes' : 'no',
      moves,
      figure(seconds),
    ]);
  const result = tune(model, '--dss', SETTINGS);
  const searches = Array.from({ length: options.runs }, () => tune(model, '--skip-ideal').seconds);
  const peer = (part, ...more) => python('tune.py', part, model, result.tuned.periods.length, LOW, HIGH, ...more);
  const sweep = measure(peer('sweep'), options);
  const ours = runOnce(peer('run', SETTINGS), options.cap);
  row('The model', runOnce(peer('run'), options.cap));
  row(sweep.setpoint ? `One set-point (${sweep.setpoint} V)` : 'One set-point', sweep, sweep.seconds);
  row(`feeder tune (${result.status})`, ours, median(searches));
  row("The ideal, in Feeder's power flow", result.ideal ?? {}, result.seconds - median(searches));
  if (Math.abs(ours.demandKwh / result.tuned.demandKwh - 1) > DEMAND_WITHIN) {
    return `${name}: OpenDSS has ${ours.demandKwh} kWh under our settings, and we have ${result.tuned.demandKwh} kWh.`;
  }
  return result.nearest || ours.holds ? [] : `${name}: in OpenDSS our settings break a limit, or hunt.`;
}
