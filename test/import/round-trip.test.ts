import { expect, test } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { EXPORT_FORMATS } from '../../server/src/formats/export.js';
import { writeMatpower } from '../../server/src/formats/matpower/write.js';
import { writeFeeder } from '../../server/src/language/write-feeder.js';
import { tapChangerOf, type Feeder } from '../../server/src/network/feeder.js';
import { forRandomFeeders } from '../engine/random-feeder.js';
import { feederOf } from '../language/support.js';
import { imported } from './support.js';

const EVERYTHING = { devices: true, objectives: true, moves: true, pvs: 1, battery: true };

function expectSameVoltages(original: Feeder, copy: Feeder, settings = {}) {
  const [before, after] = [original, copy].map((feeder) => runFlow(feeder, settings).periods.at(0)?.voltagesPu ?? {});
  for (const [bus, voltage] of Object.entries(before)) expect(after[bus]).toBeCloseTo(voltage, 6);
}

const changers = ({ branches }: Feeder) =>
  branches.flatMap((branch) =>
    branch.kind === 'line' ? [] : `${branch.kind} ${branch.name} ${branch.tapChanger?.low} ${branch.tapChanger?.tap}`,
  );

test('a feeder that is written and read again is the same', () =>
  forRandomFeeders(40, EVERYTHING, (feeder: Feeder) => {
    // The generator also limits the moves of branches that have no taps, which the language refuses.
    const tapped = feeder.branches.filter(tapChangerOf).map(({ name }) => name);
    feeder.moveLimits = feeder.moveLimits.filter(({ on = [] }) => on.every((name) => tapped.includes(name)));
    const text = writeFeeder(feeder);
    const copy = feederOf(text);
    expectSameVoltages(feeder, copy);
    expect(Object.keys(copy.objective.weights)).toEqual(Object.keys(feeder.objective.weights));
    expect(copy.moveLimits).toHaveLength(feeder.moveLimits.length);
    expect(changers(copy)).toEqual(changers(feeder));
  }));

test('a feeder that is exported and imported again has the same voltages and tap changers', () =>
  forRandomFeeders(40, EVERYTHING, async (feeder: Feeder) => {
    const { feeder: copy } = await imported({ 'a.m': writeMatpower(feeder) });
    expectSameVoltages(feeder, copy);
    expect(changers(copy)).toEqual(changers(feeder));
  }));

const STUDY = `source "Süd's" base=20 kV
transformer T1 "Süd's" -> 2 size=5 MVA primary=20 kV secondary=20 kV r=1 % x=6 %
ltc R 2 -> 3 taps=-8..16 step=0.625 %
transformer T2 3 -> 4 size=630 kVA primary=21 kV secondary=0.4 kV r=1 % z=4 % iron=1 kW magnetizing=2 % taps=1..5 neutral=3 tap=4 step=2.5 % side=secondary
load D at 4 p=400 kW q=100 kvar`;

test('a ratio-1 transformer and an LTC at neutral are still what they were, at every tap', async () => {
  const feeder = feederOf(STUDY);
  const { feeder: copy, flow } = await imported({ 'a.m': writeMatpower(feeder) });
  expect(changers(copy)).toEqual(changers(feeder));
  expect(flow.lossesKw).toBeCloseTo(runFlow(feeder).periods[0].lossesKw, 6);
  expectSameVoltages(feeder, copy, { taps: { R: 7, T2: 1 } });
});

test('an export holds the voltages of the power flow, from which MATPOWER starts', () => {
  const rows = writeMatpower(feederOf('source 1 base=10 kV\nltc R 1 -> 2 taps=-16..16 step=0.625 % tap=8'));
  expect(/mpc.bus = \[\s*.*\s*(.*)/.exec(rows)?.[1].split(/\s+/)[7]).toBe('1.05');
});

test('the standard columns alone give the same voltages, and a ratio of 1 still marks a transformer', async () => {
  const feeder = feederOf(STUDY.replaceAll(`"Süd's"`, '1'));
  const { feeder: copy } = await imported({ 'a.m': writeMatpower(feeder).split('%% What feeder')[0] });
  expect(copy.branches[0].kind).toBe('transformer');
  expectSameVoltages(feeder, copy);
});

test("an export warns that the loss in a source's impedance comes to count", async () => {
  const exported = (text: string) => EXPORT_FORMATS.matpower.write(feederOf(text), { kind: 'exact' });
  const text = 'source 1 base=10 kV r=1 ohm x=3 ohm\nline L 1 -> 2 r=2 ohm x=4 ohm\nload D at 2 p=500 kW pf=1';
  const { pieces, warnings } = await exported(text);
  const [written] = pieces;
  expect(warnings).toEqual([expect.stringContaining("source's impedance")]);
  expect(written).toContain(warnings[0]);
  // One current flows through 1 ohm and 2 ohm.
  const { flow } = await imported({ 'a.m': written });
  expect(flow.lossesKw / runFlow(feederOf(text)).periods[0].lossesKw).toBeCloseTo(3 / 2, 6);
  expect((await exported(text.replace('r=1 ohm', ''))).warnings).toEqual([]);
});
