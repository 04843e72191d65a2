// our-phase-flow.mjs MODEL SETTINGS TOLERANCE: times the three-phase power flow. It is bundled before it is run.
import { readFileSync } from 'node:fs';
import { load } from '../server/src/hosts/library/load.ts';
import { buildCircuit } from '../server/src/engine/unbalanced/flow/build-circuit.ts';
import { Evaluator } from '../server/src/engine/unbalanced/flow/evaluator.ts';
import { setpointOf } from '../server/src/engine/unbalanced/flow/settings.ts';
import { median } from './measure.mjs';

const REPEAT_FOR_MS = 1000;
const [path, settingsFile, tolerance] = process.argv.slice(2);
const settings = JSON.parse(readFileSync(settingsFile, 'utf8'));

load({ path }).then(({ feeder }) => {
  const start = performance.now();
  const circuit = buildCircuit(feeder);
  const [evaluator, setpoint] = [new Evaluator(circuit), setpointOf(circuit, 0, settings)];
  evaluator.flow.tolerance = Number(tolerance);
  const timeOfFlow = () => {
    const began = performance.now();
    if (!evaluator.flow.solve(0, setpoint)) throw new Error('The power flow has no solution.');
    return (performance.now() - began) / 1000;
  };
  timeOfFlow();
  const seconds = (performance.now() - start) / 1000;
  const [times, end] = [[], performance.now() + REPEAT_FOR_MS];
  while (performance.now() < end) times.push(timeOfFlow());
  const againSeconds = median(times);
  const floating = circuit.buses.filter(({ ungrounded }) => ungrounded !== undefined).map(({ name }) => name);
  console.log(JSON.stringify({ seconds, againSeconds, floating }));
});
