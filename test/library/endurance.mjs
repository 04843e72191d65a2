// HiGHS's memory is not collected, so a model that is never disposed shows only over many solves. Needs --expose-gc.
import assert from 'node:assert/strict';
import { read, solve } from '../../dist/index.mjs';

const study = await read('examples/4-node.feeder');

async function megabytesAfter(solves) {
  for (let n = 0; n < solves; n++) assert.equal((await solve(study)).periods[0].taps.T1, 10);
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

const [warm, worn] = [await megabytesAfter(500), await megabytesAfter(5000)];
console.log(`Memory: ${warm.toFixed(1)} MB, and ${worn.toFixed(1)} MB after 5,000 more solves.`);
assert.ok(worn < warm + 5, 'Memory grows with the number of solves.');
