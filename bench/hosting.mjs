// The hosting capacity of every bus, beside the same search on OpenDSS.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { buildSync } from 'esbuild';
import { FOLDER } from './cases.mjs';
import { node, python, runOnce } from './measure.mjs';
import { exportedExample } from './opendss.mjs';
import { figure, printRow, startTable } from './tables.mjs';

/** Both searches keep the voltages at the loads in this band, or within `worsening` percent of where they are today. */
const TERMS = { low: 0.95, high: 1.05, upTo: 8000, worsening: 0.1 };
/** OpenDSS doubles this size, or under the controls goes up in steps of it, until one fails. Then it bisects. */
const SCAN_KW = 50;
/** The two power flows differ by up to this much, so a smaller breach is none. */
const SLACK_PU = 5e-5;
const OURS = `${FOLDER}/our-hosting.cjs`;
const CASE = `${FOLDER}/hosting.json`;
const MOST_FAULTS = 5;
const LONGEST_SECONDS = 900;

/** Each word is MASTER.dss, or MASTER.dss@primary for the buses above 1 kV. Returns a sentence for each fault. */
export function benchmarkHosting(words, { cap }) {
  mkdirSync(FOLDER, { recursive: true });
  const bundling = { bundle: true, platform: 'node', alias: { highs: './node_modules/highs/build/highs.js' } };
  buildSync({ entryPoints: ['bench/our-hosting.mjs'], outfile: OURS, ...bundling });
  // The other threads' script must lie beside it.
  copyFileSync('dist/periods.cjs', `${FOLDER}/periods.cjs`);
  const ours = ['Seconds', 'CPU s', 'Again, CPU s'];
  startTable('Hosting capacity', [
    'Feeder',
    'Taps',
    'Buses',
    ...ours,
    'OpenDSS, CPU s',
    'Buses it ran',
    'It stepped over',
  ]);
  return (words.length > 0 ? words : [exportedExample()]).flatMap((word) =>
    ['fixed', 'controls'].flatMap((taps) => runCase(word, taps, cap)),
  );
}

function runCase(word, taps, cap) {
  const [model, primary] = word.split('@');
  const terms = { ...TERMS, taps, primary: primary === 'primary' };
  const ours = runOnce(node(OURS, model, JSON.stringify(terms)), LONGEST_SECONDS);
  writeFileSync(CASE, JSON.stringify({ ...terms, scanKw: SCAN_KW, slack: SLACK_PU, seconds: cap, ...ours.question }));
  const peer = runOnce(python('hosting.py', model, CASE), LONGEST_SECONDS);
  const { length } = ours.question.buses;
  const name = basename(model) + (primary ? ', primary' : '');
  const times = [ours.seconds, ours.cpuSeconds, ours.againSeconds, (peer.cpuSeconds * length) / peer.buses];
  printRow([name, taps, length, ...times.map((seconds) => figure(seconds)), peer.buses, peer.steppedOver]);
  return peer.faults.slice(0, MOST_FAULTS).map((fault) => `${name}, ${taps}: ${fault}`);
}
