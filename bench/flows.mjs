import { buildSync } from 'esbuild';
import { FOLDER, generated } from './cases.mjs';
import { measure, node, python } from './measure.mjs';
import { figure, printRow, startTable } from './tables.mjs';

/** Returns a sentence for each disagreement. */
export function benchmarkFlows(options) {
  const [script, network] = [`${FOLDER}/our-flow.cjs`, `${FOLDER}/network.json`];
  buildSync({ entryPoints: ['bench/our-flow.mjs'], outfile: script, bundle: true, platform: 'node' });
  startTable('Power flow', ['Buses', 'Solver', 'Set-up and first, ms', 'Again, ms', 'Peak MB', 'Losses, kW']);
  const faults = [];
  for (const buses of [1000, 10_000, 100_000]) {
    const ours = measure(node(script, generated(buses), network), options);
    const peers = ['power-grid-model', 'pandapower'].map((name) => [
      name,
      measure(python('flow.py', name, network), options),
    ]);
    for (const [name, { seconds, againSeconds, peakMb, lossesKw, lowestPu }] of [['Feeder', ours], ...peers]) {
      printRow([buses, name, figure(1000 * seconds), figure(1000 * againSeconds), figure(peakMb), figure(lossesKw, 7)]);
      const agrees = Math.abs(lowestPu - ours.lowestPu) < 1e-6 && Math.abs(lossesKw / ours.lossesKw - 1) < 1e-5;
      if (!agrees) faults.push(`${name}'s power flow on ${buses} buses is not ours.`);
    }
  }
  return faults;
}
