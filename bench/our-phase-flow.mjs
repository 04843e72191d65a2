// our-phase-flow.mjs MODEL SETTINGS TOLERANCE: times the three-phase power flow. It is bundled before it is run.
import { readFileSync } from 'node:fs';
import { load } from '../server/src/hosts/library/load.ts';
import { buildCircuit } from '../server/src/engine/unbalanced/flow/build-circuit.ts';
import { PhaseFlow } from '../server/src/engine/unbalanced/flow/power-flow.ts';
import { inverterRanges } from '../server/src/engine/core/inverters.ts';
import { presentSetpoint } from '../server/src/engine/core/setpoint.ts';
import { withSettings } from '../server/src/engine/core/settings.ts';
import { median } from './measure.mjs';

const REPEAT_FOR_MS = 1000;
const [path, settingsFile, tolerance] = process.argv.slice(2);
const settings = JSON.parse(readFileSync(settingsFile, 'utf8'));

load({ path }).then(({ feeder }) => {
  const start = performance.now();
  const circuit = buildCircuit(feeder);
  const flow = new PhaseFlow(circuit);
  const setpoint = withSettings(circuit, presentSetpoint(circuit, inverterRanges(circuit, 0)), settings);
  flow.tolerance = Number(tolerance);
  const timeOfFlow = () => {
    const began = performance.now();
    if (!flow.solve(0, setpoint)) throw new Error('The power flow has no solution.');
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
