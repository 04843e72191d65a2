import { expect, test } from 'vitest';
import { imported, LINE, net, TRAFO } from './support.js';

const CABLE = { from_bus: 2, to_bus: 3, length_km: 0.2, r_ohm_per_km: 0.4, x_ohm_per_km: 0.1 };
const ZERO = { r0_ohm_per_km: 1.5, x0_ohm_per_km: 0.3 };
const DYN = {
  ...{ ...TRAFO, hv_bus: 1, lv_bus: 2, sn_mva: 0.25, vn_lv_kv: 0.4, vkr_percent: 1 },
  ...{ vector_group: 'Dyn', shift_degree: 30, vk0_percent: 6, vkr0_percent: 2, mag0_percent: 100, si0_hv_partial: 0.9 },
};
const powers = (a: number, b: number, c: number) => ({ p_a_mw: a, p_b_mw: b, p_c_mw: c, type: 'wye' });
const TABLES = {
  bus: [10, 10, 0.4, 0.4].map((vn_kv) => ({ vn_kv })),
  ext_grid: [{ bus: 0, vm_pu: 1, s_sc_max_mva: 1e6, rx_max: 0.1, x0x_max: 1e4, r0x0_max: 0.2 }],
  line: [
    { ...LINE, length_km: 9, r0_ohm_per_km: 3, x0_ohm_per_km: 5 },
    { ...CABLE, ...ZERO },
    { ...CABLE, ...ZERO },
  ],
  trafo: [DYN],
  load: [],
  asymmetric_load: [
    { bus: 1, ...powers(0.2, 0, 0), type: 'delta' },
    { bus: 3, ...powers(0.03, 0.01, 0), q_a_mvar: 0.01 },
  ],
  asymmetric_sgen: [{ bus: 3, ...powers(0, 0, 0.01) }],
  shunt: [{ bus: 3, q_mvar: -0.02 }],
};
const read = (tables: Parameters<typeof net>[0], version = '3.5.6') =>
  imported({ 'net.json': net({ ...TABLES, ...tables }, { version, sn_mva: 1 }) });

// The phases of buses 1 and 3, from runpp_3ph of pandapower 3.5.6.
const AS_DYN1 = [0.993541, 0.936078, 1.00259, 0.913534, 0.899439, 0.958027];
test.each<[object, number[], string?]>([
  [{}, AS_DYN1],
  [{ mag0_percent: 1 }, AS_DYN1, '2.14.11'],
  [{ shift_degree: 150 }, [1.003026, 0.927358, 0.999967, 0.847427, 0.895166, 1.019657]],
  [{ vkr0_percent: 0.4, vk0_percent: 3, tap_side: 'lv' }, [0.994418, 0.936819, 1.003379, 1.023201, 0.992032, 1.049862]],
  [{ vector_group: 'Yzn', shift_degree: 150 }, [1.002964, 0.927305, 0.99997, 0.844932, 0.899611, 1.0177]],
  [{ mag0_percent: 1e4 }, [0.993469, 0.936068, 1.002543, 0.908812, 0.902971, 0.959351]],
  [{ mag0_rx: 0.3, si0_hv_partial: 0.5 }, [0.993495, 0.936071, 1.002562, 0.910491, 0.90149, 0.959106]],
  [{ parallel: 2 }, [0.993631, 0.93609, 1.002708, 0.916256, 0.899844, 0.955333]],
])('a transformer with %o gives the voltages of runpp_3ph', async (change, expected, version) => {
  const { flow } = await read({ trafo: [{ ...DYN, ...change }] }, version);
  const nodes = ['1.a', '1.b', '1.c', '3.a', '3.b', '3.c'];
  for (const [at, node] of nodes.entries()) expect(flow.voltagesPu[node]).toBeCloseTo(expected[at], 5);
});

test.each([
  [{}, 'with a negative-sequence impedance'],
  [{ line: [LINE, CABLE] }, '2 lines without a zero-sequence impedance'],
  [{ trafo: [{ ...DYN, shift_degree: 0 }] }, 'does not fit the windings'],
  [{ trafo: [{ ...DYN, vector_group: 'YNyn0', shift_degree: 0 }] }, 'other than Dyn and Yzn'],
  [{ trafo: [{ ...DYN, vector_group: null }] }, 'without a vector group'],
  [{ sgen: [{ bus: 3, p_mw: 0.01, type: 'PV' }] }, 'runpp_3ph leaves them out'],
])('%#: what differs from runpp_3ph gets a warning', async (tables, warning) => {
  expect((await read(tables)).notes).toMatch(new RegExp(`import-assumed: .*${warning}`));
});

test('a neutral impedance is kept whole', async () => {
  const { text, notes } = await read({
    trafo: [{ ...DYN, vk0_percent: 5, vkr0_percent: 1, mag0_percent: 0, xn_ohm: 2 }],
  });
  expect(text).toContain('xn2=2 ohm');
  expect(notes).toContain('runpp_3ph counts only a third');
});

test('equal phases leave the feeder balanced', async () => {
  const { feeder } = await read({ asymmetric_load: [{ bus: 3, ...powers(0.01, 0.01, 0.01) }], asymmetric_sgen: [] });
  expect(feeder).toMatchObject({ system: 'balanced', loads: [{ pKw: 30 }] });
});

test('lengths that are round in no unit stay in km', async () => {
  const lengths = Array.from({ length: 20 }, (_, at) => Math.sqrt(at + 1.5));
  const line = lengths.map((length_km, at) => ({ ...LINE, from_bus: at, to_bus: at + 1, length_km }));
  const { text } = await read({ bus: [0, ...lengths].map(() => ({ vn_kv: 110 })), trafo: [], line });
  expect(text.match(/length=\S+ km/g)).toHaveLength(20);
});
