// our-solve.mjs FILE OPTIONS: solves several times. The first solve also loads HiGHS and compiles the engine.
import { read, solve } from '../dist/index.mjs';
import { median } from './measure.mjs';

const study = await read(process.argv[2]);
const options = JSON.parse(process.argv[3]);
const { status, method, objective, bound, seconds } = await solve(study, options);
const peakMb = process.resourceUsage().maxRSS / 1024;
const later = [];
while (later.length < (seconds < 1 ? 5 : seconds < 3 ? 1 : 0)) later.push((await solve(study, options)).seconds);
const againSeconds = median(later);
console.log(JSON.stringify({ status, method, objective, bound, seconds, againSeconds, peakMb }));
