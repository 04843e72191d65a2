// Nothing that MATPOWER or pandapower defines is dropped without a word.
import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { COLUMNS as CASE_COLUMNS, FIELDS } from '../../server/src/formats/matpower/coverage.js';
import { COLUMN_NAMES } from '../../server/src/formats/matpower/matlab/functions.js';
import { COLUMNS, OPTIONS, TABLES } from '../../server/src/formats/pandapower/coverage.js';
import { Row } from '../../server/src/formats/pandapower/row.js';
import { attempt, CASE, farVoltage, frame, imported, LINE, LOAD, net, TRAFO, TWO_BUS_PU } from './support.js';

const having = (coverage: ReadonlyMap<string, string>, wanted: string) =>
  [...coverage].filter(([, it]) => it === wanted).map(([name]) => name);

describe('MATPOWER', () => {
  const outcome = async (statement: string) => {
    const { write, diagnostics } = await attempt({ 'a.m': `${CASE}define_constants;\n${statement}` });
    return { text: write?.(), codes: diagnostics.map(({ code }) => code) };
  };

  test('each column that its idx functions name is accounted for', () => {
    const others = 'PQ PV REF NONE PW_LINEAR POLYNOMIAL MODEL STARTUP SHUTDOWN NCOST COST'.split(' ');
    const listed = Object.values(CASE_COLUMNS).flatMap((coverage) => [...coverage.keys()]);
    expect([...listed, ...others].sort()).toEqual(COLUMN_NAMES.map(([name]) => name).sort());
  });

  test.each(Object.entries(CASE_COLUMNS))('each column of %s does what its list says', async (field, coverage) => {
    const { text: before } = await outcome('');
    for (const [column, treatment] of coverage) {
      const value = /STATUS/.test(column) ? 0 : column === 'BUS_TYPE' ? 4 : 0.25;
      // A curve needs its two outputs, and Vm, Va, Pg and Qg count only in some places.
      const settings = { VM: 'mpc.gen = [];', VA: 'mpc.bus(2, BUS_TYPE) = 3; mpc.gen(2, [1 6 8]) = [2 1 1];' };
      const setting = /^QC/.test(column) ? 'mpc.gen(1, PC2) = 1;' : settings[column];
      const target = /^[PQ]G$/.test(column)
        ? `mpc.gen(2, [1 8 ${column}]) = [2 1 1]`
        : `mpc.${field}(${column === 'VM' ? 1 : 'end'}, ${column}) = ${value}`;
      const { text, codes } = await outcome(`${setting ?? ''}${target};`);
      expect(text === before, column).toBe(treatment === 'inert');
      if (column === 'VA') expect(codes).toContain('import-unsupported');
      if (treatment === 'warned') expect(codes, column).toContain('import-limit-dropped');
    }
  });

  test('each field that holds constraints warns, and each that holds elements is refused', async () => {
    for (const field of having(FIELDS, 'warned'))
      expect((await outcome(`mpc.${field}.x = 1;`)).codes, field).toEqual(['import-limit-dropped']);
    for (const field of having(FIELDS, 'refused'))
      expect((await outcome(`mpc.${field} = [1 2 1];`)).codes, field).toEqual(['import-unsupported']);
  });

  test.each([
    [
      'mpc.gen(2, :) = [2 0.2 0 1 -1 1 1 1 1.5 0];',
      { generators: [{ powerRange: { lowKw: 0, highKw: 1500 }, varRange: { lowKvar: -1000, highKvar: 1000 } }] },
    ],
    ['mpc.bus(1, VMAX) = 1.05;', { sources: [{ voltageRange: { lowPu: 1, highPu: 1.05 } }] }],
    [
      'mpc.bus(2, PD) = -1;',
      { exportLimits: expect.arrayContaining([expect.objectContaining({ value: 0, unit: 'kW' })]) },
    ],
  ])('%s keeps a limit', async (statement, kept) => {
    const { feeder, notes } = await imported({ 'a.m': `${CASE}define_constants; ${statement}` });
    expect(feeder).toMatchObject(kept);
    expect(notes).not.toContain('import-limit-dropped');
  });
});

describe('pandapower', () => {
  const schema = JSON.parse(readFileSync(new URL('pandapower-schema.json', import.meta.url), 'utf8')) as {
    tables: Record<string, string>;
    options: string;
  };
  const read = (...given: Parameters<typeof net>) => imported({ 'net.json': net(...given) });
  const GRID = { bus: 0, vm_pu: 1 };
  const SGEN = { bus: 1, p_mw: 0.5, q_mvar: 0, sn_mva: 1, controllable: true };
  const TABLED = {
    ...TRAFO,
    tap_min: 0,
    tap_max: 2,
    tap_pos: 2,
    tap_dependency_table: true,
    id_characteristic_table: 0,
  };
  const steps = (...ratios: number[]) =>
    ratios.map((voltage_ratio, step) => ({ id_characteristic: 0, step, voltage_ratio, vk_percent: 5, vkr_percent: 3 }));

  test('each table, column and option in its source is accounted for', () => {
    const lacking = Object.entries(schema.tables).flatMap(([table, columns]) => {
      if (TABLES.get(table) !== 'read') return TABLES.has(table) ? [] : [table];
      return columns.split(' ').flatMap((column) => (COLUMNS[table].has(column) ? [] : `${table}.${column}`));
    });
    expect([...lacking, ...schema.options.split(' ').filter((option) => !OPTIONS.has(option))]).toEqual([]);
  });

  test('each column that is listed as read is looked at, and none that is listed as inert', async () => {
    const windings = (column: string, values: number[]) =>
      ['hv', 'mv', 'lv'].map((winding, at) => [column.replace('*', winding), values[at]]);
    const three = Object.entries({
      '*_bus': [1, 3, 4],
      'sn_*_mva': [1, 1, 1],
      'vn_*_kv': [10, 10, 10],
      'vk_*_percent': [9, 9, 9],
      'vkr_*_percent': [1, 1, 1],
    });
    const trafo3w = {
      ...Object.fromEntries(three.flatMap((it) => windings(...it))),
      ...Object.fromEntries(Object.entries(TRAFO).filter(([key]) => key.startsWith('tap'))),
    };
    const tabled = { tap_pos: 2, tap_dependency_table: true, id_characteristic_table: 0 };
    const uneven = { bus: 1, p_a_mw: 0.1, p_b_mw: 0, p_c_mw: 0 };
    const trafo = {
      ...TRAFO,
      hv_bus: 1,
      lv_bus: 2,
      max_loading_percent: 90,
      tap2_side: 'lv',
      tap2_neutral: 0,
      tap2_step_percent: 1,
      tap2_phase_shifter: false,
    };
    const spy = vi.spyOn(Row.prototype, 'value');
    const tables = {
      bus: Array.from({ length: 5 }, () => ({ vn_kv: 10 })),
      gen: [
        { ...GRID, slack: true },
        { bus: 1, vm_pu: 1, p_mw: 0, reactive_capability_curve: true, id_q_capability_characteristic: 0 },
      ],
      line: [{ ...LINE, alpha: 0, temperature_degree_celsius: 20 }],
      switch: [{ bus: 1, element: 2, et: 'b' }],
      trafo: [trafo, { ...TRAFO, ...tabled }],
      trafo3w: [trafo3w, { ...trafo3w, ...tabled, ...Object.fromEntries(three.flatMap((it) => windings(...it))) }],
      trafo_characteristic_table: [{ ...steps(1, 1, 1)[2], ...trafo3w }],
      impedance: [{ from_bus: 0, to_bus: 1, rft_pu: 1, xft_pu: 1, sn_mva: 1 }],
      sgen: [{ ...SGEN, reactive_capability_curve: true, id_q_capability_characteristic: 0 }, SGEN],
      q_capability_curve_table: [{ id_q_capability_curve: 0, p_mw: 0, q_min_mvar: 0, q_max_mvar: 0 }],
      q_capability_characteristic: [],
      storage: [
        { ...LOAD, max_e_mwh: 9 },
        { ...LOAD, max_e_mwh: 0 },
      ],
      motor: [{ bus: 1, pn_mech_mw: 1, cos_phi: 1 }],
      ward: [{ bus: 1 }],
      shunt: [
        { bus: 1, step_dependency_table: true, id_characteristic_table: 0 },
        { bus: 1, q_mvar: 1 },
      ],
      shunt_characteristic_table: [{ id_characteristic: 0, step: 1, q_mvar: 1 }],
      controller: [
        {
          object: {
            _class: 'DiscreteTapControl',
            _object: { element_index: 0, side: 'hv', vm_lower_pu: 1, vm_upper_pu: 1.02 },
          },
        },
      ],
      asymmetric_load: [uneven],
      asymmetric_sgen: [uneven],
    };
    await attempt({
      'net.json': net(tables, { user_pf_options: { consider_line_temperature: true, enforce_q_lims: true } }),
    });
    const seen = new Set(
      spy.mock.calls.map(([column], at) => `${(spy.mock.contexts[at] as Row).name.split(' ')[0]}.${column}`),
    );
    spy.mockRestore();
    const listed = (treatment: string) =>
      Object.entries(COLUMNS).flatMap(([table, coverage]) =>
        having(coverage, treatment).map((column) => `${table}.${column}`),
      );
    expect(listed('read').filter((column) => !seen.has(column))).toEqual([]);
    expect(listed('inert').filter((column) => seen.has(column))).toEqual([]);
  });

  test('each table that is listed as refused is', async () => {
    for (const table of having(TABLES, 'refused')) {
      const { diagnostics } = await attempt({ 'net.json': net({ [table]: [{ bus: 1, in_service: true }] }) });
      expect(
        diagnostics.map(({ code }) => code),
        table,
      ).toEqual(['import-unsupported']);
    }
  });

  test.each<[Parameters<typeof net>[0], object]>([
    [{ ext_grid: [{ ...GRID, max_p_mw: 0.9 }] }, { importLimits: [{ value: 900, unit: 'kW' }] }],
    [
      { ext_grid: [{ ...GRID, min_p_mw: 0 }], sgen: [{ ...LOAD, p_mw: 2 }] },
      { exportLimits: [{ value: 0, unit: 'kW' }] },
    ],
    [{ ext_grid: [], gen: [{ ...GRID, slack: true, min_q_mvar: 0 }] }, { exportLimits: [{ value: 0, unit: 'kvar' }] }],
    [{ sgen: [{ ...SGEN, max_q_mvar: 0.1 }] }, { pvs: [{ varRange: { highKvar: 100 } }] }],
    [
      { storage: [{ ...SGEN, p_mw: 0, max_e_mwh: 1, max_p_mw: 0.1 }] },
      { batteries: [{ powerRange: { lowKw: -100 } }] },
    ],
    [
      { load: [{ ...LOAD, controllable: true, min_p_mw: 0.5, max_p_mw: 1 }] },
      { generators: [{ powerRange: { lowKw: -1000, highKw: -500 } }] },
    ],
  ])('%#: a limit is kept', async (tables, kept) => {
    const { feeder, notes } = await read(tables);
    expect(feeder).toMatchObject(kept);
    expect(notes).not.toContain('import-limit-dropped');
  });

  test.each<[Parameters<typeof net>[0], string]>([
    [{ ext_grid: [{ ...GRID, controllable: true }] }, 'source whose voltage is free, but has no range'],
    [{ sgen: [{ ...SGEN, reactive_capability_curve: true }] }, 'generator with a capability curve'],
    [{ line: [], trafo: [TRAFO], switch: [{ bus: 1, element: 0, et: 't', in_ka: 1 }] }, 'rated switch on transformers'],
  ])('%#: a limit that is dropped says so', async (tables, what) => {
    const { feeder, notes } = await read(tables);
    expect(notes).toContain(`import-limit-dropped: 1 ${what}`);
    expect(feeder.droppedLimits).toHaveLength(1);
  });

  test('limits that are kept, or out of reach, raise no such warning', async () => {
    const { feeder, notes } = await read({
      ext_grid: [{ ...GRID, min_p_mw: -1e9, max_p_mw: 1e9 }],
      sgen: [{ ...SGEN, p_mw: 0.2, min_p_mw: 0, max_p_mw: 0.2 }],
      switch: [{ bus: 1, element: 0, et: 'l', in_ka: 0.1 }],
    });
    expect(feeder).toMatchObject({ pvs: [{ pKw: 200 }], branches: [{ rating: { value: 100, unit: 'A' } }] });
    expect(notes).not.toContain('import-limit-dropped');
  });

  test.each([
    [{ tap_changer_type: 'Tabular' }, 1],
    [{ tap_pos: 0, tap2_side: 'hv', tap2_neutral: 0, tap2_pos: 2, tap2_step_percent: 1 }, 1],
    [
      { tap_pos: 0, tap2_side: 'hv', tap2_neutral: 0, tap2_pos: 2, tap2_step_percent: 1, tap2_changer_type: 'Ratio' },
      1.02,
    ],
  ])('a tap changer with %o has the ratio %d', async (change, ratio) => {
    const { flow } = await read({ line: [], trafo: [{ ...TRAFO, ...change }] });
    expect(flow.voltagesPu[1]).toBeCloseTo(farVoltage(1 / ratio, 0.03, 0.04, 1, 0.5), 8);
  });

  test.each([
    [0.98, true],
    [0.97, false],
  ])('a table of taps that begins at %d is controllable: %s', async (first, isEven) => {
    const { feeder, flow } = await read({
      line: [],
      trafo: [TABLED],
      trafo_characteristic_table: steps(first, 1, 1.02),
    });
    expect(flow.voltagesPu[1]).toBeCloseTo(farVoltage(1 / 1.02, 0.03, 0.04, 1, 0.5), 8);
    expect('tapChanger' in feeder.branches[0] && feeder.branches[0].tapChanger !== undefined).toBe(isEven);
  });

  test('enforced limits clip an output before it is scaled', async () => {
    const sgen = [{ bus: 1, p_mw: 9, q_mvar: 9, max_p_mw: 2, max_q_mvar: 1, scaling: 0.5 }];
    const { flow } = await read(
      { load: [LOAD, LOAD], sgen },
      { user_pf_options: { enforce_p_lims: true, enforce_q_lims: true } },
    );
    expect(flow.voltagesPu[1]).toBeCloseTo(TWO_BUS_PU, 8);
  });

  test("SimBench's profiles scale P and Q apart, and --periods takes a part of them", async () => {
    const times = ['01.01.2016 00:00', '01.01.2016 00:30'];
    const profiles = {
      load: frame([
        { time: times[0], H0_pload: 0.5, H0_qload: -1 },
        { time: times[1], H0_pload: 2, H0_qload: 1 },
      ]),
      renewables: frame([{ PV1: 0 }, { PV1: 1.25 }]),
      storage: frame([{ PV1: 0 }, { PV1: -1 }]),
    };
    const devices = {
      load: [{ ...LOAD, profile: 'H0' }],
      sgen: [{ bus: 1, p_mw: 0.4, sn_mva: 0.4, profile: 'PV1' }],
      storage: [{ bus: 1, p_mw: 0.5, profile: 'PV1' }],
    };
    const files = { 'net.json': net(devices, { profiles }) };
    const voltages = async (periods?: string) =>
      runFlow((await imported(files, { periods })).feeder).periods.map(({ voltagesPu }) => voltagesPu[1]);
    const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 8));
    expect((await imported(files)).feeder.horizon).toMatchObject({ periods: 2, hours: 0.5 });
    expect(await voltages()).toEqual(near(farVoltage(1, 0.02, 0.04, 0.5, -0.5), TWO_BUS_PU));
    expect(await voltages('2..2')).toEqual(near(TWO_BUS_PU));
    expect(await voltages('none')).toEqual(near(farVoltage(1, 0.02, 0.04, 1.1, 0.5)));
  });
});
