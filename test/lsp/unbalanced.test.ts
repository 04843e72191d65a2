import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import type { CompletionList, Hover, InlayHint, MarkupContent } from 'vscode-languageserver';
import { MODEL_REQUEST } from '../../server/src/hosts/lsp/model-protocol.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { feederOf } from '../language/support.js';
import { startEditor, type Editor } from './client.js';

vi.mock('../../server/src/hosts/lsp/live/worker-script.js', () => ({
  workerScript: () => resolve(import.meta.dirname, '../../dist/worker.cjs'),
}));

let editor: Editor;
beforeAll(async () => void (editor = await startEditor()));
afterAll(() => editor.stop());

const PATIENTLY = { timeout: 60_000, interval: 20 };
const FILE = 'a.feeder';
const NETWORK = `feeder system=unbalanced
source s base=${10 * Math.sqrt(3)} kV
ltc Ra s -> r phases=a taps=-2..2 step=1 %
ltc Rbc s -> r phases=bc taps=-2..2 step=1 %
line L r -> end r=1 ohm x=0 ohm
load D at end phases=b p=900 kW q=0 kvar
limit voltage 0.995..1.05 pu at end
`;
// 10 kV behind 1 ohm, so V (10 − V) = 0.9 in kV and MW.
const kv = 5 + Math.sqrt(25 - 0.9);

async function hover(word: string, text = NETWORK) {
  const position = await editor.openAt(FILE, text.replace(word, `|${word}`));
  return ((await editor.request<Hover>('hover', FILE, { position })).contents as MarkupContent).value;
}

async function apply(line: number, title: RegExp) {
  const find = async () => (await editor.actionsOn(FILE, line)).find((action) => title.test(action.title));
  await expect.poll(find, PATIENTLY).toBeDefined();
  await editor.apply((await find())?.edit);
}

it("shows each phase's voltage, the unbalance and the phase that breaks the limit", async () => {
  const text = await hover('end r=');
  expect(text).toContain('phase a: **1.0000 pu**, 10 kV to neutral');
  expect(text).toContain(`phase b: **${(kv / 10).toFixed(4)} pu**`);
  expect(text).toContain(`Unbalance: ${((100 * (10 - kv)) / (20 + kv)).toFixed(2)} %`);
  expect(text).toContain('**not met** on b');
});

it('calls the legs of a center tap legs', async () => {
  const unit = 'phases=c connection=wye-center-tap size=25 kVA primary=10 kV secondary=240 V r=1 % x=1 %';
  const text = `${NETWORK.replace('0.995..1.05 pu at end', '0.9..0.995 pu at home')}transformer X end -> home ${unit}\n`;
  expect(await hover('home ph', text)).toMatch(/leg a: \*\*1.0000 pu\*\*, 0.12 kV.*\n.*leg b/);
  await expect.poll(async () => (await editor.diagnostics(FILE))[0]?.message, PATIENTLY).toMatch(/bus home leg [ab]/);
});

it('shows the currents of a regulator that stands beside another', async () => {
  expect(await hover('Rbc')).toContain(`Current: b ${(900 / kv).toFixed(2)}, c 0 A`);
  expect(await hover('r phases=a')).toContain('Fed through Ra and Rbc from bus s');
});

it('shows what a load draws, also between two phases', async () => {
  expect(await hover('D at')).toContain('Draws 900 kW, 0 kvar');
  // Phase a is raised by 2 %, and the two phases are 120° apart.
  const share = (1.02 ** 2 + 1 + 1.02) / 3;
  const text = `${NETWORK.replace('step=1 %', 'step=1 % tap=2')}load E at r phases=ab connection=delta p=600 kW q=300 kvar model=impedance`;
  expect(await hover('E at', text)).toContain(
    `Draws ${(600 * share).toFixed(1)} kW, ${Number((300 * share).toFixed(1))} kvar`,
  );
});

it('shows the vars of a generator that cannot reach the voltage it would hold', async () => {
  const text = `${NETWORK}load G at r p=-100 kW holds=1.2 pu vars=-60..30 kvar`;
  expect(await hover('G at', text)).toMatch(/Draws [-−]100 kW, [-−]60 kvar/);
});

it('hints at each of two regulators only its own phases', async () => {
  await editor.open(FILE, NETWORK);
  const range = { start: { line: 2, character: 0 }, end: { line: 3, character: 99 } };
  const labels = async () =>
    (await editor.request<InlayHint[]>('inlayHint', FILE, { range })).map(({ label }) => label).join('|');
  await expect.poll(labels, PATIENTLY).toMatch(/bus r: a 1.000[^b]*\| bus r: b 1.000, c 1.000/);
});

it('hints the voltages by phase', async () => {
  await editor.open(FILE, NETWORK);
  const range = { start: { line: 4, character: 0 }, end: { line: 4, character: 99 } };
  const labels = async () =>
    (await editor.request<InlayHint[]>('inlayHint', FILE, { range })).map(({ label }) => label);
  await expect.poll(labels, PATIENTLY).toEqual([expect.stringMatching(/bus end: a 1.000, b 0.991, c 1.000 → a /)]);
});

it('offers phases only on an unbalanced feeder, and units after a matrix', async () => {
  const labels = async (marked: string) => {
    const position = await editor.openAt(FILE, marked);
    return (await editor.request<CompletionList>('completion', FILE, { position })).items.map(({ label }) => label);
  };
  expect(await labels(`${NETWORK}load E at r |`)).toContain('phases');
  expect(await labels('load E at r |')).not.toContain('phases');
  expect(await labels(`${NETWORK}load E at r phases=|`)).toContain('bc');
  expect(await labels(`${NETWORK}conductor k r=[1, 0 1] |`)).toContain('ohm/mi');
});

it.each(['feeder', 'feeder system=balanced', ''])('makes a file that begins with "%s" unbalanced', async (header) => {
  await editor.open(FILE, NETWORK.replace('feeder system=unbalanced', header));
  await apply(2, /^Make the feeder unbalanced/);
  expect(editor.textOf(FILE).trimStart()).toBe(NETWORK);
});

it.each([/^Put an LTC before/, /^Put an LTC on each phase/])('keeps phases and matrices with %s', async (title) => {
  const text = `${NETWORK}conductor k r=[1, 0.2 2] ohm/km x=[1, 0.5 1] ohm/km c=10 nF/km
line M far -> end phases=ca to=bc conductor=k length=2 km
load F at far phases=a p=300 kW pf=0.9
`;
  await editor.open(FILE, text);
  await apply(8, title);
  const [before, after] = [text, editor.textOf(FILE)].map((each) => runFlow(feederOf(each)).periods[0]);
  expect(Object.keys(after.taps).length).toBeGreaterThan(2);
  for (const node in before.voltagesPu) expect(after.voltagesPu[node]).toBeCloseTo(before.voltagesPu[node], 8);
});

it('widens a limit that is proven to be out of reach', async () => {
  const example = readFileSync(new URL('../../examples/unbalanced.feeder', import.meta.url), 'utf8');
  const text = example.replace('0.96..1.04', '0.995..1.005');
  const codes = async () => (await editor.diagnostics(FILE)).map(({ code }) => code);
  await editor.open(FILE, text);
  await expect.poll(codes, PATIENTLY).toContain('limit-infeasible');
  await apply(
    text.split('\n').findIndex((line) => line.includes('0.995')),
    /^Widen/,
  );
  await expect.poll(codes, PATIENTLY).toEqual(['limit-reachable']);
});

it('shows the three-phase model', async () => {
  await editor.open(FILE, NETWORK);
  const reply = await editor.connection.sendRequest(MODEL_REQUEST, { textDocument: { uri: editor.uriOf(FILE) } });
  expect(reply).toEqual({ text: expect.stringContaining('The currents at each node add up to zero') });
});
