// The written files, read back by other code and held against the reference power flow.
import loadHighs from 'highs';
import { describe, expect, test } from 'vitest';
import { writeModel } from '../../server/src/codegen/write-model.js';
import { forRandomFeeders } from '../engine/random-feeder.js';
import { everyAnswer, moveLimitOf, referenceFlow, tapped } from '../engine/reference.js';
import { SMALL } from '../extension/feeders.js';
import { brokenBy, complete, factorsOf, readLp, readMps, valueOf } from './read-files.js';
import { feederOf, written } from './support.js';

/** The file's point at a schedule. Only the settings, and the devices that it relaxes, are given to it. */
function pointAt(feeder, text, schedule) {
  const program = readLp(text);
  const baseKva = Number(/(\S+) kVA/.exec(text)[1]);
  const known = new Map<string, number>();
  schedule.forEach(({ taps, capacitors, dispatch, state }, t) => {
    const suffix = schedule.length > 1 ? `_p${t + 1}` : '';
    const put = (name, value) => program.bounds.has(name + suffix) && known.set(name + suffix, value);
    for (const [name, position] of Object.entries<number>({ ...taps, ...capacitors })) {
      put(`${name in taps ? 't' : 'n'}_${name}`, position);
      for (let n = -16; n <= 16; n++) {
        put(`z_${name}_${String(n).replace('-', 'm')}`, Number(n === position));
        if (n !== position) put(`vz_${name}_${String(n).replace('-', 'm')}`, 0);
      }
    }
    for (const { name, tapChanger } of tapped(feeder)) {
      const move = taps[name] - (t ? schedule[t - 1].taps[name] : tapChanger.tap);
      put(`up_${name}`, Math.max(0, move));
      put(`down_${name}`, Math.max(0, -move));
    }
    for (const [name, { pKw, qKvar }] of Object.entries<{ pKw: number; qKvar: number }>(dispatch)) {
      put(`Pg_${name}`, pKw / baseKva);
      put(`Qg_${name}`, qKvar / baseKva);
      put(`charge_${name}`, Math.max(0, -pKw) / baseKva);
      put(`charging_${name}`, Number(pKw < 0));
    }
    for (const [bus, voltage] of Object.entries(state.voltages)) put(`Vm_${bus}`, voltage);
    for (const { name, bus, qKvar, steps, ratedKv } of text.includes('mccormick_') ? feeder.capacitors : []) {
      // The random feeders rate a bank at its bus's voltage, or 10 % above it.
      const ofRated = state.voltages[bus] / (ratedKv ? 1.1 : 1);
      put(`Qc_${name}`, (qKvar * ofRated ** 2 * capacitors[name]) / steps / baseKva);
    }
  });
  for (const [name, [low, high]] of program.bounds)
    if (/^(input_x|one_objective)/.test(name) && low === high) known.set(name, low);
  return { program, point: complete(program, known) };
}

const movesOf = ({ name, tapChanger }, schedule) =>
  schedule.reduce(
    (sum, { taps }, t) => sum + Math.abs(taps[name] - (schedule[t - 1]?.taps[name] ?? tapChanger.tap)),
    0,
  );

describe.each(['exact', 'relaxed'])('every AC schedule satisfies the %s model, at its true cost', (kind) => {
  test.each([
    ['every device and objective', { devices: true, objectives: true, pvs: 1 }],
    ['tap moves', { moves: true }],
  ])('%s', async (_, features) => {
    let checked = 0;
    await forRandomFeeders(35, features, (feeder) => {
      const dispatches = feeder.pvs.map(({ name, sizeKva }) => [name, [{ pKw: 0.2 * sizeKva, qKvar: -0.1 * sizeKva }]]);
      const answers = Array.from({ length: feeder.horizon.periods }, (_, t) => everyAnswer(feeder, t, dispatches));
      if (answers.some(({ length }) => length === 0)) return;
      const text = written(feeder, 'lp', kind);
      // The first and the last answers lie at the ends of the ranges.
      for (const end of [0, -1]) {
        const schedule = answers.map((some) => some.at(end));
        const moves = tapped(feeder).map((branch) => movesOf(branch, schedule));
        const isAllowed = tapped(feeder).every(({ name }, c) => moves[c] <= moveLimitOf(feeder, name));
        const { program, point } = pointAt(feeder, text, schedule);
        if (!isAllowed) {
          expect(brokenBy(program, point)).not.toEqual([]);
          continue;
        }
        expect(brokenBy(program, point)).toEqual([]);
        const wear = (feeder.objective.weights.moves ?? 0) * moves.reduce((sum, each) => sum + each, 0);
        const cost = schedule.reduce((sum, { state }) => sum + state.cost, wear);
        expect(valueOf(program.objective, point)).toBeCloseTo(cost, 5);
        for (const [bus, voltage] of Object.entries<number>(schedule[0].state.voltages)) {
          expect(point.get(`v_${bus}${schedule.length > 1 ? '_p1' : ''}`)).toBeCloseTo(voltage ** 2, 8);
        }
        checked++;
      }
    });
    expect(checked).toBeGreaterThan(10);
  });
});

describe('what the feeder forbids, the model forbids', () => {
  const broken = (text, schedule) => {
    const feeder = feederOf(text);
    const periods = schedule.map((some, t) => {
      const settings = { taps: { T1: 0 }, capacitors: {}, dispatch: {}, ...some };
      return { ...settings, state: referenceFlow(feeder, t, settings) };
    });
    const { program, point } = pointAt(feeder, written(feeder, 'lp'), periods);
    return brokenBy(program, point);
  };

  test('a voltage over its limit', () => {
    expect(broken(SMALL, [{ taps: { T1: 8 } }])).toEqual([]);
    expect(broken(SMALL, [{ taps: { T1: 9 } }])).toContain('v_2');
  });

  test.each([
    // 100 kW for an hour stores 90 kWh, which give back 81.
    [[-100, 81], []],
    [[-100, 82], ['stored_B_p2']],
    [
      [-115, 0],
      ['stored_B_p1', 'stored_B_p2'],
    ],
    [[91, -115], ['stored_B_p1']],
  ])('a battery that gives %j kW breaks %j', (powers, names) => {
    const text = `${SMALL}battery B at 3 size=300 kVA energy=200 kWh soc=50 % efficiency=90 %\nhorizon periods=2 step=1 h`;
    const schedule = powers.map((pKw) => ({ dispatch: { B: { pKw, qKvar: 0 } } }));
    expect(broken(text, schedule)).toEqual(names);
  });
});

const EVERYTHING = { devices: true, objectives: true, moves: true, pvs: 1, battery: true };

test('the LP and MPS files hold one program, whose cones have the shapes that solvers know', async () => {
  await forRandomFeeders(15, EVERYTHING, (feeder) => {
    for (const kind of ['exact', 'relaxed']) {
      const program = readLp(written(feeder, 'lp', kind));
      expect(program.objective.has('')).toBe(false);
      const spelled = (each) => JSON.stringify(each, (_, v) => (v?.entries && !Array.isArray(v) ? [...v].sort() : v));
      expect(spelled(readMps(written(feeder, 'mps', kind)))).toBe(spelled(program));
      for (const { terms, sense, value } of program.rows.values()) {
        const products = [...terms].filter(([key]) => key.includes(' '));
        const mixed = products.filter(([key]) => new Set(factorsOf(key)).size === 2);
        if (products.length === 0) continue;
        expect([sense, products.filter(([, k]) => k < 0)]).toEqual(['<=', mixed]);
        if (mixed.length === 0) continue;
        expect([mixed.length, terms.size, value]).toEqual([1, products.length, 0]);
        for (const name of factorsOf(mixed[0][0])) expect(program.bounds.get(name)[0]).toBeGreaterThanOrEqual(0);
      }
    }
  });
});

test("HiGHS's own readers take the linear part of both files", async () => {
  const highs = await loadHighs();
  const feeder = feederOf(`${SMALL}pv G at 3 size=500 kVA p=400 kW\nminimize 3 * moves + curtailment`);
  feeder.voltageLimits[0].lowPu = 1.03;
  feeder.pvs[0].sizeKva = 300;
  const linear = {
    lp: written(feeder, 'lp').replace(/^ \S+:[^:]*?\[[^\]]*\]\s+<= \S+\n/gm, ''),
    mps: written(feeder, 'mps')
      .replace(/^QCMATRIX[^]*^ENDATA/m, 'ENDATA')
      .replace(/^ +RHS +size_G.*\n/m, ''),
  };
  for (const [format, data] of Object.entries(linear)) {
    const model = highs.createModel({ format, data });
    model.options.set({ output_flag: false });
    model.run();
    // 700 kW over 1 ohm drop 0.013 pu, so 1.03 pu needs 7 steps of 0.625 %. The inverter spills 100 kW.
    expect(model.getObjectiveValue()).toBeCloseTo(3 * 7 + 100, 5);
    model.dispose();
  }
});

test('no tap position is ruled out beforehand', () => {
  const { bounds, integers } = readLp(written(feederOf(SMALL), 'lp'));
  expect([bounds.get('t_T1'), integers.size]).toEqual([[-16, 16], 34]);
  expect([...readLp(written(feederOf(SMALL), 'lp', 'relaxed')).integers]).toEqual(['t_T1']);
});

test.each(['text', 'lp', 'mps', 'cvxpy'])(
  'limits that cannot be met still give a %s model, and a warning',
  (format) => {
    const day = `${SMALL.replace('0 kvar', '0 kvar profile=d')}profile d = [1, 1000]\nhorizon periods=2 step=1 h`;
    for (const kind of ['exact', 'relaxed']) {
      const { pieces, warnings } = writeModel(feederOf(day), format, kind);
      expect(warnings).toEqual([expect.stringContaining('No setting meets the limits in period 2.')]);
      const text = [...pieces].join('');
      expect(text).toContain('Warning: No setting meets the limits in period 2.');
      expect(text).not.toMatch(/NaN|undefined|Infinity|e\+30/);
    }
  },
);

test("the text gives the paper's equations, the bases, and the meaning of every symbol", async () => {
  const text = written(feederOf(SMALL), 'text', 'relaxed').replace(/ +/g, ' ');
  // 7.2 kV and 1000 kVA make 51.84 ohm, so 1 ohm is 0.0192901 pu.
  expect(text).toContain('7.2 kV, 51.84 ohm and 80.1875 A');
  expect(text).toContain('(2b) P[L1] - 0.0192901 l[L1] = 1\n');
  expect(text).toContain('(2e) P[L1]² + Q[L1]² ≤ l[L1] · v[2]\n');
  expect(text).toContain('(6d) k1[T1] - 0.00625 t[T1] = 1\n');
  expect(text).toContain('(6c) 0.9025 ≤ v[3] ≤ 1.1046\n');
  await forRandomFeeders(20, EVERYTHING, (feeder) => {
    for (const each of ['exact', 'relaxed'].map((kind) => written(feeder, 'text', kind))) {
      expect(each).not.toContain('Other constraints');
      for (const symbol of new Set(each.match(/\w+(?=\[)/g))) expect(each).toContain(`\n  ${symbol} `);
    }
  });
});

// SCIP takes values closer than 1e-9 for equal. It fixed such a current, and then called the model infeasible.
test('the current to a tiny load has a range that a solver can tell from a point', () => {
  const feeder = feederOf(`${SMALL}\nline tiny 1 -> far r=1 ohm x=1 ohm\nload speck at far p=1 W q=0 var`);
  const [low, high] = readLp(written(feeder, 'lp')).bounds.get('l_tiny');
  expect(high - low).toBeGreaterThanOrEqual(1e-6);
});
