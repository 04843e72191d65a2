// our-hosting.mjs MODEL TERMS: times a hosting study on all cores, and then again on one. It is bundled before it is run.
import { runFlow } from '../server/src/engine/run-flow.ts';
import { load } from '../server/src/hosts/library/load.ts';
import { startThreads } from '../server/src/hosts/worker/study-threads.ts';
import { hosting } from '../server/src/studies/hosting/run.ts';

/** A run this long has spent little of its time on compiling the engine, and is not repeated. */
const LONG_SECONDS = 5;
const [path, terms] = process.argv.slice(2);
const { low, high, ...options } = JSON.parse(terms);

async function timed(feeder, threads) {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const { buses } = await hosting(feeder, { ...options, threads }, { startThreads, secondsLeft: () => undefined });
  const { user, system } = process.cpuUsage(cpu);
  return { buses, seconds: (performance.now() - start) / 1000, cpuSeconds: (user + system) / 1e6 };
}

load({ path }).then(async ({ feeder: read }) => {
  const branches = read.branches.map((branch) => ({ ...branch, rating: undefined }));
  const feeder = { ...read, branches, voltageLimits: [{ lowPu: low, highPu: high, at: 'loads' }] };
  const { buses, seconds, cpuSeconds } = await timed(feeder);
  const again = cpuSeconds < LONG_SECONDS ? await timed(feeder, 1) : undefined;
  const [{ taps, capacitors }] = runFlow(feeder, {}, true).periods;
  const question = { today: { taps, capacitors }, buses: Object.values(buses).map(({ settings, ...rest }) => rest) };
  console.log(JSON.stringify({ seconds, cpuSeconds, againSeconds: again?.cpuSeconds, question }));
});
