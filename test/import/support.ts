import { strToU8, zipSync } from 'fflate';
import { expect } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
import type { ImportOptions } from '../../server/src/formats/import/importer.js';
import { importFeeder } from '../../server/src/language/import.js';

export type Files = Record<string, string | Uint8Array>;

export function attempt(given: Files, options: ImportOptions = {}) {
  const files = Object.entries(given).map(([path, content]) => ({ path, bytes: Buffer.from(content) }));
  const readFile = () => {
    throw new Error('no files');
  };
  return importFeeder({ files, options, readFile });
}

export async function imported(files: Files, options?: ImportOptions) {
  const { feeder, diagnostics, write } = await attempt(files, options);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const notes = diagnostics.map(({ code, message }) => `${code}: ${message}`).join('\n');
  return { feeder: feeder!, text: write!(), notes, flow: runFlow(feeder!).periods[0] };
}

export async function refusal(files: Files, options?: ImportOptions) {
  const { feeder, diagnostics } = await attempt(files, options);
  expect(feeder).toBeUndefined();
  return diagnostics.find(({ severity }) => severity === 'error')!;
}

/** The far voltage of one impedance that feeds one load, all in pu: the root of a quadratic in its square. */
export function farVoltage(near: number, r: number, x: number, p: number, q: number) {
  const half = near ** 2 / 2 - r * p - x * q;
  return Math.sqrt(half + Math.sqrt(half ** 2 - (r * r + x * x) * (p * p + q * q)));
}

/** 2 + j4 ohm at 10 kV feed 1000 kW and 500 kvar. */
export const TWO_BUS_PU = farVoltage(1, 0.02, 0.04, 1, 0.5);

export const CASE = `function mpc = two
mpc.version = '2';
mpc.baseMVA = 1;
mpc.bus = [
  1 3 0 0   0 0 1 1 0 10 1 1   1;
  2 1 1 0.5 0 0 1 1 0 10 1 1.1 0.9;
];
mpc.gen = [1 0 0 10 -10 1 100 1 10 0];
mpc.branch = [
  1 2 0.02 0.04 0 0 0 0 0 0 1 -360 360;
];
`;

export const TABLE = 'From,To,R (ohm),X (ohm),P (kW),Q (kvar)\n1,2,2.0,4,1000,500\n';

type Rows = Record<string, unknown>[];

export const LINE = { from_bus: 0, to_bus: 1, length_km: 2, r_ohm_per_km: 1, x_ohm_per_km: 2, max_i_ka: 0.3 };
export const LOAD = { bus: 1, p_mw: 1, q_mvar: 0.5 };
export const TRAFO = {
  ...{ hv_bus: 0, lv_bus: 1, sn_mva: 1, vn_hv_kv: 10, vn_lv_kv: 10, vkr_percent: 3, vk_percent: 5 },
  ...{ tap_side: 'hv', tap_neutral: 0, tap_min: -2, tap_max: 9, tap_pos: 5, tap_step_percent: 1 },
};

export function frame(rows: Rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const split = { columns, index: [...rows.keys()], data: rows.map((row) => columns.map((key) => row[key])) };
  return { _module: 'pandas.core.frame', _class: 'DataFrame', _object: JSON.stringify(split) };
}

/** The two-bus feeder as pandapower saves it, with these tables in place of its own. */
export function net(tables: Record<string, Rows> = {}, values = {}) {
  const base = { bus: [{ vn_kv: 10 }, { vn_kv: 10 }], ext_grid: [{ bus: 0, vm_pu: 1 }], line: [LINE], load: [LOAD] };
  const frames = Object.entries<Rows>({ ...base, ...tables }).map(([name, rows]) => [name, frame(rows)]);
  const _object = { ...Object.fromEntries(frames), f_hz: 50, ...values };
  return JSON.stringify({ _module: 'pandapower.auxiliary', _class: 'pandapowerNet', _object }, null, 2);
}

/** Text is shared, as Excel saves it. A Date is a number with a date's style. */
export function workbookParts(sheets: Record<string, (string | number | Date)[][]>) {
  const strings: string[] = [];
  const cell = (value: string | number | Date, at: string) =>
    typeof value === 'string'
      ? `<c r="${at}" t="s"><v>${strings.push(value) - 1}</v></c>`
      : `<c r="${at}" s="${Number(value instanceof Date)}"><f>1+1</f><v>${Number(value)}</v></c>`;
  const each = (write: (name: string, id: number) => string) => Object.keys(sheets).map(write).join('');
  const parts = Object.values(sheets).map((rows, id) => {
    const body = rows.map(
      (row, r) => `<row r="${r + 1}">${row.map((v, c) => cell(v, 'BCDEFGH'[c] + (r + 1))).join('')}</row>`,
    );
    return [`xl/worksheets/sheet${id}.xml`, `<worksheet><sheetData>${body.join('')}</sheetData></worksheet>`];
  });
  return {
    ...Object.fromEntries(parts),
    'xl/workbook.xml': `<workbook><sheets>${each((name, id) => `<sheet name="${name}" r:id="r${id}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<all>${each((_, id) => `<Relationship Id="r${id}" Target="worksheets/sheet${id}.xml"/>`)}</all>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
  } as Record<string, string>;
}

export function zipped(parts: Record<string, string>) {
  const entries = Object.entries(parts).map(([name, text]) => [name, strToU8(text)]);
  return zipSync(Object.fromEntries(entries), { mtime: '2020-01-01' });
}

export const BOOK = {
  Lines: [
    ['From', 'To', 'R (Ω)', 'X (Ω)'],
    [1, 'Süd &amp; Ost', 2, 4],
  ],
  Loads: [['Peak loads'], [], ['Bus', 'kW', 'kvar'], ['Süd &amp; Ost', 1000, 500]],
};
