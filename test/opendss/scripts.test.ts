import { expect, test } from 'vitest';
import { traceSupply } from '../../server/src/network/supply.js';
import { readFiles } from './read.js';

const START = 'New Circuit.c basekv=12.47 bus1=s\nNew Line.l bus1=s bus2=m\n';
const read = (text, others = {}) => readFiles({ 'master.dss': START + text, ...others });

test.each([
  ['New Fault.f bus1=m.1', 'fault element'],
  ['New Isource.i bus1=m', 'isource element'],
  ['New AutoTrans.a buses=[m n]', 'autotrans element'],
  ['New Generator.g bus1=m model=6', 'user model'],
  ['New Generator.g bus1=m model=3 minkvar=5 maxkvar=1', 'minkvar is above'],
  ['New PVSystem.p bus1=m.1.2 phases=2 conn=delta', 'uneven legs'],
  ['New Load.d bus1=m.1.4 phases=1', 'neutral must be grounded'],
  ['New Capacitor.c bus1=m.1.1.2', 'twice on one node'],
  ['New Transformer.t windings=4 buses=[m a b c]', 'more than three windings'],
  ['New Capacitor.c bus1=m xl=5', 'a resistor or a reactor'],
  ['New Line.back bus1=m.1 bus2=m.2 phases=1', 'from itself'],
  ['New Vsource.other bus1=s sequence=negative', 'of another sequence'],
  ['New Line.k bus1=m bus2=n conductors=[acsr]', 'such as WireData.acsr'],
  ['New RegControl.r tapnum=2', "needs 'transformer' first"],
  ['New Fuse.f monitoredobj=Line.nobody action=open', "no 'Line.nobody' to open"],
  ['New Capacitor.c bus1=m basefreq=50', 'at another frequency'],
  ['Set Frequency=50', 'Set DefaultBaseFrequency before'],
  ['AllocateLoads', 'Save Circuit'],
  ['Set CktModel=Positive', 'another kind of model'],
  ['New Load.d bus1=m kww=5', "no property 'kww'"],
  ['New Load.d bus1=m kw=5O', "needs a number, not '5O'"],
  ['New Load.d bus1=m kw=(1 0 /)', 'needs a number'],
  ['New Load.d bus1=m pf=1.2', 'from -1 to 1'],
  ['New Laod.d bus1=m', 'not a class'],
  ['Nwe Load.d bus1=m', 'not a command'],
  ['Edit Load.nobody kw=1', "no load named 'nobody'"],
  ['New Line.k bus1=m bus2=n linecode=none', "no linecode named 'none'"],
  ['New Line.k bus1=m bus2=n rmatrix=[1 | 0 1]', 'a matrix for 3 conductors'],
  ['New Line.k bus1=m bus2=n units=yd', 'one of mi'],
  ['New Circuit.again', 'needs a Clear'],
  ['BatchEdit Line.(a+)+b length=2', 'none of them on a group'],
  ['Redirect missing.dss', 'cannot be read'],
  ['Redirect MASTER.dss', 'back to itself'],
  ['Set Mode=Yearly Number=1e9', 'At most 200,000 periods'],
])('%s is an error on its line', (line, words) => {
  expect(read(line).errors).toMatchObject([{ file: 'master.dss', line: 3, message: expect.stringContaining(words) }]);
});

test.each([
  ['New Vsource.b bus1=s.2 phases=1 basekv=7.2', 'about 120° apart'],
  ['New Vsource.b bus1=s.2 phases=1 basekv=7.2 angle=-120 x1=9', 'differs between the phases'],
])('beside a source on one phase, %s is refused', (line, words) => {
  const { errors } = readFiles({ 'a.dss': `New Circuit.c bus1=s.1 phases=1 basekv=7.2\n${line}` });
  expect(errors).toMatchObject([{ message: expect.stringContaining(words) }]);
});

test.each([
  ['', true],
  ['New Reactor.far phases=1 bus1=e.4 r=12 x=0', true],
  ['New Load.earthed bus1=e.2 phases=1 kv=0.23', false],
  ['New Capacitor.earthed bus1=e kv=0.4', false],
  ['Open Line.w 1 4', false],
  ['Edit Reactor.g r=1e-6\nNew Reactor.far phases=1 bus1=e.4 r=1e-6 x=0', true],
])('a neutral wire is read only if every wye beside it is on it: %s', (line, isRead) => {
  const { feeder } = read(`New Transformer.t buses=[m n.1.2.3.4] conns=[delta wye] kvs=[12.47 0.4]
    New Reactor.g phases=1 bus1=n.4 r=12 x=0
    New Line.w phases=4 bus1=n.1.2.3.4 bus2=e.1.2.3.4
    New Load.d bus1=e.1.4 phases=1 kv=0.23
    ${line}`);
  expect(feeder !== undefined).toBe(isRead);
});

// The values are those of EPRI's OpenDSS 10.1, for each km: the first row of the ohms and of the nanofarads.
test.each([
  [
    'phases=2 bus1=m.1.3 bus2=n.1.3 spacing=s conductors=[wiredata.w none wiredata.w wiredata.n]',
    [0.27775, 0.09555, 0.67338, 0.24142, 8.3901, -1.7328],
  ],
  [
    'spacing=s wires=[w w w n] epsrmedium=2 heightoffset=10 heightunit=ft',
    [0.2777, 0.09768, 0.67354, 0.27649, 17.5602, -4.4147],
  ],
  ['spacing=mean wires=[w w w n n]', [0.2636, 0.0802, 0.58912, 0.20338, 9.4139, -1.8909]],
  ['phases=1 bus1=m.1 bus2=n.1 spacing=buried cncables=[c]', [0.65143, 0.40783, 179.8054]],
])('a line with %s', (words, expected) => {
  const { feeder } = read(`New WireData.w rac=0.3 runits=mi gmrac=0.024 gmrunits=ft diam=0.7 radunits=in
    New WireData.n rac=0.6 runits=mi gmrac=0.008 gmrunits=ft diam=0.5 radunits=in
    New CNData.c k=13 diastrand=0.064 rstrand=2.8 inslayer=0.22 diains=1.06 diacable=1.29 semiconlayer=no
    ~ rac=0.0767 gmrac=0.2057 diam=0.573 runits=kft radunits=in gmrunits=in
    New LineSpacing.s nconds=4 x=[-4 0 3 0] h=[28 28 28 24]
    New LineSpacing.buried nconds=1 nphases=1 x=[0] h=[-4]
    New LineSpacing.mean nconds=5 detailed=no eqdistphph=4 eqdistphn=5.5 avgphaseheight=28 avgneutralheight=24
    New Line.k bus1=m bus2=n ${words} units=km`);
  const [{ rOhmPerKm, xOhmPerKm, bSiemensPerKm }] = feeder.conductors;
  const nanofarads = bSiemensPerKm.map((siemens) => (siemens * 1e9) / (120 * Math.PI));
  const found = [rOhmPerKm, xOhmPerKm, nanofarads].flatMap((matrix) => matrix.slice(0, 2));
  expect(found).toEqual(expected.map((value) => expect.closeTo(value, 3)));
});

test('a size after a rating replaces it, as in OpenDSS', () => {
  const rating = (words) => read(`New Transformer.t buses=[m n] ${words}`).feeder.branches[0].rating?.value;
  expect(['normhkva=550 kvas=[2000 2000]', 'kva=2000 normhkva=550', 'kva=2000'].map(rating)).toEqual([
    2200,
    550,
    undefined,
  ]);
});

test('what is disabled or cleared is not refused', () => {
  expect(read('New Fault.f bus1=m.1\nDisable Fault.f\nNew Generator.g bus1=m model=6 enabled=no').errors).toEqual([]);
  expect(read(`New Fault.f bus1=m.1\nReduce\nClear\n${START}`).errors).toEqual([]);
});

test('a second object of a name is refused where OpenDSS would keep both', () => {
  expect(read('Set AllowDuplicates=yes\nNew Line.l bus1=m bus2=n').errors).toMatchObject([{ line: 4 }]);
});

test('a transformer that cannot be read is refused while two of its windings are closed', () => {
  const script = 'New Transformer.t phases=1 windings=3 buses=[m.1 n.1.0 n.0.2]\nOpen Transformer.t 2';
  expect(read(script).errors).toMatchObject([{ line: 3 }]);
});

// What OpenDSS's controls make of each.
test.each([
  ['normal=open', true],
  ['state=closed normal=open', true],
  ['normal=open action=close', undefined],
  ['action=open normal=closed', undefined],
  ['state=open enabled=no', true],
  ['action=open enabled=no', undefined],
])('a switch control with %s', (orders, open) => {
  const { feeder } = read(`New Line.tie bus1=m bus2=n switch=yes\nNew SwtControl.c switchedobj=Line.tie ${orders}`);
  expect(feeder.branches.map(({ name }) => name)).toEqual(open ? ['l'] : ['l', 'tie']);
});

test('a blown fuse opens only its phase', () => {
  const { feeder } = read('New Fuse.f monitoredobj=Line.l state=[closed open closed]');
  expect(feeder.branches).toMatchObject([{ phases: 'ac' }]);
});

test("the source's frequency is the circuit's, unless the script sets another", () => {
  const script = 'New Circuit.c frequency=50\nNew Reactor.x bus1=sourcebus bus2=b lmh=1000';
  const { feeder, diagnostics } = readFiles({ 'a.dss': script });
  expect(feeder.branches[0].xOhm).toBeCloseTo(100 * Math.PI, 6);
  expect(diagnostics).toMatchObject([{ severity: 'warning', line: 1 }]);
  expect(readFiles({ 'a.dss': `Set DefaultBaseFrequency=60\n${script}` }).errors).toMatchObject([{ line: 2 }]);
});

test('reports, plots and shell commands are named and passed over', () => {
  const { feeder, diagnostics } = read('Solve\nShow Voltages\nPlot Profile\nDOScmd del *.*\nNew Monitor.v Line.l');
  expect(feeder.branches).toHaveLength(1);
  expect(diagnostics).toMatchObject([
    { severity: 'info', line: 4, message: expect.stringContaining('(show, plot, doscmd)') },
    { severity: 'info', line: 7, message: expect.stringContaining('monitor.v') },
  ]);
});

test('files are found whatever their letter case and slashes, and errors name the file they are in', () => {
  const files = { 'Parts/Loads.DSS': 'New Load.d bus1=m\nRedirect ..\\xy', 'XY.dss': 'BusCoords parts/XY.csv' };
  const { feeder } = read('Redirect parts\\loads.dss', { ...files, 'Parts/xy.csv': 'bus,x,y\r\nM, 1.5, -2\r\n' });
  expect(feeder.loads).toMatchObject([{ name: 'd', place: { line: 1, file: expect.stringMatching(/Loads\.DSS$/) } }]);
  expect(feeder.buses).toEqual([{ name: 'm', x: 1.5, y: -2 }]);
  expect(read('Redirect a.dss', { 'a.dss': '\n  New Load.d kw=x' }).errors).toMatchObject([
    { file: 'a.dss', line: 2, column: 14 },
  ]);
});

test('Compile stays in the folder of its file, and Redirect comes back', () => {
  const files = { 'in/a.dss': '', 'in/b.dss': 'New Load.inner bus1=m', 'b.dss': 'New Load.outer bus1=m' };
  expect(read('Compile (in/a.dss)\nRedirect b.dss', files).feeder.loads[0].name).toBe('inner');
  expect(read('Redirect in/a.dss\nRedirect b.dss', files).feeder.loads[0].name).toBe('outer');
});

test('Redirects that go too deep, or multiply, are refused', () => {
  const chain = (count, text) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}`, text(i)]));
  expect(
    read(
      'Redirect 0',
      chain(50, (i) => `Redirect ${i + 1}`),
    ).errors,
  ).toMatchObject([{ code: 'too-large' }]);
  const doubling = { ...chain(30, (i) => `Redirect ${i + 1}\nRedirect ${i + 1}`), 30: '' };
  expect(read('Redirect 0', doubling).errors).toMatchObject([{ code: 'too-large' }]);
});

test('a line keeps its code as it was then', () => {
  const { feeder } = read(`New LineCode.c r1=1 r0=1 units=km
    New Line.a bus1=m bus2=a linecode=c length=2
    LineCode.c.r1=3
    New Line.b bus1=m bus2=b linecode=c length=2`);
  expect(feeder.branches.slice(1)).toMatchObject([
    { conductor: 'c', rOhm: 2 },
    { conductor: 'c_2', rOhm: 6 },
  ]);
});

test('dead phases and dead sections are left out, with a warning for the power that they would draw', () => {
  const { feeder, diagnostics } = read(`New Line.one bus1=m.2 bus2=a.2 phases=1
    New Line.wide bus1=a bus2=b rmatrix=[1 | 0 2 | 0 0 3]
    New Load.wide bus1=b kw=30 kvar=3
    New Line.cut bus1=m bus2=c enabled=no
    New Load.cut bus1=c`);
  expect(traceSupply(feeder).problems).toEqual([]);
  expect(feeder.branches.map(({ name, phases }) => [name, phases])).toEqual([
    ['l', undefined],
    ['one', 'b'],
    ['wide', 'b'],
  ]);
  expect(feeder.conductors).toMatchObject([{ rOhmPerKm: [2] }]);
  expect(feeder.loads).toMatchObject([{ phases: 'b', pKw: 10, qKvar: 1, ratedKv: expect.closeTo(7.2, 2) }]);
  expect(diagnostics.filter(({ severity }) => severity === 'warning').map(({ line }) => line)).toEqual([4, 7]);
});

test('devices with settings keep their names, and others that share one get their class', () => {
  const { feeder } = read('New Load.l bus1=m\nNew Capacitor.L bus1=m\nNew Load.__proto__ bus1=m');
  const names = [feeder.capacitors, feeder.branches, feeder.loads].flat().map(({ name }) => name);
  expect(names).toEqual(['l', 'line.l', 'load.l', '__proto__']);
});

test('a battery holds what lies above its reserve', () => {
  const { feeder } = read('New Storage.b bus1=m kwrated=50 kwhrated=200 %stored=60 %effcharge=81 %effdischarge=100');
  expect(feeder.batteries).toMatchObject([{ sizeKva: 50, energyKwh: 160, soc: 0.5, efficiency: 0.9 }]);
});

test('shapes are read from text and binary files, and only where the mode needs them', () => {
  const script = `New Loadshape.t npts=2 csvfile=t.csv\nNew Loadshape.s mult=(sngfile=s.sng)
    New Load.t bus1=m daily=t\nNew Load.s bus1=m yearly=s`;
  expect(read(script).feeder.profiles).toEqual([]);
  const files = { 't.csv': '0.2\n0.4\nthe end', 's.sng': new Uint8Array(Float32Array.of(0.5, 1, 0.25).buffer) };
  const { feeder } = read(`${script}\nSet Mode=Yearly Number=3`, files);
  expect(feeder.profiles.map(({ values }) => values)).toEqual([
    [0.2, 0.4, 0.2],
    [0.5, 1, 0.25],
  ]);
  expect(read(`${script}\nSet Mode=Daily`, { 't.csv': '1\nx' }).errors).toMatchObject([{ file: 't.csv', line: 2 }]);
});

test('a listed voltage base is used only where it is near the rated voltage', () => {
  const script = 'New Transformer.t buses=[m n] kvs=[12.47 0.4] taps=[1 1.05]\nSet VoltageBases=';
  expect(read(`${script}[12.47 0.416]`).feeder.buses).toMatchObject([{ name: 'n', baseKv: 0.416 }]);
  expect(read(`${script}[12.47]`).feeder.buses).toMatchObject([{ name: 'n', baseKv: 0.4 }]);
});

test.each([
  ['New Storage.b bus1=s kw=10', 'whose kV is not'],
  ['New PVSystem.p bus1=s.1 phases=1 kv=0.48', 'whose kV is not'],
  ['New PVSystem.p bus1=s kv=0.48 kva=100 kvarmax=44', undefined],
  ['New PVSystem.p bus1=s kv=0.48 kva=100 %pminnovars=20', 'fewer vars at low power'],
  ['New Transformer.t buses=[s b] kvs=[0.48 0.48] ppm_antifloat=5000', 'ppm_antifloat'],
  ['New Line.l bus1=s bus2=b\nSetkVBase b 0.46', 'SetkVBase is not used'],
  ['New Line.l bus1=s bus2=b\nSetkVBase b 0.46\nCalcVoltageBases', undefined],
  ['Set Mode=Daily Hour=6', 'later start'],
  ['New PVSystem.p bus1=s.1 phases=1 kv=0.277\nNew PVSystem.q bus1=s.1.2 phases=1 kv=0.48', undefined],
])('%s is warned of only if OpenDSS would differ', (line, words) => {
  const { diagnostics } = readFiles({ 'a.dss': `New Circuit.c bus1=s basekv=0.48\n${line}` });
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning').map(({ message }) => message);
  expect(warnings).toEqual(words ? [expect.stringContaining(words)] : []);
});

test.each(['New Line.k bus1=m bus2=n linecode=none', 'Edit Load.d kw=1', '~ kw=1'])(
  'a part of a model, such as %s, points to the master script',
  (line) => {
    const { errors } = readFiles({ 'part.dss': line });
    expect(errors).toMatchObject([
      { line: 1, message: expect.stringMatching(/^The script defines no circuit.*master/) },
    ]);
  },
);

test('a script that has its circuit is not taken for a part', () => {
  expect(read('Edit Load.d kw=1').errors[0].message).toBe("There is no load named 'd'.");
});
