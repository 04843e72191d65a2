// our-flow.mjs FILE OUT: times the power flow, and writes the feeder as JSON for the peers. It is bundled before it is run.
import { readFileSync, writeFileSync } from 'node:fs';
import { lossesOf } from '../server/src/engine/balanced/flow/evaluate.ts';
import { PowerFlow } from '../server/src/engine/balanced/flow/power-flow.ts';
import { readFeeder } from '../server/src/language/read.ts';
import { buildTree } from '../server/src/engine/balanced/build-tree.ts';
import { loadsOf } from '../server/src/engine/balanced/loads.ts';
import { inverterRanges } from '../server/src/engine/core/inverters.ts';
import { presentSetpoint } from '../server/src/engine/core/setpoint.ts';
import { median } from './measure.mjs';

const REPEATS = 21;
const { feeder } = readFeeder(readFileSync(process.argv[2], 'utf8'));
writeFileSync(process.argv[3], JSON.stringify(feeder));

const start = performance.now();
const tree = buildTree(feeder);
const [flow, loads] = [new PowerFlow(tree), loadsOf(tree)(0)];
const setpoint = presentSetpoint(tree, inverterRanges(tree, 0));
const timeOfFlow = () => {
  const began = performance.now();
  if (!flow.solve(loads, setpoint)) throw new Error('The power flow has no solution.');
  return (performance.now() - began) / 1000;
};
timeOfFlow();
const seconds = (performance.now() - start) / 1000;
const againSeconds = median(Array.from({ length: REPEATS }, timeOfFlow));
const lowestPu = Math.sqrt(flow.v.reduce((a, b) => Math.min(a, b)));
const peakMb = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify({ seconds, againSeconds, peakMb, lossesKw: lossesOf(flow) * tree.baseKva, lowestPu }));
