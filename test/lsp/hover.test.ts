import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Hover, MarkupContent } from 'vscode-languageserver';
import { BUS_NOTES } from '../../server/src/hosts/lsp/protocol.js';
import { startEditor, type Editor } from './client.js';
import { LIMIT, NETWORK } from './support.js';

let editor: Editor;
beforeAll(async () => {
  editor = await startEditor();
});
afterAll(() => editor.stop());

async function hover(marked: string) {
  const position = await editor.openAt('a.feeder', marked);
  const answer = await editor.request<Hover | null>('hover', 'a.feeder', { position });
  return (answer?.contents as MarkupContent | undefined)?.value;
}

/** 10 kV behind 1 ohm: V (10 − V) = P, in kV and MW. */
const kvAt = (mw: number) => 5 + Math.sqrt(25 - mw);
const amperes = 900 / (Math.sqrt(3) * kvAt(0.9));

it.each([
  ['|ltc T1', 'A load tap changer'],
  ['load D at 2 p|f=1', 'The power factor'],
  ['load D at 2 p=1 M|W', '1 MW is 1000 kW'],
  ['minimize dem|and', 'drawn at the sources'],
  ['limit mov|es 3', 'tap steps'],
  ['conductor c r=1 ohm/km x=2 ohm/km\nline L 1 -> 2 conductor=|c', 'x\\=2 ohm'],
  ['profile |day = [0.5, 2, 1]', '3 values from 0.5 to 2, highest in period 2'],
  [`${NETWORK}lod\nbus |mill`, 'once the feeder has no errors'],
  [`${NETWORK.replace('900 kW', '30 MW')}bus |mill`, 'no solution'],
  [`${NETWORK}${LIMIT}line |L9 sub -> farm r=1 ohm x=1 ohm open`, 'switched off'],
])('explains %s', async (marked, words) => {
  expect(await hover(marked)).toContain(words);
});

it('gives the voltage of a bus, and says whether its limit holds', async () => {
  const text = await hover(`${NETWORK}limit voltage 0.995..1.05 pu at |mill`);
  expect(text).toContain(`**${(kvAt(0.9) / 10).toFixed(4)} pu**, ${kvAt(0.9).toFixed(3)} kV`);
  expect(text).toContain('0.995 to 1.05 pu, **not met**');
});

it("gives a branch's flow, losses and loading", async () => {
  const text = await hover(NETWORK.replace('L1', 'L|1'));
  const lossesKw = (3 * amperes ** 2) / 1000;
  expect(text).toContain(`**${(900 + lossesKw).toFixed(1)} kW, 0 kvar**, ${amperes.toFixed(2)} A`);
  expect(text).toContain(`**${(amperes / 2).toFixed(1)} %** of 200 A`);
});

it('shows the period with the most load', async () => {
  const text = await hover(`${NETWORK.replace('D1', '|D1')}profile day = [1, 3, 2]\nhorizon periods=3 loads=day`);
  expect(text).toContain(`${(kvAt(2.7) / 10).toFixed(4)} pu`);
  expect(text).toContain('Draws 2700 kW');
  expect(text).toContain('period 2 of 3');
});

it("keeps users' names as text", async () => {
  const source = (name: string) => `source |${name} base=1 kV`;
  expect(await hover(source('"![x](y)"'))).toContain('**bus \\!\\[x\\]\\(y\\)**');
  expect(await hover(source('__proto__'))).toContain('1.0000 pu');
});

it('has nothing to say of a comment', async () => {
  expect(await hover('// li|ne')).toBeUndefined();
});

it('gives the latest hosting capacity of a bus, and says when the text has changed since', async () => {
  const text = `${NETWORK}${LIMIT}bus mill\n`;
  const marked = text.replace('bus mill', 'bus |mill');
  await editor.open('a.feeder', text);
  const notes = [['mill', ['Fixed taps: hosts 900 kW [of](generation)']]];
  await editor.connection.sendNotification(BUS_NOTES, { uri: editor.uriOf('a.feeder'), study: 'hosting', text, notes });
  expect(await hover(marked)).toContain('**In the latest hosting study:**\n\n- Fixed taps\\: hosts 900 kW \\[of');
  expect(await hover(`${marked}\n`)).toContain('before the text was changed');
});
