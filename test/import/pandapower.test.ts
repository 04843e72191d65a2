import { expect, test } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { attempt, farVoltage, imported, LINE, LOAD, net, refusal, TRAFO, TWO_BUS_PU } from './support.js';

const read = (...given: Parameters<typeof net>) => imported({ 'net.json': net(...given) });
const buses = (count: number) => Array.from({ length: count }, () => ({ vn_kv: 10 }));
const tie = (bus: number, element: number) => ({ bus, element, et: 'b', closed: true });

test.each<[string, Parameters<typeof net>[0]]>([
  ['a line', {}],
  ['scaling', { load: [{ bus: 1, p_mw: 2, q_mvar: 1, scaling: 0.5 }] }],
  ['a count of parallel lines', { line: [{ ...LINE, length_km: 4, parallel: 2 }] }],
  [
    'lines side by side',
    {
      line: [
        { ...LINE, length_km: 3 },
        { ...LINE, from_bus: 1, to_bus: 0, length_km: 6 },
      ],
    },
  ],
  ['a ring of switches', { bus: buses(4), load: [{ ...LOAD, bus: 3 }], switch: [tie(1, 2), tie(2, 3), tie(3, 1)] }],
  ['what is out of service', { load: [LOAD, { ...LOAD, in_service: false }], gen: [{ bus: 1, in_service: false }] }],
  [
    'an island',
    { bus: buses(4), line: [LINE, { ...LINE, from_bus: 2, to_bus: 3 }], load: [LOAD, { ...LOAD, bus: 3 }] },
  ],
  ['a static generator', { load: [{ bus: 1, p_mw: 2, q_mvar: 1 }], sgen: [LOAD] }],
  ['storage that charges', { load: [], storage: [{ ...LOAD, max_e_mwh: 9, soc_percent: 10 }] }],
  ['storage that discharges', { load: [LOAD, LOAD], storage: [{ bus: 1, p_mw: -1, q_mvar: -0.5, max_e_mwh: 9 }] }],
  ['a ward', { load: [], ward: [{ bus: 1, ps_mw: 1, qs_mvar: 0.5 }] }],
  ['a motor', { load: [], motor: [{ bus: 1, pn_mech_mw: 0.8, efficiency_percent: 80, cos_phi: 2 / Math.sqrt(5) }] }],
  ['an impedance', { line: [], impedance: [{ from_bus: 0, to_bus: 1, rft_pu: 0.2, xft_pu: 0.4, sn_mva: 10 }] }],
  ['a slack generator', { ext_grid: [], gen: [{ bus: 0, vm_pu: 1, slack: true }] }],
])('%s gives the closed form', async (_, tables) => {
  expect((await read(tables)).flow.voltagesPu[1]).toBeCloseTo(TWO_BUS_PU, 8);
});

test.each([{ tap_changer_type: 'Ratio' }, { tap_changer_type: null }, { tap_phase_shifter: false }])(
  'a tap of +5 in an uneven range moves the voltage and stays controllable, with %o',
  async (type) => {
    const { feeder, flow, notes } = await read({ line: [], trafo: [{ ...TRAFO, ...type }] });
    expect(flow.voltagesPu[1]).toBeCloseTo(farVoltage(1 / 1.05, 0.03, 0.04, 1, 0.5), 8);
    expect(feeder.branches[0]).toMatchObject({ tapChanger: { low: -2, high: 9, tap: 5 } });
    const moved = runFlow(feeder, { taps: { T0: -2 } }).periods[0];
    expect(moved.voltagesPu[1]).toBeCloseTo(farVoltage(1 / 0.98, 0.03, 0.04, 1, 0.5), 8);
    expect(notes.includes('pandapower 3 ignores')).toBe(type.tap_changer_type === null);
  },
);

test.each([
  [{ tap_side: 'lv' }, 1.05 * farVoltage(1, 0.03, 0.04, 1, 0.5)],
  [{ hv_bus: 1, lv_bus: 0 }, 1.05 * farVoltage(1, 0.03, 0.04, 1, 0.5)],
  [{ tap_neutral: 3 }, farVoltage(1 / 1.02, 0.03, 0.04, 1, 0.5)],
  [{ tap_changer_type: 'Ideal' }, farVoltage(1, 0.03, 0.04, 1, 0.5)],
  [{ tap_step_degree: 90 }, farVoltage(1 / Math.hypot(1, 0.05), 0.03, 0.04, 1, 0.5)],
  [{ vn_lv_kv: 10.5, tap_pos: 0, parallel: 2 }, 1.05 * farVoltage(1, 0.015, 0.02, 1, 0.5)],
])('a transformer with %o', async (change, voltage) => {
  expect((await read({ line: [], trafo: [{ ...TRAFO, ...change }] })).flow.voltagesPu[1]).toBeCloseTo(voltage, 8);
});

test('a cable that is open at its far end is still charged', async () => {
  const { flow } = await read({
    line: [{ ...LINE, r_ohm_per_km: 0, c_nf_per_km: 5000 }],
    load: [],
    switch: [{ bus: 1, element: 0, et: 'l', closed: false }],
  });
  expect(flow.voltagesPu.L0_end).toBeCloseTo(1 / (1 - (4 * Math.PI * 100 * 1e-5) / 2), 8);
});

test('names, labels, coordinates, limits, shares and steps are kept', async () => {
  const { text } = await read({
    bus: [
      { vn_kv: 10, geo: '{"coordinates": [1.5, 2], "type": "Point"}' },
      { vn_kv: 10, name: 'Süd\nx', min_vm_pu: 0.9 },
    ],
    bus_geodata: [{}, { x: 3, y: 4 }],
    line: [{ ...LINE, name: '__proto__', r_ohm_per_km: 0.446000009775162 }],
    load: [
      { ...LOAD, name: 'The "Mill"', const_z_percent: 20, const_i_percent: 30 },
      { ...LOAD, name: 'The "Mill"', const_z_p_percent: 100 },
    ],
    shunt: [{ bus: 1, q_mvar: -0.2, step: 1, max_step: 3, vn_kv: 11 }],
  });
  expect(text.replace(/ +/g, ' ').split('\n')).toEqual(
    expect.arrayContaining([
      'line __proto__ 0 -> 1 r=0.446 ohm/km x=2 ohm/km length=2 km rating=300 A',
      'load "The \\"Mill\\"" at 1 p=1000 kW q=500 kvar zip=[0.2, 0.3, 0.5]',
      'load "The \\"Mill\\"_2" at 1 p=1000 kW q=0 kvar model=impedance',
      'capacitor C0 at 1 q=600 kvar rated=11 kV steps=3 on=1',
      'limit voltage 0.9..2 pu',
      'bus 0 x=1.5 y=2',
      'bus 1 x=3 y=4 // Süd x',
    ]),
  );
});

test('what is left out is counted', async () => {
  const { notes } = await read({ measurement: [{ value: 1 }, { value: 2 }], controller: [{ in_service: true }] });
  expect(notes).toContain("import-left-out: Left out: 2 rows of the table 'measurement'.");
  expect(notes).toContain('import-assumed: 1 controller');
});

test('the layout of version 2.0, and NaN as Python writes it, are read', async () => {
  const saved = JSON.parse(net());
  const text = JSON.stringify({ ...saved, _object: JSON.stringify(saved._object).replace('"f_hz"', '"x":NaN,"f_hz"') });
  expect((await attempt({ 'NET.JSON': text })).feeder?.loads).toHaveLength(1);
});

test('ZIP shares that differ across a closed switch get the warning, since pandapower sees one bus', async () => {
  const load = [
    { bus: 1, p_mw: 1, const_z_p_percent: 50 },
    { bus: 2, p_mw: 1 },
  ];
  expect((await read({ bus: buses(3), switch: [tie(1, 2)], load })).notes).toContain(
    '1 bus whose devices have different ZIP',
  );
});

const OLD = {
  line: [],
  trafo: [
    {
      ...{ hv_bus: 0, lv_bus: 1, sn_kva: 1000, vn_hv_kv: 10, vn_lv_kv: 10, vscr_percent: 3, vsc_percent: 5 },
      ...{ tp_side: 'hv', tp_mid: 0, tp_min: -2, tp_max: 9, tp_pos: 5, tp_st_percent: 1 },
    },
  ],
  load: [{ bus: 1, p_kw: 1300, q_kvar: 600 }],
  sgen: [{ bus: 1, p_kw: -300, q_kvar: -100 }],
};
const byColumn = (rows: object[]) =>
  Object.fromEntries(Object.entries(rows[0] ?? {}).map(([column, value]) => [column, { 0: value }]));
const BARE = {
  ...Object.fromEntries(Object.entries(OLD).map(([table, rows]) => [table, byColumn(rows)])),
  bus: { vn_kv: { 0: 10, 1: 10 } },
  ext_grid: byColumn([{ bus: 0, vm_pu: 1 }]),
  parameters: { parameter: { version: 1.4, name: 'Old' } },
};

test.each([net(OLD, { sn_kva: 1000 }), JSON.stringify(BARE)])(
  '%#: version 1 has its own units and signs',
  async (text) => {
    const { flow, feeder } = await imported({ 'net.json': text });
    expect(flow.voltagesPu[1]).toBeCloseTo(farVoltage(1 / 1.05, 0.03, 0.04, 1, 0.5), 8);
    expect(feeder.pvs).toMatchObject([{ pKw: 300, outputKvar: 100 }]);
  },
);

test('a negative resistance in the star of three windings is kept, on an unbalanced feeder', async () => {
  const each = (column: string, values: number[]) =>
    Object.fromEntries(['hv', 'mv', 'lv'].map((winding, at) => [column.replace('*', winding), values[at]]));
  const columns = { '*_bus': [0, 1, 2], 'sn_*_mva': [1, 1, 1], 'vn_*_kv': [10, 10, 10], 'vk_*_percent': [9, 9, 9] };
  const trafo3w = Object.assign(
    each('vkr_*_percent', [1, 0.2, 0.2]),
    ...Object.entries(columns).map((it) => each(...it)),
  );
  const { feeder, flow, notes } = await read({
    bus: buses(3),
    line: [],
    trafo3w: [trafo3w],
    load: [{ ...LOAD, bus: 2 }],
  });
  expect(feeder.branches[2]).toMatchObject({ rPu: -0.003 });
  // Only the pair of the high and the low winding carries power.
  expect(flow.voltagesPu['2.a']).toBeCloseTo(farVoltage(1, 0.002, Math.sqrt(0.09 ** 2 - 0.002 ** 2), 1, 0.5), 6);
  expect(notes).toContain('negative resistance in the star (T3W0_lv)');
});

test.each([
  [net({ gen: [{ bus: 1, vm_pu: 1 }] }), /In gen 0, p_mw is missing/, '"gen"'],
  [net({ svc: [{ bus: 1, in_service: true }] }), /1 element of the table 'svc'/, '"svc"'],
  [net({ load: [{ bus: 5 }] }), /In load 0, bus is 5/, '"load"'],
  [net({ line: [{ ...LINE, length_km: null }] }), /In line 0, length_km is missing/, '"line"'],
  [net().replace('"f_hz": 50', '"f_hz": x'), /not valid JSON/, '"f_hz"'],
  ['{"name": "a package"}', /not a pandapower network/, '{'],
])('%#: a refusal says why and where', async (text, message, marked) => {
  const error = await refusal({ 'net.json': text });
  expect(error.message).toMatch(message);
  expect(text.split('\n')[error.line - 1]).toContain(marked);
});

test.each([true, false])('curtailment is counted if PV may be curtailed: %s', async (controllable) => {
  const { feeder, text, notes } = await read({ sgen: [{ bus: 1, p_mw: 3, sn_mva: 4, controllable }] });
  expect(feeder.objective.weights).toEqual(controllable ? { losses: 1, curtailment: 1 } : { losses: 1 });
  expect(/^minimize losses \+ curtailment$/m.test(text)).toBe(controllable);
  expect(notes.includes("The objective is 'losses + curtailment'")).toBe(controllable);
});
