// Unbalanced loops are also held to OpenDSS's own results, in test/opendss.
import { describe, expect, test } from 'vitest';
import { networkOf } from '../../client/webview/model/topology.js';
import { buildTree } from '../../server/src/engine/balanced/build-tree.js';
import { evaluatorOf } from '../../server/src/engine/evaluator-of.js';
import { solveAndExplain } from '../../server/src/engine/explain/solve-and-explain.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { writeMatpower } from '../../server/src/formats/matpower/write.js';
import { writeOpenDss } from '../../server/src/formats/opendss/write/circuit.js';
import { hosting } from '../../server/src/index.js';
import { closingBranches, MOST_LOOPS } from '../../server/src/network/loops.js';
import { reachBuses } from '../../server/src/network/topology.js';
import { forRandomFeeders } from '../engine/random-feeder.js';
import { farVoltage, imported, LINE, net, refusal, TABLE, TRAFO } from '../import/support.js';
import { feederOf, readWith } from '../language/support.js';
import { nodalFlow } from './nodal.js';

const SOURCE = 'source 1 base=10 kV\n';
const Z = 'r=2 ohm x=4 ohm';
const TAPS = 'taps=-2..2 step=1 %';
const RING = `line A 1 -> 2 ${Z}\nline B 2 -> 3 ${Z}\nline C 3 -> 1 ${Z} loop\nload D at 2 p=1000 kW q=500 kvar\n`;
const UNBALANCED = 'feeder system=unbalanced\n';

/** Gives every branch an impedance, doubles the first with a tap changer, and joins some buses by lines or transformers. */
function meshed(radial) {
  const kv = Object.fromEntries(reachBuses(radial).map(({ name, baseKv }) => [name, baseKv]));
  const tree = radial.branches
    .filter(({ open }) => !open)
    .map((it) => ({ ...it, rating: undefined, ...(it.rOhm < 1e-6 && { rOhm: 0.01, xOhm: 0.2 }) }));
  const names = Object.keys(kv);
  const ties = [0, 1].map((i) => {
    const [from, to] = [names[2 * i], names.at(-1 - 2 * i)];
    const ends = { name: `tie${i}`, from, to, loop: true };
    const plate = { sizeKva: 3000, primaryKv: kv[from], secondaryKv: kv[to], rPu: 0.01, xPu: 0.06, ironKw: 3 };
    return kv[from] === kv[to]
      ? { kind: 'line', ...ends, rOhm: 1, xOhm: 2, bSiemens: 1e-4 }
      : { kind: 'transformer', ...ends, ...plate };
  });
  const twin = tree.filter((it) => it.tapChanger).map((it) => ({ ...it, name: 'twin', loop: true }));
  const branches = [...twin.slice(0, 1), ...tree, ...ties.filter(({ from, to }) => from !== to)];
  return { feeder: { ...radial, branches }, kv };
}

describe('the power flow', () => {
  test('is that of the nodal equations, under balanced keys and in balanced units', () =>
    forRandomFeeders(60, { devices: true }, (radial) => {
      const { feeder, kv } = meshed(radial);
      const [period] = runFlow(feeder).periods;
      const right = nodalFlow(feeder, kv, 0);
      expect(Object.keys(period.voltagesPu).sort()).toEqual(Object.keys(kv).sort());
      expect(period).not.toHaveProperty('unbalance');
      for (const [bus, pu] of Object.entries(right.voltagesPu)) expect(period.voltagesPu[bus]).toBeCloseTo(pu, 8);
      expect(period.lossesKw).toBeCloseTo(right.lossesKw, 4);
      const fedBackward = new Set(
        reachBuses(feeder).flatMap(({ name, branch }) => (branch?.from === name ? branch.name : [])),
      );
      for (const [name, { powers, amperes, lossesKw }] of Object.entries(right.branches)) {
        const end = Number(fedBackward.has(name));
        const values = { pKw: powers[end][0], qKvar: powers[end][1], currentA: amperes[end], lossesKw };
        const near = Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 3)]);
        expect(period.branches[name]).toEqual(Object.fromEntries(near));
      }
    }));

  test('is the same on three phases, with any windings on the branches that close loops', () =>
    forRandomFeeders(40, { devices: true }, (radial) => {
      const { feeder, kv } = meshed({ ...radial, system: 'balanced' });
      const pairs = ['delta delta', 'ungrounded wye', 'wye ungrounded', 'wye wye'];
      const branches = feeder.branches.map((branch, i) => {
        const windings = pairs[i % 4].split(' ').map((connection) => ({ connection }));
        return branch.kind === 'transformer' ? { ...branch, windings } : branch;
      });
      const [{ voltagesPu }] = runFlow({ ...feeder, branches, system: 'unbalanced' }).periods;
      for (const [bus, pu] of Object.entries(nodalFlow(feeder, kv, 0).voltagesPu)) {
        for (const phase of 'abc') expect(voltagesPu[`${bus}.${phase}`]).toBeCloseTo(pu, 6);
      }
    }));

  test('rates a current, and lets a control sense, in the feeder’s own amperes and volts', () => {
    const feeder = feederOf(SOURCE + RING.replace('loop', 'rating=50 A loop'));
    const pu = farVoltage(1, 0.04 / 3, 0.08 / 3, 1, 0.5);
    const amperes = Math.hypot(1000, 500) / (Math.sqrt(3) * 10 * pu) / 3;
    expect(runFlow(feeder).periods[0].branches.C.loading).toBeCloseTo(amperes / 50, 8);
    const evaluator = evaluatorOf(feeder);
    evaluator.flow.solve(0, { positions: [], p: [], q: [] });
    const { meters } = evaluator.flow;
    const meter = meters.branchMeter(feeder.branches[2], 'to');
    meter.read();
    expect(Math.hypot(meter.inPhaseAmps[0], meter.leadingAmps[0])).toBeCloseTo(amperes, 7);
    expect(meters.voltmeter('2', 'an')()).toBeCloseTo((10_000 * pu) / Math.sqrt(3), 5);
  });

  test.each(['', UNBALANCED])('takes a switch that closes a loop, and a ring of switches: %s', (header) => {
    const SWITCH = 'r=0 ohm x=0 ohm';
    const text = `line A 1 -> 2 ${Z}\nline B 1 -> 3 ${Z}\nline S 2 -> 3 ${SWITCH} loop\nline T 3 -> 2 ${SWITCH} loop\n`;
    const [{ voltagesPu, branches }] = runFlow(
      feederOf(`${header}${SOURCE}${text}load D at 3 p=1000 kW q=500 kvar`),
    ).periods;
    expect(voltagesPu[header ? '3.b' : '3']).toBeCloseTo(farVoltage(1, 0.01, 0.02, 1, 0.5), 9);
    expect([branches.S.pKw, branches.T.pKw]).toEqual([expect.closeTo(500, 6), expect.closeTo(0, 6)]);
  });

  test('takes a branch that closes a loop on one phase and brings the others', () => {
    const text = `line A 1 -> 2 phases=b ${Z}\nline B 1 -> 2 ${Z} loop\nload D at 2 p=1000 kW q=500 kvar`;
    const [{ voltagesPu }] = runFlow(feederOf(UNBALANCED + SOURCE + text)).periods;
    expect(voltagesPu['2.a']).toBeCloseTo(farVoltage(1, 0.02, 0.04, 1, 0.5), 9);
    expect(voltagesPu['2.b']).toBeCloseTo(farVoltage(1, 0.01, 0.02, 1, 0.5), 9);
  });

  test('takes open-delta regulators beside a line', () => {
    const bank = ['ab', 'cb'].map((pair) => `ltc R${pair} 2 -> 3 phases=${pair} connection=delta ${TAPS} tap=2`);
    const flowWith = (regulators, line) => {
      const rest = `line A 1 -> 2 ${Z}\nline B 1 -> 3 ${Z}${line}\nload D at 3 p=900 kW pf=0.9`;
      return runFlow(feederOf(`${UNBALANCED}${SOURCE}${bank.map((it) => `${it}${regulators}\n`).join('')}${rest}`))
        .periods[0];
    };
    const [one, other] = [flowWith(' loop', ''), flowWith('', ' loop')];
    for (const [node, pu] of Object.entries(one.voltagesPu)) expect(other.voltagesPu[node]).toBeCloseTo(pu, 9);
    expect(one.voltagesPu['3.a']).toBeGreaterThan(one.voltagesPu['2.a']);
  });
});

describe('a solve', () => {
  test('finds and proves what trying every setting finds', async () => {
    const statuses = new Set();
    await forRandomFeeders(12, { devices: true }, async (radial) => {
      const { feeder, kv } = meshed({ ...radial, horizon: { periods: 1, hours: 1 } });
      feeder.voltageLimits = [{ lowPu: 0.997, highPu: 1.012, at: ['1', '2', '3'] }];
      const [{ lowPu, highPu, at }] = feeder.voltageLimits;
      const controls = [
        ...feeder.branches.flatMap(({ name, tapChanger: c }) => (c && !c.fixed ? [['taps', name, c.low, c.high]] : [])),
        ...feeder.capacitors.flatMap(({ name, fixed, steps }) => (fixed ? [] : [['capacitors', name, 0, steps]])),
      ];
      const every = controls.reduce(
        (all, [kind, name, low, high]) =>
          all.flatMap((it) =>
            Array.from({ length: high - low + 1 }, (_, i) => ({ ...it, [kind]: { ...it[kind], [name]: low + i } })),
          ),
        [{}],
      );
      if (every.length > 120) return;
      const holding = every
        .map((settings) => nodalFlow(feeder, kv, 0, settings))
        .filter((flow) => flow && at.every((bus) => flow.voltagesPu[bus] >= lowPu && flow.voltagesPu[bus] <= highPu));
      const result = await solveFeeder(feeder);
      statuses.add(result.status);
      expect([result.status, result.proof]).toEqual([holding.length > 0 ? 'optimal' : 'infeasible', 'enumeration']);
      if (holding.length > 0) expect(result.objective).toBeCloseTo(Math.min(...holding.map((it) => it.lossesKw)), 3);
    });
    expect(statuses).toEqual(new Set(['optimal', 'infeasible']));
  });

  test('proves an optimum where it cannot try every setting', async () => {
    const result = await solveFeeder(feederOf(`${SOURCE}${RING}pv P at 2 size=900 kVA p=500 kW`));
    expect(result).toMatchObject({ status: 'optimal', proof: 'bound' });
    const withVarsMet = feederOf(SOURCE + RING.replace('p=1000 kW q=500', 'p=500 kW q=0'));
    expect(result.objective).toBeCloseTo(nodalFlow(withVarsMet, { 1: 10, 2: 10, 3: 10 }, 0).lossesKw, 2);
  });

  test('says why a limit fails without the tree’s explanations', async () => {
    const feeder = feederOf(`${SOURCE}${RING}limit voltage 0.99..1.01 pu at 2`);
    const { status, diagnostics } = await solveAndExplain(feeder);
    expect(status).toBe('infeasible');
    expect(diagnostics[0].message).toMatch(/reaches at most 0\.973 pu .* The nearest leaves bus 2 at 0\.972 pu/);
    expect(() => buildTree(feeder)).toThrow('radial');
  });
});

test('a bus of a ring can host what it could behind one line of the same impedance', async () => {
  const capacityOf = async (network) => {
    const { buses } = await hosting({ text: `${SOURCE}${network}limit voltage 0.95..1.05 pu` });
    return buses[2].kw;
  };
  const radial = await capacityOf(`line A 1 -> 2 r=${4 / 3} ohm x=${8 / 3} ohm\nload D at 2 p=1000 kW q=500 kvar\n`);
  expect((await capacityOf(RING)) / radial).toBeCloseTo(1, 2);
});

describe('the text', () => {
  const errorsOf = (text) => readWith(text).diagnostics.filter(({ severity }) => severity === 'error');
  const PLATE = 'size=1 MVA primary=10 kV secondary=4 kV r=1 % x=5 %';

  test.each([
    [RING.replace(' loop', ''), 'loop', "mark it 'loop'"],
    [`${RING}line E 2 -> 1 ${Z}`, 'loop', "'E' closes a loop with A."],
    [`${RING}line E 2 -> 2 ${Z} loop`, 'loop', 'to itself'],
    [`ltc R 1 -> 2 ${TAPS}\nltc S 1 -> 2 ${TAPS} loop`, 'loop-invalid', 'no impedance'],
    ['source 2 base=10 kV\nline S 1 -> 2 r=0 ohm x=0 ohm loop', 'loop-invalid', 'no impedance'],
    [`transformer T 1 -> 2 ${PLATE}\nline L 1 -> 2 ${Z} loop`, 'base-conflict', 'at 10 kV to one at 4 kV'],
    [Array.from({ length: MOST_LOOPS + 2 }, (_, i) => `line L${i} 1 -> 2 ${Z} loop`).join('\n'), 'too-large', '301'],
  ])('refuses %#', (text, code, words) => {
    for (const header of ['', UNBALANCED]) {
      expect(errorsOf(header + SOURCE + text)).toMatchObject([{ code, message: expect.stringContaining(words) }]);
    }
  });

  test('a marked branch that closes no loop leaves the feeder radial', async () => {
    const feeder = feederOf(SOURCE + RING.replace(`2 ${Z}`, `2 ${Z} open`) + 'limit voltage 0.5..1.5 pu');
    expect(closingBranches(feeder)).toEqual([]);
    expect(buildTree(feeder).spans).toHaveLength(2);
    const [{ voltagesPu }] = runFlow({ ...feeder, system: 'unbalanced' }).periods;
    expect(voltagesPu['2.c']).toBeCloseTo(farVoltage(1, 0.04, 0.08, 1, 0.5), 9);
  });

  test('the page draws a branch that closes a loop as a tie in service', () => {
    const { links, buses } = networkOf(feederOf(SOURCE + RING));
    expect(links.map(({ isTie, inService }) => [isTie, inService])).toEqual([
      [false, true],
      [false, true],
      [true, true],
    ]);
    expect(buses[links[2].near].name).toBe('3');
  });
});

describe('files', () => {
  test('the exports keep the loops, and the imports mark them', () =>
    forRandomFeeders(10, { devices: true }, async (radial) => {
      const loads = radial.loads.map((load) => ({ ...load, zip: [0, 0, 1], profile: undefined }));
      const { feeder, kv } = meshed({ ...radial, loads, profiles: [], horizon: { periods: 1, hours: 1 } });
      const right = nodalFlow(feeder, kv, 0).voltagesPu;
      const script = writeOpenDss(feeder).pieces.join('');
      for (const [file, text, phase] of [
        ['a.m', writeMatpower(feeder), ''],
        ['a.dss', script, '.a'],
      ]) {
        const back = await imported({ [file]: text });
        const [{ voltagesPu }] = runFlow(back.feeder).periods;
        for (const [bus, pu] of Object.entries(right)) expect(voltagesPu[bus + phase]).toBeCloseTo(pu, 4);
      }
    }));

  test('a loop in a table gets a warning, since its tie may be open', async () => {
    const { notes, feeder } = await imported({ 'a.csv': `${TABLE}2,3,2,4,0,0\n1,3,2,4,0,0` }, { baseKv: '10' });
    expect(notes).toMatch(/import-assumed: 1 branch closing a loop.*'status'/);
    expect(runFlow(feeder).periods[0].voltagesPu[2]).toBeCloseTo(farVoltage(1, 0.04 / 3, 0.08 / 3, 1, 0.5), 9);
  });

  test('angles that do not cancel around a loop are refused', async () => {
    const withAngle = (va_degree) => ({
      'a.json': net({
        bus: [{ vn_kv: 10 }, { vn_kv: 10 }, { vn_kv: 10 }],
        ext_grid: [
          { bus: 0, vm_pu: 1 },
          { bus: 2, vm_pu: 1, va_degree },
        ],
        trafo: [{ ...TRAFO, shift_degree: 150 }],
        line: [{ ...LINE, from_bus: 2 }],
      }),
    });
    expect((await imported(withAngle(210))).notes).toContain('import-changed: 1 branch closing a loop');
    expect((await refusal(withAngle(0))).message).toContain('closing a loop with a phase shift');
  });
});
