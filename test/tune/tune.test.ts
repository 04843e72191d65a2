import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { controlChanges } from '../../client/src/panel/control-edits.js';
import { appended, withProperties } from '../../client/src/panel/setting-edits.js';
import { evaluatorOf } from '../../server/src/engine/evaluator-of.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { linearize } from '../../server/src/engine/tune/period-model.js';
import { Plant } from '../../server/src/engine/tune/plant.js';
import { RestSearch } from '../../server/src/engine/tune/rest-search.js';
import { restWays } from '../../server/src/engine/tune/rest-ways.js';
import type { TuneResult } from '../../server/src/engine/tune/result.js';
import { stationsOf } from '../../server/src/engine/tune/stations.js';
import { everyCombination } from '../../server/src/engine/tune/trial.js';
import { tuneFeeder } from '../../server/src/engine/tune/tune.js';
import { withTunedControls } from '../../server/src/engine/tune/tuned-controls.js';
import { writeOpenDss } from '../../server/src/formats/opendss/write/circuit.js';
import { tune } from '../../server/src/index.js';
import type { Feeder } from '../../server/src/network/feeder.js';
import { digestTuning } from '../../server/src/present/tuning/digest.js';
import { tuningVerdict } from '../../server/src/present/tuning/verdict.js';
import { script } from '../../server/src/studies/tune/script.js';
import { bestByTryingAll, referenceFlow } from '../engine/reference.js';
import { readFiles } from '../opendss/read.js';
import { feederOf } from '../report/support.js';
import { CONTROLS, DAY, LINE } from './feeders.js';

const FOLDER = join(import.meta.dirname, '../controls/circuits');
const CIRCUITS = Object.fromEntries(
  readdirSync(FOLDER).map((name) => [name, readFileSync(join(FOLDER, name), 'utf8')]),
);
const QUICK = { skipIdeal: true };
const TAPS = Array.from({ length: 17 }, (_, k) => k - 8);
const positionsOf = ({ periods }) => periods.map(({ taps, capacitors }) => [taps, capacitors]);

/** Every state of LINE in which its controls rest, by the reference power flow and the rules as a manual gives them. */
function restingStates(feeder: Feeder, t: number, controls: TuneResult['controls']) {
  const all = TAPS.flatMap((T1) => TAPS.flatMap((T2) => [0, 1].map((C) => ({ taps: { T1, T2 }, capacitors: { C } }))));
  return all.flatMap((settings) => {
    const state = referenceFlow(feeder, t, { ...settings, dispatch: {} });
    const { phasors } = state;
    const regulatorRests = (name: string, bus: string): boolean => {
      const { setpointVolts, bandVolts, rVolts = 0, xVolts = 0, ctAmps = 1 } = controls[name] as never;
      const [volts, amps] = [phasors[bus].voltage.map((part) => (120 * part) / 12470), phasors[bus].current];
      const [re, im] = amps.map((part) => part / Math.sqrt(3) / ctAmps);
      const error =
        Math.hypot(volts[0] - rVolts * re + xVolts * im, volts[1] - rVolts * im - xVolts * re) - setpointVolts;
      return Math.abs(error) <= bandVolts / 2 || settings.taps[name] === (error > 0 ? -8 : 8);
    };
    const { mode, on, off } = controls.C as never;
    const [{ voltage, current }, isIn] = [phasors[4], settings.capacitors.C === 1];
    const volts = 120 * state.voltages[5];
    const kvar = (voltage[1] * current[0] - voltage[0] * current[1]) / 1000;
    const bankRests = mode === 'voltage' ? (isIn ? volts <= off : volts >= on) : isIn ? kvar >= off : kvar <= on;
    return regulatorRests('T1', '2') && regulatorRests('T2', '4') && bankRests ? [state] : [];
  });
}

function statesOver(feeder: Feeder, controls: TuneResult['controls']) {
  return Array.from({ length: feeder.horizon.periods }, (_, t) => restingStates(feeder, t, controls)).flat();
}

function applied(text: string, feeder: Feeder, controls: TuneResult['controls']): string {
  const { changes, additions } = controlChanges(feeder, controls);
  const lines = text.split('\n');
  for (const { element, values } of changes) {
    lines[element.place!.line - 1] = withProperties(lines[element.place!.line - 1], values);
  }
  return lines.join('\n') + (additions.length > 0 ? appended(text, additions) : '');
}

describe.each([
  ["the feeder's own controls", LINE + DAY + CONTROLS],
  ['proposed controls', LINE + DAY],
])('with %s', async (_, text) => {
  const feeder = feederOf(text);
  const result = await tuneFeeder(feeder);

  it('every resting state keeps the limits, and the count of them is right', () => {
    const states = statesOver(feeder, result.controls);
    expect(result.resting).toMatchObject({ tried: 'every', count: states.length });
    expect(Math.max(...states.map(({ excess }) => excess))).toBeLessThanOrEqual(0);
    const lowest = Math.min(...states.flatMap(({ voltages }) => [2, 3, 5].map((bus) => voltages[bus])));
    expect(result.resting!.lowestPu).toBeCloseTo(lowest, 8);
  });

  it('the ideal is the best of all schedules, and on so small a feeder the tuned controls reach it', () => {
    const best = bestByTryingAll(feeder);
    expect(result.ideal!.objective / best).toBeCloseTo(1, 4);
    // A tap too many in one period of six costs about 0.15 %.
    expect(result.objective! / best).toBeCloseTo(1, 2);
    expect(result.status).toBe(result.objective! / best < 1.0001 ? 'optimal' : 'feasible');
  });

  it('the settings are those that a control accepts', () => {
    const { T1, T2 } = result.controls as Record<string, never>;
    for (const { setpointVolts, rVolts, xVolts } of [T1, T2]) {
      for (const volts of [setpointVolts, rVolts, xVolts]) expect(`${volts}`).toMatch(/^-?\d+(\.\d)?$/);
      expect(Math.max(Math.abs(rVolts), Math.abs(xVolts))).toBeLessThanOrEqual(24);
    }
    const kept = feeder.regControls ? { bandVolts: 1.5, delaySeconds: 45, proposed: false } : { proposed: true };
    expect(T2).toMatchObject(kept);
  });

  it('the applied text runs as the result says, and needs no further edit', () => {
    const edited = applied(text, feeder, result.controls);
    const again = feederOf(edited);
    const { periods } = runFlow(again, {}, true);
    expect(positionsOf({ periods })).toEqual(positionsOf(result));
    expect(periods.reduce((sum, { demandKw }) => sum + 4 * demandKw, 0)).toBeCloseTo(result.objective!, 5);
    expect(controlChanges(again, result.controls)).toEqual({ changes: [], additions: [] });
    expect(edited.includes('// at the substation')).toBe(text.includes('// at the substation'));
  });

  it('the script, after an export, runs as the result says', () => {
    const lines = script({ study: 'tune', name: 'test', feeder, result: digestTuning(result, feeder) }).join('');
    expect(lines).toMatch(feeder.regControls ? /^Edit RegControl.T1 vreg=/m : /^New RegControl.T1 /m);
    const model = readFiles({ 'out.dss': [...writeOpenDss(feeder).pieces, lines].join('') }).feeder;
    const lowered = (value: unknown): string => JSON.stringify(value).toLowerCase();
    expect(lowered(positionsOf(runFlow(model, {}, true)))).toBe(lowered(positionsOf(result)));
  });
});

it("Apply keeps each statement's form, and overrides a control of an included model", () => {
  const common = { proposed: false, delaySeconds: 15 };
  const regulator = {
    ...common,
    kind: 'regulator',
    setpointVolts: 118.5,
    bandVolts: 2,
    rVolts: 0,
    xVolts: -3,
    ctAmps: 100,
    ptRatio: 60,
    end: 'to',
  } as const;
  const bank = { ...common, kind: 'capacitor', mode: 'pf', on: 0.9, off: -0.98, offDelaySeconds: 15 } as const;
  const text = `${LINE}regcontrol T1 SETPOINT = 1.02 pu band=2 V inversetime\ncapcontrol C on=0.95 lagging off=0.99 lagging\n`;
  expect(applied(text, feederOf(text), { T1: regulator, C: bank }).slice(LINE.length)).toBe(
    'regcontrol T1 SETPOINT = 118.5 V band=2 V x=-3 V ct=100 A inversetime\ncapcontrol C on=0.9 lagging off=0.98 leading\n',
  );
  const { feeder } = readFiles(CIRCUITS, 'first-house.dss');
  const inModel = feeder.regControls.map((control) => ({ ...control, place: { ...control.place, file: 'model.dss' } }));
  expect(controlChanges({ ...feeder, regControls: inModel }, { mid: regulator })).toEqual({
    changes: [],
    additions: ['regcontrol mid setpoint=118.5 V band=2 V x=-3 V pt=60 ct=100 A delay=15 s inversetime name=mid'],
  });
});

const ONE = `source 1 base=12.47 kV
ltc T 1 -> 2 taps=-16..16 step=0.625 %
line L 2 -> 3 r=2 ohm x=4 ohm
load D at 3 p=2000 kW q=900 kvar model=impedance
regcontrol T setpoint=124 V band=2 V
minimize demand
`;
const LIMIT = 'limit voltage 0.95..1.05 pu\n';

it('finds the lowest set-point that holds, as a closed form gives it', async () => {
  // At full load bus 3 has 0.9527 of bus 2's voltage, so tap 0 is the lowest that holds. Tap -1 reads 119.25 V, and must
  // lie below the band. Tap 0 reads 120 V, and must lie inside it.
  const result = await tuneFeeder(feederOf(ONE + LIMIT + DAY), { ...QUICK, maxCompensation: 0 });
  const { setpointVolts, rVolts, xVolts } = result.controls.T as never;
  expect([setpointVolts > 120.25 && setpointVolts <= 121, rVolts, xVolts]).toEqual([true, 0, 0]);
  expect(result.periods.map(({ taps }) => taps.T)).toEqual([0, 0, 0, 0, 0, 0]);
});

it('keeps the limits between the levels of a range of load, with generation and without', async () => {
  const plant = 'pv P at 5 size=900 kVA p=900 kW fixed\n';
  const result = await tuneFeeder(feederOf(LINE + plant + CONTROLS), { ...QUICK, load: [70, 90] });
  expect(result.levels).toHaveLength(10);
  expect(result.resting!.wholeBand).toBe(true);
  const loads = [0.712, 0.73, 0.788, 0.87];
  const between = `profile day = [${loads}]\nhorizon periods=${loads.length} loads=day\n`;
  for (const kw of [0, 900]) {
    const feeder = feederOf(
      `${LINE}load P at 5 p=${-kw} kW q=0 kvar profile=flat\nprofile flat = [${loads.map(() => 1)}]\n${between}`,
    );
    expect(Math.max(...statesOver(feeder, result.controls).map(({ excess }) => excess))).toBeLessThanOrEqual(0);
  }
});

it('keeps limits on moves and switchings, and uses what is freed', async () => {
  const text = `${LINE + DAY + CONTROLS}limit moves 7\nlimit switchings 1\n`;
  const result = await tuneFeeder(feederOf(text), {
    ...QUICK,
    free: ['bands', 'delays'],
    stepVolts: 0.5,
    maxCompensation: 3,
  });
  expect(result.status).toBe('feasible');
  const { diagnostics } = runFlow(withTunedControls(feederOf(text), result.controls), {}, true);
  expect(diagnostics).toEqual([]);
  const { T1, T2 } = result.controls as Record<string, never>;
  for (const { setpointVolts, bandVolts, rVolts, xVolts } of [T1, T2]) {
    expect([setpointVolts, bandVolts, rVolts, xVolts].map((volts) => Math.abs(volts % 0.5))).toEqual([0, 0, 0, 0]);
    expect(Math.max(Math.abs(rVolts), Math.abs(xVolts))).toBeLessThanOrEqual(3);
  }
});

it('leaves a held device, and one without a control, as they are', async () => {
  const text = LINE + DAY + CONTROLS.replace(/capcontrol.*/, 'hold T2');
  expect(Object.keys((await tuneFeeder(feederOf(text), QUICK)).controls)).toEqual(['T1']);
  const freed = await tuneFeeder(feederOf(text), { ...QUICK, free: ['devices'] });
  expect(freed.controls).toMatchObject({ T1: { proposed: false }, C: { proposed: true } });
});

describe('where no settings hold', () => {
  it('a band that is wider than the limits leave is not decided, and names the period and the bus', async () => {
    const feeder = feederOf(`${ONE.replace('band=2', 'band=4')}limit voltage 0.95..1.005 pu\n${DAY}`);
    const result = await tuneFeeder(feeder);
    expect(result).toMatchObject({ status: 'unknown', objective: null, periods: [], controls: {} });
    // Only another start breaks them.
    expect([result.tuned!.meetsLimits, result.ideal!.meetsLimits]).toEqual([true, true]);
    const [{ period, violation, taps }] = result.nearest!.obstacles;
    const { voltages, excess } = referenceFlow(feeder, period - 1, { taps, capacitors: {}, dispatch: {} });
    expect(period).toBe(4);
    expect(excess).toBeGreaterThan(0);
    expect(violation.voltagePu).toBeCloseTo(voltages[violation.bus], 8);
    expect(tuningVerdict(feeder, digestTuning(result, feeder), {}).warning).toContain(
      `period 4 the controls can rest with bus ${violation.bus}`,
    );
    expect(result.diagnostics).toMatchObject([{ code: 'tuning-unmet', line: 7, period: 4 }]);
  });

  it('limits that no tap meets are infeasible', async () => {
    const result = await tuneFeeder(feederOf(`${ONE}limit voltage 0.98..1.02 pu\n${DAY}`));
    expect(result).toMatchObject({ status: 'infeasible', ideal: null, nearest: { controls: { T: {} } } });
  });
});

it('stops when it is asked to, and claims no proof', async () => {
  let polls = 0;
  const result = await tuneFeeder(feederOf(LINE + DAY + CONTROLS), { shouldStop: () => ++polls > 600 });
  expect(result).toMatchObject({ resting: { tried: 'worst' }, ideal: null });
  expect(result.tuned!.objective).toBeLessThan(result.today!.objective);
});

it('finds the one hard period of a long horizon', async () => {
  const values = Array.from({ length: 150 }, (_, t) => (t === 77 ? 1 : 0.4 + 0.1 * Math.sin(t)));
  const feeder = feederOf(`${ONE + LIMIT}profile day = [${values}]\nhorizon periods=150 loads=day\n`);
  const result = await tuneFeeder(feeder, QUICK);
  expect(result).toMatchObject({ status: 'feasible', resting: { tried: 'every' } });
  expect(result.periods[77].voltagesPu[3]).toBeGreaterThanOrEqual(0.95);
  expect(result.objective).toBeLessThan(0.95 * result.today!.objective);
});

describe('the linear models locate every resting state', () => {
  const names = [
    'by-current',
    'by-power-factor',
    'by-time',
    'by-vars',
    'by-voltage',
    'first-house',
    'remote-bus',
    'reverse',
  ];

  it.each([...names, 'reverse-regulating', 'primary-taps'])('for %s', (name) => {
    const evaluator = evaluatorOf(readFiles(CIRCUITS, `${name}.dss`).feeder);
    const plant = new Plant(evaluator, stationsOf(evaluator.flow, false));
    const search = new RestSearch(plant.stations, false);
    for (const t of [0, 3, 5]) {
      const setpoint = evaluator.today(t);
      const model = linearize(plant, t, setpoint, evaluator.written)!;
      const ways = plant.stations.map(({ control }, j) => restWays(plant, model, j, control));
      const located = search.begin(ways, 0.06) ? search.states(1000)!.map((state) => state.join()) : [];
      const resting: string[] = [];
      for (const positions of everyCombination(plant.stations)) {
        plant.place(setpoint, positions);
        if (plant.solve(t, setpoint) && plant.canRest(t, setpoint)) resting.push(positions.join());
      }
      expect(located).toEqual(expect.arrayContaining(resting));
      expect(located.length).toBeLessThanOrEqual(2 * resting.length + 2);
    }
  });
});

it('the library tunes, and refuses what it cannot do', async () => {
  const text = ONE + LIMIT;
  const result = await tune({ text }, { load: [100, 100], skipIdeal: true });
  expect(result).toMatchObject({
    status: 'feasible',
    levels: [{ percent: 100 }],
    controls: { T: { kind: 'regulator' } },
  });
  expect((await tune({ text: 'nonsense' })).status).toBe('invalid');
  await expect(tune({ text }, { load: [100, 30] })).rejects.toThrow(RangeError);
  await expect(tune('examples/137-node.feeder', { prove: true })).rejects.toThrow(/power flows, which is too many/);
});
