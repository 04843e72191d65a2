import { expect, test } from 'vitest';
import type { ImportOptions } from '../../server/src/formats/import/importer.js';
import { faultOfOption } from '../../server/src/formats/import/options.js';
import { attempt, BOOK, farVoltage, imported, refusal, TABLE, TWO_BUS_PU, workbookParts, zipped } from './support.js';

const KV = { baseKv: '10' };
const LINES = 'From,To,R (ohm),X (ohm)\n1,2,2,4\n';
const [HEADER] = TABLE.split('\n');
const PF = `${2 / Math.sqrt(5)}`;
const KVA = `${500 * Math.sqrt(5)}`;
const read = (text: string, options: ImportOptions = {}) => imported({ 'a.csv': text }, { ...KV, ...options });

test.each<[string, string, ImportOptions?]>([
  ['a paste from a PDF', 'Table 2 Data\nBranch No. From bus To bus R (Ω) X (Ω) P kW Q kvar\n1 1 2 2 4 1000 500'],
  [
    'Markdown',
    '```\n| From | To | R (Ω) | X (Ω) | kW | kvar |\n|---|:-:|--:|--|--|--|\n| 1 | 2 | 2 | 4 | 1000 | 500 |\n```',
  ],
  ['per unit beside ohms', 'From,To,R (pu),X (pu),R (Ω),X (Ω),kW,kvar\n1,2,9,9,2,4,1000,500'],
  ['both buses in a cell', 'Branch,R (Ω),X (Ω),kW,kvar\n1–2,2,4,1000,500'],
  ['both names in a cell', 'From-To,R (Ω),X (Ω),kW,kvar\nA - B,2,4,1000,500'],
  ['complex values', 'From,To,Z (ohm),S (kVA)\n1,2,2+j4,1000 + 500i'],
  ['j before i', 'Node j,Node i,Rij (Ω),Xij (Ω),Pj (kW),Qj (kvar)\n2,1,2,4,1000,500'],
  ['abbreviations', 'Sd. Node,Rc. Node,r (ohm),x,Rc. Nd. PL (kW),Rc. Nd. QL (kvar)\n1,2,2,4,1000,500'],
  [
    'loads at the sending bus',
    'From,To,R (Ω),X,Load at sending bus,\n,,,,P (kW),Q (kvar)\n1,2,2,4,0,0\n2,3,9,9,1000,500',
  ],
  ['two halves', `${HEADER},${HEADER}\n1,3,1,2,0,0,3,2,1,2,1000,500\n1,4,1,1,0,0`],
  ['loads beside the branches', 'From,To,R (Ω),X,,Bus,kW,kvar\n1,2,2,4,,1,0,0\n,,,,,2,1000,500'],
  ['a row for the source', 'Bus,Parent,R (Ω),X,kW,kvar\n1,-,-,-,0,0\n2,1,2,4,1000,500'],
  ['ties below a heading', `${TABLE}1,3,1,1,0,0\nTie lines\n2,3,1,1`],
  ['ties in a table of their own', `${TABLE}1,3,1,1,0,0\nTable 3: Tie switches\nFrom,To,R (Ω),X\n2,3,1,1`],
  ['ties with a footnote', `${TABLE}1,3,1,1,0,0\n2*,3*,1,1\n* Normally open`],
  ['a title that only mentions ties', `Lines and tie lines\n${TABLE}`],
  ['conductors', 'From,To,Cable,Length (m),kW,kvar\n1,2,dog,2000,1000,500\nConductor,R (ohm/km),X\nCat,9,9\nDog,1,2'],
  ['kVA and a power factor in the title', `Power factor: ${PF}\nFrom,To,R (Ω),X,Load at bus (kVA)\n1,2,2,4,${KVA}`],
  ['kVA in a row of units', `From,To,R,X,Load\n,,ohm,ohm,kVA\n1,2,2,4,${KVA}`, { powerFactor: PF }],
  ['P and S', `From,To,R (Ω),X,kW,kVA\n1,2,2,4,1000,${KVA}`],
  ['spanning headers', `${LINES}Bus,Generation,,Load,,Losses,\n,kW,kvar,kW,kvar,kW,kvar\n2,100,50,1100,550,7,7`],
  ['generation beside loads', `${LINES}Bus,P of DG (kW),Qg,P of load (kW),Q\n1,900,9,0,0\n2,100,50,1100,550`],
  ['a table of generators', `${TABLE.replace('1000', '1100')}DG data\nBus,P (kW),Q\n2,100,0`],
  ['a title that only mentions PV', `${LINES}Solar village\nBus,Load (kW),Q\n2,1000,500`],
  ['scaling and service', `${LINES}bus,p_mw,q_mvar,scaling,in_service\n2,2,1,0.5,True\n2,9,9,1,False`],
  ['coordinates', `${LINES}Bus,X,Y,kW,kvar\n2,7,7,1000,500`],
  ['German', 'Von;Nach;R [Ohm];X [Ohm]\n1;2;2;4\nKnoten;P [kW];Q [kvar]\n2;1000;500'],
  [
    "PyPSA's names",
    'bus0,bus1,r,x,s_nom\n1,2,2,4,5\nbus,p_set,q_set\n2,1,.5',
    { impedanceUnit: 'ohm', powerUnit: 'MW' },
  ],
  [
    "MATPOWER's names",
    'F_BUS,T_BUS,BR_R,BR_X,BR_B,RATE_A,BR_STATUS\n1,2,.02,.04,0,0,1\n1,2,1,1,0,0,0\nBUS_I,PD,QD\n2,1,.5',
    { baseMva: '1', impedanceUnit: 'pu', powerUnit: 'MW' },
  ],
])('%s: the closed form', async (_, text, options) => {
  const { flow } = await read(text, options);
  expect(Math.min(...Object.values(flow.voltagesPu))).toBeCloseTo(TWO_BUS_PU, 8);
});

test('a slack bus is the source, at its voltage, whichever way the branches point', async () => {
  const { flow } = await read('From,To,R (Ω),X\n2,1,2,4\nBus,Type,V (pu),kW,kvar\n1,Slack,1.05,0,0\n2,PQ,1,1000,500');
  expect(flow.voltagesPu[2]).toBeCloseTo(farVoltage(1.05, 0.02, 0.04, 1, 0.5), 8);
});

test.each([
  ['From,To,R (Ω),X,B/2 (uS)\n1,2,2,4,50', 1e-4],
  ['At 60 Hz\nFrom,To,R (Ω),X,C (nF/km),km\n1,2,2,4,100,3', 2 * Math.PI * 60 * 3e-7],
])('%#: charging is the susceptance of the whole line', async (text, siemens) => {
  expect((await read(text)).feeder.branches).toMatchObject([{ bSiemens: expect.closeTo(siemens, 11) }]);
});

test('a title or a file name says that a table holds capacitors or generators', async () => {
  const files = { 'a.csv': `${TABLE}Capacitors\nBus,Q (kvar)\n2,300`, 'pv.csv': 'Bus,kW,kvar\n2,40,0' };
  const { feeder, notes } = await imported(files, KV);
  expect(feeder).toMatchObject({ capacitors: [{ qKvar: 300 }], loads: [{ pKw: 1000 }, { pKw: -40 }] });
  expect(notes).toContain("import-assumed: 1 generator, to judge by 'pv'");
});

test('a load on a branch that points to the source gets a warning', async () => {
  expect((await read(`${TABLE}3,2,1,1,10,5`, { source: '1' })).notes).toContain('points to the source (line 3)');
});

test.each([
  [`${TABLE}Winter\nBus,kW,kvar\n2,9,9`, '1 bus with loads in several tables (2). The loads add up.'],
  [
    `${LINES}DG at each bus\nBus,kW,kvar\n2,9,9`,
    '1 table with generation in the title (DG at each bus). Read as loads.',
  ],
])('%#: a table that may hold no further loads gets a warning', async (text, warning) => {
  expect((await read(text)).notes).toContain(`import-assumed: ${warning}`);
});

test('a missing power factor is asked for, and must be at most 1', async () => {
  expect((await attempt({ 'a.csv': 'From,To,R (Ω),X,kVA\n1,2,2,4,9' }, KV)).missing).toEqual(['powerFactor']);
  expect(faultOfOption('powerFactor', '85')).toContain('at most 1');
});

test.each([
  ['From,To,Rkm (Ω),Xkm (Ω)\n1,2,2,4', /lacks a column.*'Rkm \(Ω\)'/, 1],
  [`${TABLE}From,To,kVA,kV high\n2,3,500,10`, /lacks a column.*'kV high'/, 3],
  ['Line,R (Ω),X\nL-1,2,4', /lacks a column/, 1],
  ['Line,R (Ω),X\n1-2,2,4\n3,2,4', /'3', under 'Line', has not the form 1-2/, 3],
  ['From To R (Ω) X P (kW) Q\n1 2 2 4 9 9\n2 3 2 4 9', /6 cells, but this row has 5/, 3],
  ['From,To,R (Ω),X,P per phase (kW)\n1,2,2,4,9', /of what is not clear/, 1],
  ['From,To,R (Ω),X,kW,Blindleistung (kvar)\n1,2,2,4,9,9', /of what is not clear/, 1],
  ['From,To,R (Ω),X,P at sending end (kW)\n1,2,2,4,9', /Cannot import 1 column/, 1],
  ['From,To,R (Ω),X,PV size (kW)\n1,2,2,4,9', /Cannot import 1 column/, 1],
  ['From,To,R (Ω),X,Sending bus load (kW),Q\n1,2,2,4,9,9\n1,3,2,4,9,9', /may repeat that of bus '1'/, 3],
  ['From,To,Config.,Length (ft)\n1,2,601,500', /No table gives the conductor '601'/, 2],
  [`${LINES}Bus,Type,Pg (kW),Pd (kW),Qd\n2,PV,9,0,0`, /voltage-holding generator/, 4],
  [`${LINES}Bus,Q (kvar)\n2,300`, /call the column Qc/, 3],
])('%#: what is not clear is refused, with its line', async (text, message, line) => {
  expect(await refusal({ 'a.csv': text }, KV)).toMatchObject({ message: expect.stringMatching(message), line });
});

test("pandapower's workbook is sent to to_json, since its switches and transformers would be lost", async () => {
  const book = zipped(workbookParts({ ...BOOK, bus: [['vn_kv'], [10]], ext_grid: [['bus'], [1]] }));
  expect((await refusal({ 'net.xlsx': book }, KV)).message).toContain('to_json');
});
