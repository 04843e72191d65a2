// our-solve.mjs FILE OPTIONS: solves twice. The first solve also loads HiGHS and compiles the engine.
import { read, solve } from '../dist/index.mjs';

const study = await read(process.argv[2]);
const options = JSON.parse(process.argv[3]);
const { status, method, objective, bound, seconds } = await solve(study, options);
const peakMb = process.resourceUsage().maxRSS / 1024;
const againSeconds = seconds < 3 ? (await solve(study, options)).seconds : undefined;
console.log(JSON.stringify({ status, method, objective, bound, seconds, againSeconds, peakMb }));
