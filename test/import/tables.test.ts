import { Zip, ZipDeflate } from 'fflate';
import { expect, test, vi } from 'vitest';
import { IMPORT_CAPACITY, type ImportOptions } from '../../server/src/formats/import/importer.js';
import { numbersInSheets, readSheets } from '../../server/src/formats/sheets.js';
import { attempt, BOOK, imported, refusal, TABLE, TWO_BUS_PU, workbookParts, zipped, type Files } from './support.js';

const KV = { baseKv: '10' };
const one = (text: string | Uint8Array): Files => ({ 'a.csv': text });

test.each<[string, Files, ImportOptions?]>([
  ['the single table', one(TABLE)],
  ['two files', { 'l.tsv': 'bus\tp_mw\tq_mvar\n2\t1\t0.5', 'b.CSV': 'from_bus,to_bus,r_ohm,x_ohm\n1,2,2,4' }],
  ['two tables in a file', one('from,to,r (ohm),x\n1,2,2,4\n\nLoad data\nNode No.,Load (kW),Load (kVAr)\n2,1000,500')],
  ['a workbook', { 'a.xlsx': zipped(workbookParts(BOOK)) }],
  [
    'a title, semicolons and decimal commas',
    one('Tabelle 1;;\n\nFROM;TO;R [Ω];X [Ω];P [MW];Q [Mvar]\n;;\n1;2;2,0;4;1;0,5'),
  ],
  ['UTF-16', one(Buffer.from(`\ufeff${TABLE.replaceAll(',', '\t').replaceAll('\n', '\r\n')}`, 'utf16le'))],
  ['Windows-1252', one(Buffer.from(TABLE.replace('1,2,', 'Süd,2\u00a0,'), 'latin1'))],
  [
    'a row of units',
    one('Br. no.,Sending end,Receiving end,R,X,PL,QL\n,,,(ohms),(ohms),(kW),(kVAr)\n1,1,2,2,4,1000,500'),
  ],
  [
    'two rows of header',
    one('Sending,Receiving,Resistance,Reactance,Load,\nbus,bus,(ohm),(ohm),P (kW),Q (kvar)\n1,2,2,4,1000,500'),
  ],
  ['a bus and its parent', one('bus,parent,r ohm,x,kW,kvar\n2,1,2,4,1000,500')],
  ['a rule below the header', one(TABLE.replace('\n', '\n,,-,-,---,–\n'))],
  ['lengths', one('from,to,length (m),R (ohm/km),X (ohm/km),S (kVA),pf\n1,2,500,4,8,1118.033989,0.894427191')],
  ['per unit', one('from,to,R (p.u.),X (p.u.),P (pu),Q (pu)\n1,2,.2,.4,.1,.05'), { ...KV, baseMva: '10' }],
  ['bases in the title', one('Base: 10 kV, 10 MVA\nfrom,to,R pu,X pu,kW,kvar\n1,2,.2,.4,1000,500'), {}],
  ['units as options', one('from,to,R,X,P,Q\n1,2,2,4,1,.5'), { ...KV, impedanceUnit: 'ohm', powerUnit: 'MW' }],
  ['an open tie', one('from,to,r ohm,x,p kW,q,status\n1,2,2,4,1000,500,1\n2,1,1,1,–,–,open\nTotal,,,,1000,500')],
])('%s gives the closed form', async (_, files, options = KV) => {
  const { flow } = await imported(files, options);
  expect(Math.min(...Object.values(flow.voltagesPu))).toBeCloseTo(TWO_BUS_PU, 8);
});

test('what is missing is asked for all at once, and never guessed', async () => {
  const { missing, diagnostics } = await attempt(one('from,to,R,X,P,Q\n1,2,2,4,1,1\n3,2,1,1,0,0'));
  expect(missing).toEqual(['impedanceUnit', 'baseKv', 'source', 'powerUnit']);
  expect(diagnostics[0].message).toContain('--impedance-unit ohm|');
});

test('names are kept, and what is not understood is reported', async () => {
  const { text, notes } = await imported(one('name,from,to,r (ohm),x,Owner\nMain St,007,__proto__,1,1,Ann\nBus 3'), KV);
  expect(text).toContain('line "Main St" 007 -> __proto__ r=1 ohm x=1 ohm');
  expect(notes).toContain('1 row with numbers, but of no table (line 3)');
  expect(notes).toContain('1 column of unknown meaning (Owner)');
});

test.each([
  [`${TABLE}2,3,1,x,0,0`, /'x', under 'X \(ohm\)', is not a number/, 3],
  [`${TABLE}2,3,,1,0,0`, /no value under 'R \(ohm\)'/, 3],
  [`${TABLE}2,3,0,5,1,0,0`, /more cells than the header/, 3],
  [`${TABLE}2,3,1,1,"1,200",0`, /thousands separator/, 3],
  [`${TABLE}2,3,1,1,0,0\n3,3,1,1,0,0`, /to itself.*status/, 4],
  [`${TABLE}3\n`, /no value under 'To'/, 3],
  ['from;to;r ohm;x;p kW;q\n1;2;0,5;1;1.200;0', /thousands separator/, 2],
  [TABLE.replace('kW', 'hp'), /needs a unit/, 1],
  [TABLE.replace('(ohm)', '(ohm/km)'), /column of lengths/, 1],
  ['from,to,r ohm,x,tap\n1,2,1,1,1.05', /Cannot import 1 column \(tap\)/, 1],
  ['from,to,r ohm,x,from,to\n1,2,1,1,2,3', /mean the same/, 1],
  ['1,2,2,4,1000,500', /No row is the header/, 1],
])('%#: a refusal names the cause and the line', async (text, message, line) => {
  expect(await refusal(one(text), KV)).toMatchObject({ message: expect.stringMatching(message), line, file: 'a.csv' });
});

test('a profile comes from the one sheet that has it, beside a column of times', () => {
  const Day = [
    ['Time', 'Homes'],
    [new Date(1), 0.5],
    [new Date(2), 0.75],
  ];
  const sheets = (book: Parameters<typeof workbookParts>[0]) => readSheets(zipped(workbookParts(book)));
  expect(numbersInSheets(sheets({ ...BOOK, Day }), 'homes')).toEqual([0.5, 0.75]);
  expect(numbersInSheets(sheets({ Notes: [['Hourly']], Day }))).toEqual([0.5, 0.75]);
  expect(() => numbersInSheets(sheets({ Day, Night: Day }), 'Homes')).toThrow(/'Day', 'Night'/);
});

test('a workbook that unpacks to too much is refused, though it declares no size', async () => {
  const pieces: Uint8Array[] = [];
  const [archive, part] = [new Zip((_, piece) => pieces.push(piece)), new ZipDeflate('xl/sharedStrings.xml')];
  archive.add(part);
  part.push(new Uint8Array(2 ** 21), true);
  archive.end();
  const limit = vi.spyOn(IMPORT_CAPACITY, 'megabytes', 'get').mockReturnValue(1 as never);
  const { message } = await refusal({ 'a.xlsx': Buffer.concat(pieces) });
  limit.mockRestore();
  expect(message).toBe('The workbook unpacks to more than 1 MB.');
});

test('a stray byte leaves UTF-8 names whole, and another code page gets a warning', async () => {
  const table = (name: Uint8Array) =>
    one(Buffer.concat([Buffer.from('from,to,r ohm,x\nSüd,'), name, Buffer.from(',1,1')]));
  expect((await imported(table(Buffer.of(0xe9)), KV)).text).toContain('Süd -> é');
  expect((await imported(table(Buffer.of(0xd8, 0xe8, 0xed, 0xe0)), KV)).notes).toContain('save it as UTF-8');
});

test.each([
  ['R (ohm),X (ohm),Length (km)', '0.5,0.4,3', 'r=0.5 ohm x=0.4 ohm length=3 km'],
  ['R (ohm/mi),X (ohm/mi),Length (ft)', '0.306,0.627,7920', 'r=0.306 ohm/mi x=0.627 ohm/mi length=7920 ft'],
  ['R (mohm/m),X (mohm),B (mS/km),Length (m)', '0.2,7,0.1,35', 'r=0.2 mohm/m x=7 mohm b=0.1 mS/km length=35 m'],
  ['R (pu),X (pu),Length (mi)', '0.02,0.04,3', 'r=2 ohm x=4 ohm length=3 mi'],
  ['R (ohm/km),X (ohm/km),Length (m)', '1,2,0', 'r=0 ohm x=0 ohm length=0 m'],
  ['Cable,Length (kft)', 'dog,2\nConductor,R (ohm/mi),X\ndog,1.12,0.75', 'r=1.12 ohm/mi x=0.75 ohm/mi length=2 kft'],
])('a line keeps the units of %s', async (headers, cells, values) => {
  const { text } = await imported(one(`From,To,${headers}\n1,2,${cells}`), { ...KV, baseMva: '1' });
  expect(text).toContain(`line L1 1 -> 2 ${values}\n`);
});

test.each<[string, number[]]>([
  ['Cap (kvar)', [600]],
  ['Caps kvar', [600]],
  ['Cap. bank (kVAr)', [600]],
  ['Capacitor size (kvar)', [600]],
  ['Cap (kVA)', []],
  ['Cap (A)', []],
])('the column %s holds the capacitors %j', async (header, sizes) => {
  const { feeder } = await imported(one(TABLE.replace('\n', `,${header}\n`).replace('500', '500,600')), KV);
  expect(feeder.capacitors.map(({ qKvar }) => qKvar)).toEqual(sizes);
  expect(feeder.loads).toMatchObject([{ pKw: 1000, qKvar: 500 }]);
});
