// Expected values are closed forms for resistive lines, where V (V − E) = R P in kV, ohms and MW.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { startThreads } from '../../server/src/hosts/worker/study-threads.js';
import { longitudesAndLatitudes } from '../../server/src/network/geography.js';
import { piecesOf } from '../../server/src/studies/hosting/pieces.js';
import { sitesOf } from '../../server/src/studies/hosting/sites.js';
import type { Capacity, HostingOptions } from '../../server/src/studies/hosting/types.js';
import { feederOf } from '../language/support.js';
import { folderOf } from '../library/feeders.js';
import { hostingOf, ON_THE_GLOBE, REGULATED, RESISTIVE, SUNNY } from './support.js';

const dist = resolve(import.meta.dirname, '../../dist');

async function capacityOf(text: string, options: HostingOptions = {}): Promise<Capacity> {
  return Object.values((await hostingOf(feederOf(text), { at: ['far'], ...options })).buses)[0];
}

function expectAround({ kw, failsAtKw }: Capacity, exactKw: number): void {
  expect(kw).toBeLessThanOrEqual(exactKw + 1e-6);
  expect(failsAtKw).toBeGreaterThan(exactKw);
  expect(failsAtKw).toBeLessThanOrEqual(1.01 * kw + 0.1);
}

/** What the far end gives at a voltage, from a source at another. */
const kwAt = (kv: number, sourceKv = 10, ohms = 2) => (1000 * kv * (kv - sourceKv)) / ohms;

const PHASES = `feeder system=unbalanced
source s base=${10 * Math.sqrt(3)} kV
line L s -> far r=2 ohm x=0 ohm
line Spur far -> end phases=b r=1 ohm x=0 ohm
limit voltage 0.95..1.05 pu
`;

describe('what limits a bus', () => {
  test.each<[string, string, HostingOptions, number, object]>([
    ['a high voltage', RESISTIVE, {}, kwAt(10.5), { kind: 'voltage', bus: 'far', limitPu: 1.05 }],
    ['a low voltage', RESISTIVE, { kind: 'load' }, -kwAt(9.5), { kind: 'voltage', limitPu: 0.95 }],
    ['a rating', RESISTIVE.replace('x=0 ohm', 'x=0 ohm rating=1234 kVA'), {}, 1234, { kind: 'rating', branch: 'L' }],
    ['the step when it trips', RESISTIVE, { voltageStep: 3 }, kwAt(10.3), { kind: 'step', bus: 'far', limitPu: 0.03 }],
    ['reverse flow', `${RESISTIVE}load D at far p=777 kW q=0 kvar`, { forwardOnly: true }, 777, { kind: 'exchange' }],
    ['the nose of the curve', RESISTIVE.replace('0.95..', '0.1..'), { kind: 'load' }, 12_500, { kind: 'collapse' }],
    ['a loop', `${RESISTIVE}line Twin s -> far r=2 ohm x=0 ohm loop`, {}, 2 * kwAt(10.5), { kind: 'voltage' }],
    ['three phases', PHASES, {}, 3 * kwAt(10.5), { kind: 'voltage' }],
    ['one phase', PHASES, { at: ['far.c'] }, kwAt(10.5), { kind: 'voltage', bus: 'far', phase: 'c' }],
    ['a spur', PHASES, { at: ['end'] }, kwAt(10.5, 10, 3), { kind: 'voltage', bus: 'end', phase: 'b' }],
  ])('%s', async (_, text, options, exactKw, limit) => {
    const capacity = await capacityOf(text, options);
    expectAround(capacity, exactKw);
    expect(capacity).toMatchObject({ limit, period: 1 });
  });

  test('nothing, up to the largest size', async () => {
    expect(await capacityOf(RESISTIVE, { upTo: 1234.5 })).toMatchObject({ kw: 1234.5, failsAtKw: null, limit: null });
  });

  test('a violation that exists, only where it grows', async () => {
    // The load pulls the far end down to 9 kV.
    const text = `${RESISTIVE}load D at far p=4500 kW q=0 kvar`;
    const { diagnostics, buses } = await hostingOf(feederOf(text));
    expect(diagnostics.map(({ code }) => code)).toEqual(['limit-existing']);
    expectAround(buses.far, 4500 + kwAt(10.5));
    expect(await capacityOf(text, { kind: 'load' })).toMatchObject({ kw: 0, worsens: true });
    expectAround(await capacityOf(text, { kind: 'load', worsening: 1 }), -kwAt(8.91) - 4500);
  });
});

describe('the newcomer', () => {
  const REACTIVE = RESISTIVE.replace('x=0', 'x=3');
  /** From (V² − R P − X Q)² + (X P − R Q)² = V² E², with Q = share × P. */
  function kwWithVars(share: number, kv = 10.5): number {
    const [along, squared] = [2 + 3 * share, (2 + 3 * share) ** 2 + (3 - 2 * share) ** 2];
    return (
      (1000 * (kv * kv * along - Math.sqrt((kv * kv * along) ** 2 - squared * kv * kv * (kv * kv - 100)))) / squared
    );
  }

  test('takes or gives vars at a power factor', async () => {
    expectAround(await capacityOf(REACTIVE, { powerFactor: 40 / 41 }), kwWithVars(-9 / 40));
    expectAround(await capacityOf(REACTIVE, { powerFactor: -0.96 }), kwWithVars(7 / 24));
  });

  test('follows a volt-var curve, which at 1.05 pu takes 22 % of its size', async () => {
    const capacity = await capacityOf(REACTIVE, { voltVar: 'ieee1547b' });
    expectAround(capacity, kwWithVars(-0.22));
    expect(capacity.output.qKvar / capacity.kw).toBeCloseTo(-0.22, 2);
  });

  test('follows a profile, and says which period limits it', async () => {
    const capacity = await capacityOf(SUNNY, { profile: 'sun', taps: 'fixed' });
    expectAround(capacity, (kwAt(10.5) + 100) / 0.8);
    expect(capacity).toMatchObject({
      period: 3,
      kwByPeriod: [null, expect.any(Number), capacity.kw, expect.any(Number)],
    });
    expect(capacity.kwByPeriod?.[1]).toBeCloseTo((kwAt(10.5) + 500) / 0.5, -2);
  });
});

describe('the taps', () => {
  test('stay, follow their control, or take the best position with a proof', async () => {
    const { answers, taps } = await hostingOf(feederOf(REGULATED), { at: ['far'], taps: 'all' });
    expect(taps).toBe('controls');
    expectAround(answers!.fixed!.far, kwAt(10.5));
    expectAround(answers!.controls!.far, kwAt(10.5, 9.6));
    const { far } = answers!.optimal!;
    expectAround(far, kwAt(10.5, 9.6));
    expect(far).toMatchObject({ boundKw: far.failsAtKw, proof: 'bound', settings: { taps: { T: -4 } } });
  });

  test('do the same where the feeder has a loop', async () => {
    const feeder = feederOf(`${REGULATED}line Twin r -> far r=2 ohm x=0 ohm loop`);
    const { fixed, controls, optimal } = (await hostingOf(feeder, { at: ['far'], taps: 'all' })).answers!;
    expectAround(fixed!.far, kwAt(10.5, 10, 1));
    for (const { far } of [controls!, optimal!]) expectAround(far, kwAt(10.5, 9.6, 1));
    expect(optimal!.far.boundKw).toBe(optimal!.far.failsAtKw);
  });

  // The control lets the far end rise to 10.125 kV before it taps down, and the limit is a hair below that.
  test.each(['', 'feeder system=unbalanced\n'])('a failure that the next tap mends is found: %s', async (system) => {
    const text = system + REGULATED.replace(/^feeder.*/, '').replace('1.05 pu', '1.01245 pu');
    const capacity = await capacityOf(text);
    expectAround(capacity, kwAt(10.1245));
    const withPlant = (kw: number) => feederOf(`${text}pv P at far size=${kw} kVA p=${kw} kW`);
    const broken = (kw: number) => runFlow(withPlant(kw), {}, true).periods[0].violations.length > 0;
    expect([capacity.failsAtKw!, 640].map(broken)).toEqual([true, false]);
  });

  test('a gap between two whole taps ends the optimal answer', async () => {
    // Tap 0 reaches 10.04 kV at 200.8 kW, and tap −1 is still below 9.96 kV there.
    const capacity = await capacityOf(`${REGULATED}limit voltage 0.996..1.004 pu at far`, { taps: 'optimal' });
    expectAround(capacity, kwAt(10.04));
    expect(capacity.boundKw).toBe(capacity.failsAtKw);
  });

  test('a limit on moves holds over the horizon', async () => {
    const capacity = await capacityOf(`${SUNNY}limit moves 2`, { profile: 'sun', taps: 'optimal' });
    expectAround(capacity, (kwAt(10.5, 9.8) + 100) / 0.8);
    const taps = capacity.schedule!.map((settings) => settings.taps!.T);
    expect(taps.reduce((moves, tap, t) => moves + Math.abs(tap - (taps[t - 1] ?? 0)), 0)).toBe(2);
    expect(capacity.boundKw).toBe(capacity.failsAtKw);
  });

  test('controls that begin to hunt end the answer', async () => {
    // The bank opens at 121.2 V, which is 10.1 kV. That takes the voltage below 120.6 V, where it closes again.
    const bank = 'capacitor C at far q=300 kvar on=1\ncapcontrol C on=120.6 V off=121.2 V';
    const capacity = await capacityOf(`${RESISTIVE.replace('x=0', 'x=3')}${bank}`);
    expect(capacity.limit).toEqual({ kind: 'hunting' });
    const hunts = (kw: number) =>
      runFlow(
        feederOf(`${RESISTIVE.replace('x=0', 'x=3')}${bank}\npv P at far size=${kw} kVA p=${kw} kW`),
        {},
        true,
      ).diagnostics.some(({ code }) => code === 'controls-hunt');
    expect([capacity.kw, capacity.failsAtKw!].map(hunts)).toEqual([false, true]);
  });
});

describe('a long run', () => {
  const feeder = feederOf(readFileSync('examples/137-node.feeder', 'utf8'));

  test('keeps the buses that are done when it is stopped', async () => {
    const whole = await hostingOf(feeder);
    let polls = 0;
    const { status, buses } = await hostingOf(feeder, {}, { shouldStop: () => ++polls > 100 });
    expect([whole.status, status]).toEqual(['complete', 'partial']);
    expect(Object.keys(buses).length).toBeGreaterThan(5);
    expect(whole.buses).toMatchObject(buses);
  });

  test('gets the same answers from other threads', async () => {
    const question = { kind: 'generation', varsPerWatt: -0, upToKw: 20_000, worsening: 0 };
    const pieces = piecesOf(feeder, ['fixed'], sitesOf(feeder, {}));
    const board = new Int32Array(new SharedArrayBuffer(8));
    const assignment = { study: 'hosting', input: { feeder, question, pieces }, count: pieces.length, board };
    const threads = startThreads(assignment, 2, join(dist, 'periods.cjs'))!;
    const done: [number, unknown][] = [];
    await expect.poll(() => done.push(...threads.collect()), { timeout: 60_000 }).toBe(pieces.length);
    threads.dismiss();
    const found = done.flatMap(([, capacities]) => capacities as Capacity[]);
    expect(Object.fromEntries(found.map((it) => [it.bus, it]))).toEqual(
      (await hostingOf(feeder, { upTo: 20_000 })).buses,
    );
  }, 90_000);
});

test.each<[string, HostingOptions, string]>([
  [PHASES, { at: ['farm'] }, 'There is no bus named farm.'],
  [PHASES, { at: ['end.a'] }, 'Bus end has no phase a. It has only b.'],
  [PHASES, { at: ['END.1'] }, 'Bus end has no phase a.'],
  [PHASES, { at: ['end'], phases: 'bc' }, 'Bus end has no phase c.'],
  [RESISTIVE, { at: ['far.a'] }, 'bus far has no phases'],
  [RESISTIVE, { at: [] }, 'It names no bus.'],
  [SUNNY, { profile: 'moon' }, 'There is no profile named moon. The feeder has sun, town.'],
  [RESISTIVE, { powerFactor: 0.9, voltVar: 'ieee1547b' }, "both set the newcomer's vars"],
])('a wrong option is refused: %#', async (text, options, message) => {
  await expect(hostingOf(feederOf(text), options)).rejects.toThrow(message);
});

test.each([
  ['x=-122.41 y=37.77', 'x=-122.4 y=37.78', [-122.4, 37.78]],
  ['x=37.77 y=-122.41', 'x=37.78 y=-122.4', [-122.4, 37.78]],
  ['x=0.5 y=1', 'x=1.5 y=1', undefined],
  ['x=20 y=40', 'x=21 y=40', undefined],
  ['x=1650000.5 y=12270000', 'x=1650001 y=12270000', undefined],
])('%s and %s are places on the globe, or not', (source, far, place) => {
  expect(longitudesAndLatitudes(feederOf(`${RESISTIVE}bus s ${source}\nbus far ${far}`))?.get('far')).toEqual(place);
});

describe.concurrent('the command', () => {
  const cwd = folderOf({ 'line.feeder': RESISTIVE, 'map.feeder': ON_THE_GLOBE, 'bad.feeder': 'lod' });
  const feeder = (...args: string[]) =>
    new Promise<{ status: unknown; stdout: string; stderr: string }>((done) =>
      execFile(process.execPath, [join(dist, 'cli.cjs'), 'hosting', ...args], { cwd }, (error, stdout, stderr) =>
        done({ status: error?.code ?? 0, stdout, stderr }),
      ),
    );

  test('prints a line of JSON for each feeder of a fleet', async () => {
    const { stdout, status } = await feeder('line.feeder', 'bad.feeder', 'map.feeder', '--json');
    const results = stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(results.map((it) => [it.status, it.buses.far?.kw])).toEqual([
      ['complete', 2620],
      ['invalid', undefined],
      ['complete', 4720],
    ]);
    expect(status).toBe(1);
  });

  test('prints the three answers, and writes a table and a map', async () => {
    const { stdout } = await feeder(
      'map.feeder',
      '--taps',
      'all',
      '--at',
      'far',
      '--csv',
      'o.csv',
      '--geojson',
      'o.geojson',
    );
    expect(stdout).toMatch(/^far +2,620 +4,720 +4,720 +4,740 +overvoltage at bus far$/m);
    expect(readFileSync(join(cwd, 'o.csv'), 'utf8')).toContain(
      '"far",,"generation","optimal",4720,4740,4740,"overvoltage","bus far"',
    );
    const { features } = JSON.parse(readFileSync(join(cwd, 'o.geojson'), 'utf8'));
    expect(features.map(({ geometry }) => geometry.coordinates)).toEqual([
      [-122.4, 37.78],
      [
        [-122.405, 37.775],
        [-122.4, 37.78],
      ],
    ]);
    expect(features[0].properties).toMatchObject({ bus: 'far', kw: 4720, kw_fixed: 2620 });
  });

  test.each([
    [['--up-to', '-5'], 'It must be a number above 0.'],
    [['--at', 'far,x'], '--at: There is no bus named x.'],
    [['--geojson', 'x.geojson'], 'its buses have no longitudes and latitudes'],
  ])('refuses %s', async (args, message) => {
    expect(await feeder('line.feeder', ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});
