// The stored results are OpenDSS's own (DSS C-API 0.14.5). record.py writes them.
import { expect, test } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { CIRCUITS, readFiles, SCRIPTS } from './read.js';

/** OpenDSS gives these to ground, where only its stray admittances hold them. The buses behind them are compared. */
const FLOATING = /^(oo|bank)\./;

test.each(SCRIPTS)("%s gives OpenDSS's voltages, losses and demand", (name) => {
  const { feeder, errors } = readFiles(CIRCUITS, name);
  expect(errors).toEqual([]);
  const expected = JSON.parse(CIRCUITS[name.replace('.dss', '.json')]);
  const { periods } = runFlow(feeder);
  expect(periods).toHaveLength(expected.length);
  expected.forEach(({ lossesKw, demandKw, voltagesPu }, t) => {
    expect(periods[t].lossesKw).toBeCloseTo(lossesKw, 3);
    expect(periods[t].demandKw).toBeCloseTo(demandKw, 3);
    for (const [node, voltage] of Object.entries(voltagesPu)) {
      if (!FLOATING.test(node)) expect(periods[t].voltagesPu[node], node).toBeCloseTo(voltage, 6);
    }
  });
});

test('regulated transformers are tap changers on the winding that OpenDSS moves', () => {
  const { feeder } = readFiles(CIRCUITS, 'regulators.dss');
  const tapped = feeder.branches.filter((branch) => branch.tapChanger);
  expect(
    tapped.map(({ name, tapSide, tapChanger: { low, high, step, tap } }) => [name, tapSide, low, high, step, tap]),
  ).toEqual([
    ['ganged', 'primary', -16, 16, 0.00625, -4],
    ['reg1', 'secondary', -10, 10, 0.01, 1],
    ['reg2', 'secondary', -10, 10, 0.01, 2],
    ['reg3', 'secondary', -10, 10, 0.01, 3],
    ['ab', 'secondary', -16, 16, 0.00625, -6],
    ['cb', 'secondary', -16, 16, 0.00625, 4],
  ]);
});

test('the losses of the branches sum to those of the feeder', () => {
  for (const name of SCRIPTS.filter((script) => script !== 'transformers.dss')) {
    const [{ branches, lossesKw }] = runFlow(readFiles(CIRCUITS, name).feeder).periods;
    expect(Object.values(branches).reduce((sum, flow) => sum + flow.lossesKw, 0)).toBeCloseTo(lossesKw, 5);
  }
});
