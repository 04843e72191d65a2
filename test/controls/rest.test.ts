// The recorded rests are those of OpenDSS (DSS C-API 0.14.5) and of pandapower 3. record.py writes them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ControlSimulator } from '../../server/src/engine/controls/simulator.js';
import { evaluatorOf } from '../../server/src/engine/evaluator-of.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { ImportLog } from '../../server/src/formats/import/log.js';
import { writeOpenDss } from '../../server/src/formats/opendss/write/circuit.js';
import { readPandapower } from '../../server/src/formats/pandapower/read.js';
import { writeFeeder } from '../../server/src/language/write-feeder.js';
import type { Feeder } from '../../server/src/network/feeder.js';
import { digestResult } from '../../server/src/present/digest.js';
import { FLAG_NAMES } from '../../server/src/present/stop.js';
import { verdictOf } from '../../server/src/present/verdict.js';
import { feederOf, readWith } from '../language/support.js';
import { readFiles } from '../opendss/read.js';

const read = (...path: string[]) => readFileSync(join(import.meta.dirname, ...path), 'utf8');
const records = (name: string) =>
  read(name)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const CIRCUITS = Object.fromEntries(
  readdirSync(join(import.meta.dirname, 'circuits')).map((name) => [name, read('circuits', name)]),
);
const rested = (feeder: Feeder) => runFlow(feeder, {}, true);
const exported = (feeder: Feeder): Feeder => readFiles({ 'out.dss': [...writeOpenDss(feeder).pieces].join('') }).feeder;

/** An ideal regulator at a stiff source reads 120 V × (1 + 0.00625 × tap): 0.75 V a step. */
const STIFF = `source 1 base=12.47 kV
ltc T 1 -> 2 taps=-16..16 step=0.625 %
line L 2 -> 3 r=2 ohm x=4 ohm
load D at 3 p=2000 kW q=900 kvar
`;
const LIMIT = 'limit voltage 0.95..1.05 pu\n';
const BANK = 'capacitor C at 3 q=900 kvar on=0\n';

describe('controls come to the same rest', () => {
  it.each(records('opendss.jsonl'))('as in OpenDSS for %s, and again after an export', (name, expected) => {
    const imported = readFiles(CIRCUITS, name);
    expect(imported.diagnostics.filter(({ message }) => /control/.test(message))).toEqual([]);
    const feeder = feederOf(writeFeeder(imported.feeder));
    for (const { periods } of [feeder, exported(feeder)].map(rested)) {
      expect(periods.map(({ taps, capacitors }) => [taps, capacitors])).toEqual(
        expected.map(({ taps, capacitors }) => [taps, capacitors]),
      );
      expected.forEach(({ voltagesPu, farm }, t) => {
        [...'abc'].forEach((phase, i) => expect(periods[t].voltagesPu[`d.${phase}`]).toBeCloseTo(voltagesPu[i], 4));
        expect(periods[t].dispatch.farm.pKw).toBeCloseTo(farm[0], 0);
        expect(periods[t].dispatch.farm.qKvar).toBeCloseTo(farm[1], 0);
      });
    }
  });

  it('as in pandapower', () => {
    const [net, rest] = records('pandapower.jsonl');
    const files = [{ path: 'net.json', bytes: Buffer.from(JSON.stringify(net)) }];
    const { feeder } = readPandapower({
      files,
      options: {},
      readFile: () => files[0].bytes,
      log: new ImportLog('net.json'),
    });
    expect(rested(feederOf(writeFeeder(feeder))).periods[0]).toMatchObject(rest);
  });

  it('on a balanced feeder, on its three equal phases, and in its export', () => {
    const text = `source 1 base=69 kV
      transformer S 1 -> 2 size=10 MVA primary=69 kV secondary=12.47 kV r=0.5 % x=7 % taps=-16..16 step=0.625 %
      line A 2 -> 3 r=1.5 ohm x=3 ohm b=900 uS
      ltc T 3 -> 4 taps=-16..16 step=-0.625 % r=0.3 ohm x=0.9 ohm
      line B 5 -> 4 r=2 ohm x=3 ohm b=2000 uS
      load D at 5 p=3000 kW q=1800 kvar profile=day
      capacitor C at 5 q=1200 kvar steps=6 on=0
      capacitor K at 3 q=900 kvar steps=9 on=0
      pv P at 5 size=900 kVA p=800 kW
      profile day = [0.2, 0.6, 1, 0.4]
      horizon periods=4
      regcontrol S setpoint=123 V band=1 V r=1 V x=3 V ct=200 A
      regcontrol T setpoint=121 V band=1 V r=4 V x=5 V ct=150 A delay=30 s
      capcontrol C on=150 kvar off=-120 kvar
      capcontrol K on=100 kvar off=-30 kvar branch=A delay=20 s
      invcontrol P voltvar=ieee1547a\n${LIMIT}`;
    const [balanced, phased, reread] = [
      feederOf(text),
      feederOf(`feeder system=unbalanced\n${text}`),
      exported(feederOf(text)),
    ].map((feeder) =>
      rested(feeder).periods.map(({ taps, capacitors, dispatch }) =>
        [taps, capacitors, Object.values(dispatch).map(({ qKvar }) => Math.round(qKvar))].map(Object.values),
      ),
    );
    expect(new Set(balanced.map(String)).size).toBe(4);
    expect(phased).toEqual(balanced);
    // OpenDSS counts taps upward by their ratio, and those of T go the other way.
    expect(reread.map(([[S, T], ...rest]) => [[S, 0 - T], ...rest])).toEqual(balanced);
  });
});

describe('the simulator', () => {
  it('rests at just the taps within the band, under any settings', () => {
    const evaluator = evaluatorOf(feederOf(`${STIFF}${LIMIT}regcontrol T setpoint=123 V band=2 V`));
    const simulator = new ControlSimulator(evaluator.flow);
    const state = simulator.stateAt(evaluator.present(0));
    const resting = () =>
      Array.from({ length: 33 }, (_, i) => i - 16).filter((tap) => {
        state.setpoint.positions[0] = tap;
        return simulator.restsAt(0, state, 'latest');
      });
    expect(resting()).toEqual([3, 4, 5]);
    const [rule] = simulator.regulators;
    rule.control = { ...rule.control, setpointVolts: 140 };
    expect(resting()).toEqual([16]);
  });

  it('rests where it starts from', () => {
    const feeder = feederOf(`${STIFF}${LIMIT}regcontrol T setpoint=123 V band=2 V`);
    expect([-16, 16].map((T) => runFlow(feeder, { taps: { T } }, true).periods[0].taps.T)).toEqual([3, 5]);
    expect(runFlow(feeder).periods[0].taps.T).toBe(0);
  });

  it.each([
    [`${BANK}capcontrol C on=115 V off=116 V`, /control of C never comes to rest.*past both on=115 V and off=116 V/],
    ['regcontrol T setpoint=126 V band=1 V firsthouse=123.2 V', /T moves between.*first-house limit of 123.2 V/],
    ['regcontrol T setpoint=171.2 V band=0.2 V bus=3 buspt=40 pt=90', /band of 0.2 V is narrower than a step/],
  ])('says why %s hunts', (lines, why) => {
    const hunts = rested(feederOf(`${STIFF}${LIMIT}${lines}`)).diagnostics.filter(
      ({ code }) => code === 'controls-hunt',
    );
    expect(hunts).toMatchObject([{ line: 5 + lines.split('\n').length, message: expect.stringMatching(why) }]);
  });
});

describe('today', () => {
  const CONTROL = 'regcontrol T setpoint=125 V band=1 V\n';
  const lossesAt = (text: string, T: number) => runFlow(feederOf(text), { taps: { T } }).periods[0].lossesKw;

  it('is where the controls rest, beside the present settings', async () => {
    const text = STIFF + LIMIT + CONTROL;
    const { present, controlled, periods } = await solveFeeder(feederOf(text));
    expect(present).toMatchObject({ lossesKwh: expect.closeTo(lossesAt(text, 0), 9), meetsLimits: false });
    expect(controlled).toMatchObject({
      lossesKwh: expect.closeTo(lossesAt(text, 6), 9),
      meetsLimits: true,
      periods: [{ taps: { T: 6 } }],
    });
    expect(periods[0].taps.T).toBe(8);
    expect(await solveFeeder(feederOf(STIFF + LIMIT))).not.toHaveProperty('controlled');
  });

  it('sets the violations that are allowed', async () => {
    const feeder = feederOf(`${STIFF}${LIMIT}regcontrol T setpoint=129 V band=1 V`);
    const { periods } = await solveFeeder({ ...feeder, allowExistingViolations: true });
    expect(periods[0].taps.T).toBe(12);
  });

  describe.each(['balanced', 'unbalanced'])('is no answer on a feeder that is %s', (system) => {
    it.each([
      ['moves a fixed tap', STIFF.replace('0.625 %', '0.625 % fixed'), 0],
      ['passes a limit on moves', `${STIFF}limit moves 1\nhorizon periods=2\n`, 1],
    ])('where it %s', async (_, network, nearestTap) => {
      const feeder = feederOf(`feeder system=${system}\n${network}limit voltage 0.98..1.05 pu\n${CONTROL}`);
      const { status, periods, nearest } = await solveFeeder(feeder, {}, { nearest: true });
      expect([status, periods]).toEqual([expect.stringMatching(/infeasible|unknown/), []]);
      expect(nearest?.periods[0].taps.T).toBe(nearestTap);
    });
  });

  it('is named in the verdict, with its operations, in the volts of the limit', async () => {
    const feeder = feederOf(`${STIFF}horizon periods=2\nlimit voltage 114..126 V\n${CONTROL}`);
    expect(feeder.voltageLimits).toMatchObject([{ lowPu: 0.95, highPu: 1.05 }]);
    expect(writeFeeder(feeder)).toContain('limit voltage 114..126 V');
    const { answer, details } = verdictOf(
      feeder,
      digestResult(await solveFeeder(feeder), feeder),
      {},
      { optionNames: FLAG_NAMES },
    );
    expect(answer).toMatch(/down .* today\.$/);
    expect(details.join(' ')).toMatch(
      /to 126\.00 V at bus 2.* 8 tap moves \(today 6\).* controls of 1 regulator come to rest/,
    );
  });
});

it.each([
  ['regcontrol T9 setpoint=120 V band=2 V', 'ltc-unknown'],
  ['regcontrol L setpoint=120 V band=2 V', 'ltc-unknown'],
  ['capcontrol T on=118 V off=124 V', 'element-unknown'],
  ['invcontrol C voltvar=ieee1547b', 'element-unknown'],
  ['regcontrol T setpoint=120 V band=2 V bus=9', 'bus-unknown'],
  ['regcontrol T setpoint=120 V band=2 V pt=104', 'setpoint-unreachable'],
  ['regcontrol T setpoint=7200 V band=120 V', 'setpoint-unreachable'],
  ['regcontrol T setpoint=120 V band=2 V r=3 V', 'property-missing'],
  ['capcontrol C on=118 V off=124 V pt=20', 'setpoint-unreachable'],
  ['capcontrol C on=124 V off=118 V', 'thresholds-reversed'],
  ['capcontrol C on=-100 kvar off=300 kvar', 'thresholds-reversed'],
  ['capcontrol C on=0.95 leading off=0.95 lagging', 'thresholds-reversed'],
  ['capcontrol C on=118 V off=100 A', 'property-conflict'],
  ['limit voltage 216..253 V at 3', 'value-out-of-range'],
])('%s gets %s on its line', (line, code) => {
  expect(readWith(STIFF + LIMIT + BANK + line).diagnostics).toMatchObject([{ code, line: 7 }]);
});

it("lets a study replace an included file's control, but no file have two for a device", () => {
  const [low, high] = [118, 124].map((volts) => `regcontrol T setpoint=${volts} V band=2 V\n`);
  const { regControls } = feederOf(`${high}include "network.feeder"`, {
    'network.feeder': `${STIFF}${LIMIT}${low.trim()} name=c1`,
  });
  expect(regControls).toMatchObject([{ setpointVolts: 124, name: 'c1' }]);
  expect(readWith(STIFF + LIMIT + low + high).diagnostics).toMatchObject([{ code: 'statement-repeated', line: 7 }]);
});
