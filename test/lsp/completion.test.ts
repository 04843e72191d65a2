import { afterAll, beforeAll, expect, it } from 'vitest';
import type { CompletionList, TextEdit } from 'vscode-languageserver';
import { KEYWORDS } from '../../server/src/language/vocabulary/statements.js';
import { startEditor, type Editor } from './client.js';
import { NETWORK } from './support.js';

const START = 'include "nets/town.feeder"\nprofile day = [1]\nconductor "4/0 AL" r=1 ohm/km x=1 ohm/km\n';
const BUSES = ['sub', 'mill', 'farm'];
let editor: Editor;
beforeAll(async () => {
  editor = await startEditor({ files: { 'nets/town.feeder': NETWORK, 'a.feeder': '', 'b.feeder': '', 'day.csv': '' } });
});
afterAll(() => editor.stop());

async function suggestions(line: string, triggerCharacter?: string) {
  const position = await editor.openAt('a.feeder', START + line);
  const context = { triggerKind: triggerCharacter ? 2 : 1, triggerCharacter };
  return (await editor.request<CompletionList>('completion', 'a.feeder', { position, context })).items;
}

it.each<[string, string[]]>([
  ['|', KEYWORDS],
  ['tra|', KEYWORDS],
  ['line |', []],
  ['line L2 |', BUSES],
  ['line L2 farm |', ['->']],
  ['line L2 sub -> ne|', BUSES],
  ['load D2 |', ['at']],
  ['LOAD D2 at m| p=1 kW', BUSES],
  ['load D2 at mill |', ['p', 'q', 'pf', 'model', 'zip', 'profile']],
  ['load D2 at mill | pf=1 zip=[1, 0, 0] p=1 kW', ['profile']],
  ['line L2 a -> b conductor=x |', ['length', 'b', 'g', 'rating', 'open', 'loop']],
  ['load D2 at mill p=1|', []],
  ['load D2 at mill p=1 |', ['kW', 'W', 'MW']],
  ['load D2 at mill q=1k|', ['kvar', 'var', 'Mvar']],
  ['line L2 a -> b rating=1 |', ['A', 'kA', 'kVA', 'VA', 'MVA']],
  ['capacitor C at mill q=1 kvar on=1 rated=1 kV steps=2 f|', ['fixed']],
  ['load D2 at mill model=|', ['power', 'current', 'impedance']],
  ['load D2 at mill zip=[1, |', []],
  ['load D2 at mill profile=|', ['day']],
  ['horizon periods=1 loads=d|', ['day']],
  ['line L2 a -> b conductor="|"', ['"4/0 AL"']],
  ['limit |', ['voltage', 'moves', 'switchings', 'import', 'export']],
  ['limit voltage 0.9..1.1 |', ['pu', '%']],
  ['limit voltage 0.9..1.1 pu |', ['at']],
  ['limit voltage 0.9..1.1 pu at |', ['loads', ...BUSES]],
  ['limit voltage 0.9..1.1 pu at mill,|', BUSES],
  ['limit moves 4 on |', ['T1']],
  ['minimize losses + 2 * |', ['losses', 'demand', 'deviation', 'curtailment', 'moves', 'switchings', 'peak']],
  ['include "|"', ['b.feeder', 'day.csv', 'nets/']],
  ['profile sun from "|', ['day.csv', 'nets/']],
  ['// a comment |', []],
  ['/* a\n| */', []],
  ['profile p = [1,\n|\n2]', []],
])('suggests at %s', async (line, labels) => {
  expect((await suggestions(line)).map(({ label }) => label)).toEqual(labels);
});

it.each([
  ['load D2 at mill |', 'p', 'load D2 at mill p=$1 kW'],
  ['load D2 at mill m|o=power', 'model', 'load D2 at mill model=power'],
  ['load D2 at m|ix p=1 kW', 'mill', 'load D2 at mill p=1 kW'],
  ['line L a -> b conductor="4|"', '"4/0 AL"', 'line L a -> b conductor="4/0 AL"'],
  ['include |', 'b.feeder', 'include "b.feeder"'],
  ['include "nets/t|x"', 'town.feeder', 'include "nets/town.feeder"'],
  ['include "nets/|', 'town.feeder', 'include "nets/town.feeder"'],
])('completes %s with %s', async (line, label, completed) => {
  const item = (await suggestions(line)).find((offered) => offered.label === label);
  await editor.apply({ changes: { [editor.uriOf('a.feeder')]: [item?.textEdit as TextEdit] } });
  expect(editor.textOf('a.feeder')).toBe(START + completed);
});

it('opens unasked only where something must follow', async () => {
  expect(await suggestions('load D2 at mill p=1 kW |', ' ')).toEqual([]);
  expect(await suggestions('load D2 at mill p=1 |', ' ')).toHaveLength(3);
  expect(await suggestions('/|', '/')).toEqual([]);
});

it.each([
  ['load D2 at mill p=1 kW q=5 kVAR|', 'kvar', 'kVAR'],
  ['line L2 a -> b r=1 ohms|', 'ohm', 'ohms'],
  ['line L2 a -> b r=1 ohm OPEN|', 'open', 'OPEN'],
  ['load D2 at mill model=Power|', 'power', 'Power'],
  ['limit voltage 0.9..1.1 pu at Loads|', 'loads', 'Loads'],
  ['minimize Losses|', 'losses', 'Losses'],
])('leaves Enter to end the line at %s, as the chosen item changes nothing', async (line, label, newText) => {
  const chosen = (await suggestions(line)).filter(({ preselect }) => preselect);
  expect(chosen).toMatchObject([{ label, filterText: newText, textEdit: { newText } }]);
});

it('offers a statement for the start of what other tools call it', async () => {
  const fitting = (await suggestions('regu|')).filter(({ label, filterText = label }) => filterText.startsWith('regu'));
  expect(fitting).toMatchObject([{ label: 'ltc', textEdit: { newText: 'ltc' } }]);
});

it('completes the properties that follow a slip', async () => {
  expect((await suggestions('load D2 at mill p=1 kW, q=1 |')).map(({ label }) => label)).toEqual([
    'kvar',
    'var',
    'Mvar',
  ]);
});
