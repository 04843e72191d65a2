// Tables as programs write them, and as scripts hold them.
import { expect, test } from 'vitest';
import type { ImportOptions } from '../../server/src/formats/import/importer.js';
import { formatOfFile } from '../../server/src/formats/import/importers.js';
import { faultOfOption, withAnswer } from '../../server/src/formats/import/options.js';
import {
  attempt,
  BOOK,
  CASE,
  imported,
  net,
  refusal,
  TABLE,
  TWO_BUS_PU,
  workbookParts,
  zipped,
  type Files,
} from './support.js';

const UNITS = { baseKv: '10', impedanceUnit: 'ohm', powerUnit: 'kW' };
const KV = { baseKv: '10' };
const LINES = 'From,To,R (ohm),X (ohm)\n1,2,2,4\n';
const text = (content: string): Files => ({ 'a.txt': content });
const script = (content: string): Files => ({ 'a.m': content });
const book = (sheets: Parameters<typeof workbookParts>[0]): Files => ({ 'a.xlsx': zipped(workbookParts(sheets)) });
const named = (columns: string): ImportOptions => ({ ...UNITS, columns });
/** The two-bus feeder, with its line in two parts. */
const MATRICES = 'linedata = [1 1 2 0.5 1.5\n 2 2 3 1.5 2.5];\nbusdata = [1 0 0; 2 0 0; 3 1000 500];\n';

test.each<[string, Files, ImportOptions?]>([
  ["MATLAB's writetable", text('x_From,ToBus,R_ohm_,X_ohm_,P_kW_,Q_kVAr_\n1,2,2,4,1000,500'), KV],
  ['its units per length', text('From,To,Length_m_,R_ohm_km_,X_ohm_km_,P_MW_,Q_MVAr_\n1,2,500,4,8,1,.5'), KV],
  ['its per unit', text('From,To,R_p_u__,X_p_u__,P_kW_,Q_kVAr_\n1,2,.02,.04,1000,500'), { ...KV, baseMva: '1' }],
  ['its lost omega', text('From,To,R___,X___,P,Q\n1,2,2,4,1000,500')],
  ['camel case', text('fromBus,toBus,lengthKm,rOhmPerKm,xOhmPerKm,pKw,qKvar\n1,2,2,1,2,1000,500'), KV],
  ["NumPy's savetxt", text('# from to r x p q\n1 2 2 4 1000 500')],
  ['its exponents', text('# from,to,r,x\n1.000e+00,2.000e+00,2.0e+00,4.0e+00\nbus,p,q\n2,1000,500')],
  ["pandas's index and NaN", text(',u,v,r_line,x_line,p,q\n0,1,2,2,4,1000,500\n1,1,3,2,4,NaN,NaN')],
  ["pandas's numbered header", text('0,1,2,3,4,5\n1,2,2,4,1000,500'), named('from,to,r,x,p,q')],
  ['rows of a matrix', text('%\tfbus\ttbus\tr\tx\tPd\tQd\n\t1\t2\t2\t4\t1000\t500;\n%\t2\t1\t9\t9\t9\t9;')],
  ['comments', text('% Data of 1989\n% From To R X P Q\n1 2 2 4 1000 500; % the main line\n% 2 1 9 9 9 9\n')],
  ['tabs aligned by eye', text('From\tTo\tR\tX\tP\tQ\n1\t2\t2\t\t4  1000\t500\n\t1\t3\t2\t4\t0\t0')],
  ...['(2+4j)', '2 + 4i', '(2.0e+00+4.0e+00j)', '[2+j*4]', '2+1i*4', '"complex(2, 4)"'].map((z): [string, Files] => [
    z,
    text(`From,To,Z,Load\n1,2,${z},(1000+500j)`),
  ]),
  ['no header', text('1 2 2 4 1000 500'), named('from,to,r,x,p,q')],
  ['units in --columns', text('9;1;2;2,0;4;1;0,5'), { ...KV, columns: '-,from,to,r_ohm,x,P (MW),q' }],
  ['two files without', { 'l.dat': '2 0 0\n3 1000 500', 'b.m': '1 2 1 2\n2 3 1 2' }, named('from,to,r,x;bus,p,q')],
  ['two tables without', text('3 2 10\n1 2 1 2\n2 3 1 2\n\n2 0 0\n3 1000 500'), named('bus,p,q;from,to,r,x')],
  ['a sheet without', book({ Lines: BOOK.Lines, Sheet2: [['Süd &amp; Ost', 1000, 500]] }), named('bus,p,q')],
  ['a renamed header', text(`${LINES}节点,有功,Q\n2,1000,500`), named('节点=bus,有功=p')],
  ['a header with numbers', text('From,To,1,2030,R,X,P,Q\n1,2,1,7,2,4,1000,500')],
  ['a table of bases', { ...text(TABLE), 'b.csv': 'Bus,Base kV\n1,10\n2,10' }, {}],
  ['plain matrices', script(MATRICES)],
  [
    'a whole script',
    script(`clc\nKVb = 10;\n${MATRICES}for k = 1:2\n if k, z(k) = 1i; end\nend`),
    { ...UNITS, baseKv: undefined },
  ],
  ['one matrix', script('function d = f\nd = [1 2 0.5 1.5 0 0 1; ...\n 2 3 1.5 2.5 1000 500 1];')],
  [
    'a matrix under its header',
    script('% No.(1)|From(2)|To(3)|Pd(kW)(4)|Qd(5)|r(6)|x(7)\nlinedata = [1 1 2 1000 500 2 4];'),
  ],
  ['a header in the brackets', script('net.branch = [\n% From  to  Z  S\n 1 2 2 + 4i 1000+500i\n];')],
  ['a header as a statement', script('%ldata = [ Ln sn rn r x P Q ]\nldata = [1 1 2 2 4 1000 500];')],
  ['matrices by --columns', script('linedata = [2 4 1 2];\nloaddata = [2 500 1000];'), named('r,x,from,to;bus,q,p')],
  ['loads in vectors', script("branch = [1,2,0.5,1.5; 2,3,1.5,2.5];\nPd = [0 0 1000]';\nQd = [0; 0; 500];")],
  ['only vectors', script('from = [1 2]; to = [2 3]; R = [1 1]; X = [2 2];\nload_bus = [3]; P = [1000]; Q = [500];')],
  ['a text with a per cent sign', script(`t = [sprintf('%d', 1)];\n${MATRICES}`)],
  ['per unit beside no unit', text('From,To,r,x,rpu,xpu,P,Q\n1,2,2,4,9,9,1000,500')],
  [
    'a textbook table',
    script('linedata = [1 2 2.0 4];\nbusdata = [1 1 1 0 0 0 0 0 0 0 0; 2 0 1 0 1100 500 100 0 0 0 0];'),
  ],
  ['the other one', script('linedata = [1 2 2.0 4];\nbusdata = [1 1 1 0 0 0 0 0 0 0; 2 3 1 0 100 0 1100 500 0 0];')],
  ['rows of a Python list', text('[[1, 2, 2, 4, 1000, 500],\n[1, 3, 2, 4, 0, 0]]'), named('from,to,r,x,p,q')],
  ['Tb, which is no end', text('fb,tb,r,x,is_closed\n1,2,2,4,True\n1,2,2,4,False\nNODES,Tb,PD,QD\n2,0,1000,500')],
  ['a matrix of ties', script(`${MATRICES}tiedata = [1 3 0.5 0.5];`)],
])('%s: the closed form', async (_, files, options = UNITS) => {
  const { flow } = await imported(files, options);
  expect(Math.min(...Object.values(flow.voltagesPu))).toBeCloseTo(TWO_BUS_PU, 8);
});

test('the columns of each table without a header are asked for in turn, with a suggestion', async () => {
  const files = { 'a.dat': '1 1 2 0.5 1.5\n2 2 3 1.5 2.5', 'b.dat': '2 0 0\n3 1000 500' };
  const options: ImportOptions = { ...UNITS };
  for (const suggestion of ['no,from,to,r,x', 'bus,p,q']) {
    const { missing, hints } = await attempt(files, options);
    expect([missing, hints?.columns?.suggestion]).toEqual([['columns'], suggestion]);
    expect(faultOfOption('columns', `${suggestion},-`, hints?.columns)).toContain('It must have');
    options.columns = withAnswer('columns', options.columns, suggestion);
  }
  expect((await imported(files, options)).flow.voltagesPu[3]).toBeCloseTo(TWO_BUS_PU, 8);
  expect(faultOfOption('columns', 'from,too')).toContain("'too' is no name");
});

test.each<[Files, RegExp, ImportOptions?]>([
  [
    book({
      Lines: BOOK.Lines,
      bus: [
        ['节点', 'Pd (kW)', 'Qd (kvar)'],
        [2, 1000, 500],
      ],
    }),
    /'bus'.*Not understood: '节点'.*--columns 节点=bus/,
  ],
  [
    book({
      Lines: BOOK.Lines,
      B: [
        ['节点', '有功', '无功'],
        [2, 1000, 500],
      ],
    }),
    /Not understood: '节点'/,
  ],
  [
    book({
      ...BOOK,
      'More loads': [
        ['a', 'b', 'c'],
        [2, 1000, 500],
      ],
    }),
    /'More loads'/,
  ],
  [{ ...text(LINES), 'b.csv': 'Bus,Base kV,Verbrauch\n2,10,1000' }, /Not understood: 'Verbrauch'/],
  [text('1 2 2 4'), /'from,to,r' fit no table/, named('from,to,r')],
  [text('1 2 2 4'), /make no table/, named('from,p,r,x')],
  [script('linedata = [1 1 2 100 60 0.5 0.5; 2 2 3 90 40 0.5 0.5];'), /'linedata'.*--columns/],
  [script(`${MATRICES}${MATRICES}`), /'linedata' is set twice/],
  [script('linedata = [1 2 0.5 0.5\n2 3 0.5];'), /3 values, but the first has 4|--columns/],
  [text(`${TABLE}2,3,1.875,1,"1,300.5",0`), /^'1,300.5'.*thousands separator/],
  [text(`${TABLE}2,3,1.875,1,"1,300",0`), /^'1,300'/],
  [text('id;nodeA;nodeB;type;length;loadingMax;subnet;voltLvl\nL;a;b;t;1;100;s;5'), /SimBench/],
  [script('branch = [1 2 0.5 0.5; 2 3 0.5 0.5];\nP = [1 2]; Q = [1 2];'), /the buses are not 1 to 2/],
  [script('linedata = [1 2 0.5 0.5];\nm = [2 9 9; 3 9 9];'), /In 'm'.*--columns bus,p,q/],
  [text('Dear all'), /--format matpower\|/],
])('%#: what cannot be read is an error that names the cause', async (files, message, options = UNITS) => {
  expect((await refusal(files, options)).message).toMatch(message);
});

test.each<[Files, string]>([
  [
    book({
      ...BOOK,
      Day: [
        ['Hour', 'Load (kW)'],
        [1, 50],
        [2, 60],
      ],
    }),
    'assumed: 1 table with no header of branches or loads (Day)',
  ],
  [script(MATRICES), "assumed: The columns of 'linedata' are taken to be no, from, to, r, x."],
  [
    script(`${MATRICES}linedata(:, 4) = linedata(:, 4) / Zb;`),
    'assumed: 1 later change to a matrix (linedata in line 4)',
  ],
  [text('From,To,R,X,P_line_max\n1,2,2,4,9'), 'limit-dropped: 1 column that may hold a limit (P_line_max)'],
])('%#: what is guessed or left out gets a warning', async (files, warning) => {
  expect((await imported(files, UNITS)).notes).toContain(`import-${warning}`);
});

test('the units of B and of a rating are asked for, and either column may be left out', async () => {
  const files = text('From,To,R,X,B,Imax\n1,2,2,4,50,200\n1,3,2,4,50,Inf');
  expect((await attempt(files, UNITS)).missing).toEqual(['chargingUnit', 'ratingUnit']);
  const { branches } = (await imported(files, { ...UNITS, chargingUnit: 'uS', ratingUnit: 'A' })).feeder;
  expect(branches[0]).toMatchObject({ bSiemens: expect.closeTo(5e-5, 12), rating: { value: 200, unit: 'A' } });
  expect(branches[1].rating).toBeUndefined();
  const { notes, text: written } = await imported(files, { ...UNITS, chargingUnit: 'none', ratingUnit: 'none' });
  expect(written).toContain('line L1 1 -> 2 r=2 ohm x=4 ohm\n');
  expect(notes).toContain('import-limit-dropped: 1 column of ratings (Imax)');
});

test.each(['rate_mva', 'Rate (MVA)', 'rateA', 'Thermal limit [MVA]', 'S_max_MVA_', 'capacity_mva'])(
  '%s is a rating',
  async (header) => {
    const { feeder } = await imported(text(`From,To,R,X,${header}\n1,2,2,4,0.5`), UNITS);
    expect(feeder.branches[0].rating).toEqual({ value: 500, unit: 'kVA' });
  },
);

test('Vmin and Vmax are voltage limits', async () => {
  const { text: written } = await imported(text(`${TABLE}bus_i,Vmax,Vmin\n1,1,1\n2,1.1,0.9`), KV);
  expect(written).toContain('limit voltage 0.9..1.1 pu\n');
});

test.each([
  ['master.txt', '! A script\nClear\nNew Circuit.a basekv=11', 'opendss'],
  ['run', 'redirect master.txt', 'opendss'],
  ['case.txt', CASE, 'matpower'],
  ['net.dat', net(), 'pandapower'],
  ['lines.txt', TABLE, 'tables'],
  ['lines.m', MATRICES, 'tables'],
  ['feeder.txt', 'source 1 base=10 kV\nprofile day = [\n1, 2, 3\n]', undefined],
  ['a.feeder', TABLE, undefined],
])('%s is told by its content', (path, content, id) => {
  const file = { path, bytes: Buffer.from(`\ufeff${content}`, 'utf16le') };
  expect([formatOfFile(file)?.id, formatOfFile(file, 'opendss')?.id]).toEqual([id, 'opendss']);
});

test('a damaged first row is not taken for the header that --columns replaces', async () => {
  const { notes } = await imported({ ...text(LINES), 'b.csv': '2,?,?\n2,5,5\n2,9,9' }, named('bus,p,q'));
  expect(notes).toContain('1 row with numbers, but of no table (line 1)');
});
