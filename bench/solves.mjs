import { execFileSync } from 'node:child_process';
import { FOLDER, year } from './cases.mjs';
import { measure, median, node, python } from './measure.mjs';
import { figure, printRow, startTable } from './tables.mjs';

const MODEL = `${FOLDER}/model.mps`;
const DEFAULT_GAP = 1e-4;
/** SCIP keeps each row to 1e-6, which over a feeder's rows is worth about this share of the objective. */
const PEER_TOLERANCE = 5e-5;
const HEADER = ['Case', 'Solver', 'Seconds', 'Again', 'Peak MB', 'Objective', 'Gap', 'Status'];

const ours = (file, options) => node('bench/our-solve.mjs', file, JSON.stringify(options));

function print(name, solver, { seconds, againSeconds, peakMb, objective, bound, status }) {
  const gap = objective == null || bound == null ? NaN : Math.max(0, 1 - bound / objective);
  const times = [seconds, againSeconds].map((time) => figure(time, 2));
  printRow([name, solver, ...times, figure(peakMb), figure(objective, 7), figure(gap, 1), status]);
}

/** Both of SCIP's models hold every AC solution. Only the exact one holds nothing else. */
function refutations(answer, peer, isExact) {
  const slack = PEER_TOLERANCE * Math.abs(answer.objective ?? 0);
  const peerHasAnswer = isExact && Number.isFinite(peer.objective);
  return [
    answer.objective !== null && peer.status === 'infeasible' && 'proves that there is no answer',
    answer.objective !== null &&
      Number.isFinite(peer.bound) &&
      peer.bound > answer.objective + slack &&
      'bounds it from above',
    peerHasAnswer && answer.status === 'infeasible' && 'has an answer',
    peerHasAnswer && answer.bound !== null && peer.objective < answer.bound - slack && 'has an answer below our bound',
  ].filter(Boolean);
}

/** Returns a sentence for each answer of ours that a peer proves wrong. */
export function benchmarkSolves(cases, options) {
  startTable('Optimisation', HEADER);
  const faults = [];
  for (const { name, file, gap = DEFAULT_GAP } of cases) {
    const answers = ['sbta', 'search'].map((method) => {
      const answer = measure(ours(file, { method, gap, timeLimit: options.cap, threads: 1 }), options);
      print(name, method, answer);
      return answer;
    });
    execFileSync(process.execPath, ['dist/cli.cjs', 'export', file, '--to', 'mps', '-o', MODEL]);
    for (const form of ['misocp', 'minlp']) {
      const solver = `SCIP ${form.toUpperCase()}`;
      const peer = measure(python('scip.py', form, MODEL, '--gap', gap, '--time-limit', options.cap), options);
      print(name, solver, peer);
      for (const answer of answers) {
        for (const why of refutations(answer, peer, form === 'minlp'))
          faults.push(`${name} by ${answer.method}: ${solver} ${why}.`);
      }
    }
  }
  return faults;
}

export function benchmarkCommand(options) {
  startTable('With the defaults, on all cores', HEADER);
  for (const [name, file] of [
    ['137-node-day', 'examples/137-node-day.feeder'],
    ['137-node-year', year()],
  ]) {
    const answer = measure(ours(file, {}), options);
    print(name, answer.method, answer);
  }
  const times = Array.from({ length: 3 * options.runs }, () => {
    const start = performance.now();
    execFileSync(process.execPath, ['dist/cli.cjs', 'solve', 'examples/4-node.feeder']);
    return (performance.now() - start) / 1000;
  });
  console.log(`\n\`feeder solve\` on the 4-node example takes ${figure(median(times), 2)} s, the whole process.`);
  return [];
}
