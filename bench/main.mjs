// npm run bench -- [--only solves|defaults|flows|opendss|tune|hosting] [--runs N] [--cap SECONDS] [CASE, FILE.feeder or FILE.dss]…
import { cpus, totalmem } from 'node:os';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { solveCases } from './cases.mjs';
import { benchmarkFlows } from './flows.mjs';
import { benchmarkHosting } from './hosting.mjs';
import { benchmarkOpenDss, isOpenDssCase } from './opendss.mjs';
import { benchmarkCommand, benchmarkSolves } from './solves.mjs';
import { benchmarkTuning } from './tune.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, runs: { type: 'string', default: '3' }, cap: { type: 'string', default: '60' } },
});
const options = { runs: Number(values.runs), cap: Number(values.cap) };
const known = solveCases();
const asCase = (word) => known.find(({ name }) => name === word) ?? { name: basename(word, '.feeder'), file: word };
const PARTS = {
  solves: () => benchmarkSolves(positionals.length > 0 ? positionals.map(asCase) : known, options),
  defaults: () => benchmarkCommand(options),
  flows: () => benchmarkFlows(options),
  opendss: () => benchmarkOpenDss(positionals, options),
  tune: () => benchmarkTuning(positionals, options),
  hosting: () => benchmarkHosting(positionals, options),
};
const only =
  values.only ?? (positionals.some(isOpenDssCase) ? 'opendss' : positionals.length > 0 ? 'solves' : undefined);
if (only && !Object.hasOwn(PARTS, only)) throw new Error(`--only takes ${Object.keys(PARTS).join(', ')}.`);

const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
console.log(`${cpus().length} cores of ${cpus()[0].model}, ${memory}, Node ${process.versions.node}.`);
console.log(`The median of ${options.runs} runs, each capped at ${options.cap} s.`);
const faults = (only ? [PARTS[only]] : Object.values(PARTS)).flatMap((part) => part());
for (const fault of faults) console.error(`WRONG: ${fault}`);
process.exitCode = faults.length > 0 ? 1 : 0;
