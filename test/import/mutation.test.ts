import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeMatpower } from '../../server/src/formats/matpower/write.js';
import { decodeText } from '../../server/src/formats/decode.js';
import { readFeeder } from '../../server/src/language/read.js';
import type { Diagnostic } from '../../server/src/diagnostics/diagnostic.js';
import { feederOf } from '../language/support.js';
import { FOUR_NODE } from '../library/feeders.js';
import { attempt, BOOK, CASE, LOAD, net, TABLE, TRAFO, workbookParts, zipped } from './support.js';

const RUNS = { seed: Number(process.env.FEEDER_SEED ?? 2019), numRuns: 80 * Number(process.env.FEEDER_RUNS ?? 1) };
const OPTIONS = {
  baseKv: '10',
  impedanceUnit: 'ohm',
  powerUnit: 'kW',
  columns: 'from,to,z,kva;bus,p,q',
  powerFactor: '1',
};
const PIECES = [
  ...'()[]{}<>"\',;:=-%.\\\n\t\0',
  '',
  '0',
  '-1',
  '1e308',
  '1e-320',
  'NaN',
  'null',
  'end',
  '__proto__',
  '[]',
  '2.5',
];
const EDITS = fc.array(fc.tuple(fc.noBias(fc.nat(1e6)), fc.nat(2), fc.constantFrom(...PIECES)), {
  minLength: 1,
  maxLength: 3,
});
type Edits = [at: number, kind: number, piece: string][];

/** Each edit puts a piece in place of a token, before one, or in place of a number. */
function mutated(text: string, edits: Edits): string {
  const tokens = text.split(/([\w.]+|\S)/).filter(Boolean);
  const numbers = [...tokens.keys()].filter((index) => /^\d/.test(tokens[index]));
  for (const [at, kind, piece] of edits) {
    const index = kind === 2 && numbers.length > 0 ? numbers[at % numbers.length] : at % tokens.length;
    tokens[index] = piece + (kind === 1 ? tokens[index] : '');
  }
  return tokens.join('');
}

function expectResultOrError({ feeder, diagnostics }: { feeder?: unknown; diagnostics: Diagnostic[] }, path: string) {
  expect(diagnostics.some(({ severity }) => severity === 'error')).toBe(!feeder);
  for (const { file, line, column } of diagnostics) expect([file, line >= 1, column >= 1]).toEqual([path, true, true]);
}

const NET = net({
  bus: [10, 10, 10].map((vn_kv) => ({ vn_kv, min_vm_pu: 0.9, max_vm_pu: 1.1 })),
  trafo: [{ ...TRAFO, hv_bus: 1, lv_bus: 2, pfe_kw: 1, i0_percent: 1 }],
  switch: [{ bus: 2, element: 0, et: 't', closed: false }],
  ...{ sgen: [LOAD], shunt: [{ bus: 1, q_mvar: -1, step: 1, max_step: 2 }], storage: [{ ...LOAD, max_e_mwh: 9 }] },
});
const SCRIPT = `${CASE}for k = 1:2\n mpc.bus(k, [3 4]) = mpc.bus(end, 3:4)' / sqrt(4);\nend\nmpc.bus_name = {'a'; 'b'};`;
const LAYOUTS = `Branch,Cable,km,S (kVA)\n1-2,a,1,9+j3\n1-3,a,2,5\nTie lines\n2-3,a,1
Cable,Z (ohm/km),C (nF/km)\na,1+j2,9\nBus,Type,V (pu),Pg (kW),Qc\n1,slack,1.02,0,0\n3,PQ,1,4,2`;
const MATRICES = `Vb = 10; % kV\n% From To R (ohm) X\nlinedata = [1 2 0.5 1; ...\n2 3 1 2];\n%{\nx\n%}\nbusdata = [2 9 9\n3 1 1];\nbusdata(1) = 0;`;
const VECTORS = "from = [1 2]; to = [2; 3]; R = [1, 1]'; X = [2 2];\nP = [0 1 2] / 9; Q = [0 1 1];";
const SKIPPED = `${CASE}mpc.a(2).b{1} = f(@g, 'x''y')';\nif x > 1\n mpc.c = 1;\nelse\n disp("z")\nend`;
const PARTS = workbookParts(BOOK);

test.each<[string, (edits: Edits) => string | Uint8Array]>([
  ['script.m', (edits) => mutated(SCRIPT, edits)],
  ['skipped.m', (edits) => mutated(SKIPPED, edits)],
  ['vectors.m', (edits) => mutated(VECTORS, edits)],
  ['matrices.m', (edits) => mutated(MATRICES, edits)],
  ['headless.dat', (edits) => mutated('# Base 10 kV\n1\t2\t(2+4j) 9;\n2\t3\t1+j1 5 % end\n\n2 1 1\n3 1 1', edits)],
  ['exported.m', (edits) => mutated(writeMatpower(feederOf(FOUR_NODE)), edits)],
  ['net.json', (edits) => mutated(NET, edits)],
  ['table.csv', (edits) => mutated(`Title\n${TABLE}2,3,1,1,5,5\nbus,kW,pf\n3,10,0.9\n`, edits)],
  ['layouts.csv', (edits) => mutated(LAYOUTS, edits)],
  ['spaced.csv', (edits) => mutated('From bus To bus R (ohm) X P (kW) Q\n1 2 2 4 10 5\n2 3 1 1 - -', edits)],
  [
    'cells.xlsx',
    (edits) => {
      const name = Object.keys(PARTS)[edits[0][0] % 6];
      return zipped({ ...PARTS, [name]: mutated(PARTS[name], edits) });
    },
  ],
  [
    'archive.xlsx',
    (edits) => {
      const bytes = zipped(PARTS);
      for (const [at] of edits) bytes[at % bytes.length] = at >> 8;
      return bytes;
    },
  ],
])('a mutated %s gives a feeder or a located error', (path, mutate) =>
  fc.assert(
    fc.asyncProperty(EDITS, async (edits) => {
      const result = await attempt({ [path]: mutate(edits) }, OPTIONS);
      expectResultOrError(result, path);
      if (result.write) expect(readFeeder(result.write()).feeder).toBeDefined();
    }),
    RUNS,
  ),
);

test('a mutated .feeder file gives a feeder or a located error', () =>
  fc.assert(
    fc.property(EDITS, (edits) => {
      const text = decodeText(Buffer.from(mutated(FOUR_NODE, edits)));
      expectResultOrError(readFeeder(text, { path: 'a.feeder' }), 'a.feeder');
    }),
    RUNS,
  ));
