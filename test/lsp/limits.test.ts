import { resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import type { Diagnostic, InlayHint } from 'vscode-languageserver';
import { BAND, fourNode, OUT_OF_REACH } from '../explain/feeders.js';
import { MATPOWER } from '../language/models.js';
import { solveAndExplain } from '../../server/src/engine/explain/solve-and-explain.js';
import { feederOf } from '../report/support.js';
import { startEditor, type Editor } from './client.js';

vi.mock('../../server/src/hosts/lsp/live/worker-script.js', () => ({
  workerScript: () => resolve(import.meta.dirname, '../../dist/worker.cjs'),
}));

const settings = { inlayHints: { voltages: true, taps: true } };
let editor: Editor;
beforeAll(async () => void (editor = await startEditor({ settings })));
afterAll(() => editor.stop());

const isError = ({ code }: Diagnostic) => code === 'limit-infeasible';

/** Waits for the error to come with its fixes. */
async function errorIn(name: string, text?: string) {
  await editor.open(name, text);
  const error = async () => (await editor.diagnostics(name)).find((each) => isError(each) && each.data);
  await expect.poll(error, { timeout: 60_000, interval: 5 }).toBeDefined();
  return (await error())!;
}

async function labelsOf(name: string) {
  const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
  const hints = await editor.request<InlayHint[]>('inlayHint', name, { range });
  return hints.map(({ position, label }) => `${position.line + 1}:${label}`);
}
const expectLabels = (name: string) => expect.poll(() => labelsOf(name), { timeout: 60_000, interval: 20 });

/** An optimal tap is shown only once the limits are known to be met. */
async function expectCleared(name: string) {
  await expectLabels(name).toContainEqual(expect.stringMatching(/optimal tap|→/));
  expect((await editor.diagnostics(name)).filter(({ severity }) => severity! <= 2)).toEqual([]);
}

async function applyFix(name: string, error: Diagnostic, title: string | RegExp) {
  const actions = await editor.actionsOn(name, error.range.start.line);
  const action = actions.find((each) => each.title.match(title));
  expect(action, `${title} among ${actions.map((each) => each.title)}`).toBeDefined();
  await editor.apply(action?.edit);
}

test('a limit out of reach is an error on its line, which points at the bus and the regulator', async () => {
  const error = await errorIn('reach.feeder', OUT_OF_REACH);
  expect(error.message).toBe('Bus 4 reaches at most 0.919 pu, 0.031 below this limit, with T1 at its top tap (+16).');
  expect(error.severity).toBe(1);
  expect(editor.textOf('reach.feeder', error.range)).toBe(BAND);
  expect(error.relatedInformation?.map(({ location }) => location.range.start.line + 1)).toEqual([5, 4]);
});

describe('a quick fix clears the error, and changes nothing else', () => {
  const CONDUCTOR = 'conductor thin r=0.46 ohm/km x=1.07 ohm/km rating=150 A';
  const onConductor = fourNode({ kw: 1500 }, BAND, CONDUCTOR).replace(
    'r=0.46 ohm x=1.07 ohm',
    'conductor=thin length=1 km // old',
  );
  const withDefault = fourNode({ kw: 3000 }).trimEnd().replaceAll('\n', '\r\n');

  test.each([
    ['the band', OUT_OF_REACH, /^Widen/, '0.95..1.05', '0.918..1.05'],
    [
      'a band in percent',
      OUT_OF_REACH.replace('0.95..1.05 pu', '95 .. 105.0%'),
      /^Widen/,
      '95 .. 105.0',
      '91.8..105.0',
    ],
    [
      'an indented band',
      OUT_OF_REACH.replace('limit voltage', '\t LIMIT /* dry */ voltage'),
      /^Widen/,
      '0.95..',
      '0.918..',
    ],
    ['the taps', OUT_OF_REACH, /^Extend/, '-16..16', '-16..21'],
    ['a fixed regulator', fourNode({ kw: 1500, ltc: 'FIXED tap=0' }, BAND), /^Remove/, ' FIXED', ''],
    ['a rating', fourNode({ kw: 1500, line: 'rating=0.15 kA' }, BAND), /^Raise/, '0.15 kA', '237 A'],
    ["a conductor's rating", onConductor, /^Raise/, '1 km //', '1 km rating=237 A //'],
    ['a budget', fourNode({ kw: 1500 }, BAND, 'limit moves 1 on T1'), /^Raise/, 'moves 1', 'moves 5'],
    ['the default limit', withDefault, /^Widen/, 'kvar', 'kvar\r\nlimit voltage 0.918..1.05 pu at loads\r\n'],
  ])('%s', async (what, text, title, before, after) => {
    const name = `${what.replace(/\W+/g, '-')}.feeder`;
    await applyFix(name, await errorIn(name, text), title);
    expect(editor.textOf(name)).toBe(text.replace(before, after));
    await expectCleared(name);
  });
});

test('a limit in an included file shows on its include, and is mended there', async () => {
  editor.write('parts/limits.feeder', `// Shared\n${BAND}\n`);
  editor.write('parts/all.feeder', 'include "limits.feeder"\n');
  editor.write('parts/none.feeder', '');
  const text = fourNode({ kw: 3000 }, 'include "parts/none.feeder"', 'include "parts/all.feeder"');
  const error = await errorIn('study.feeder', text);
  expect(error.range.start.line + 1).toBe(8);
  expect(error.message).toMatch(/^In limits\.feeder, line 2: Bus 4 reaches at most 0\.919 pu/);
  expect(error.relatedInformation?.[0].location.uri).toBe(editor.uriOf('parts/limits.feeder'));
  await applyFix('study.feeder', error, /^Widen .* \(in limits\.feeder\)$/);
  expect(editor.textOf('parts/limits.feeder')).toBe('// Shared\nlimit voltage 0.918..1.05 pu at 4\n');
  await expectCleared('study.feeder');
});

test('present settings that break a limit get a hint, which goes when they are changed', async () => {
  await editor.open('hint.feeder', fourNode({ kw: 1500 }, BAND));
  await editor.expectCodes('hint.feeder').toEqual(['limit-reachable']);
  const [hint] = await editor.diagnostics('hint.feeder');
  expect(hint).toMatchObject({ severity: 4, message: expect.stringMatching(/bus 4 is at 0\.91\d pu.* T1 at tap \+/) });
  await editor.open('hint.feeder', fourNode({ kw: 1500, ltc: 'tap=16' }, BAND));
  await expectCleared('hint.feeder');
  expect(await editor.diagnostics('hint.feeder')).toEqual([]);
});

test('findings about a text that has been typed over are not shown', async () => {
  for (let kw = 3000; kw < 3020; kw++) await editor.open('typing.feeder', fourNode({ kw }, BAND));
  await editor.open('typing.feeder', fourNode({}, BAND));
  await expectCleared('typing.feeder');
  await errorIn('typing.feeder', OUT_OF_REACH);
  await editor.open('typing.feeder', `${OUT_OF_REACH}nonsense`);
  await editor.expectCodes('typing.feeder').toEqual(['statement-unknown']);
  expect(await labelsOf('typing.feeder')).toEqual([]);
});

test('what the quick sweeps cannot decide, the solve does', async () => {
  const day = ['horizon periods=3', 'profile day = [0.1, 1, -1]', 'limit moves 6'];
  const error = await errorIn('day.feeder', fourNode({ kw: 1500, load: 'profile=day' }, BAND, ...day));
  expect(error.message).toMatch(/^T1 needs at least \d+ moves/);
  expect(error.range.start.line + 1).toBe(10);
});

describe('inlay hints', () => {
  // The paper's Table I under AC power flow: tap 10 and 1.0482 pu at 300 kW, tap 12 and 1.0459 pu at 600 kW.
  test('give each voltage and the optimal tap, and follow the text', async () => {
    await editor.open('hints.feeder', fourNode({}, BAND));
    await expectLabels('hints.feeder').toEqual([
      '4: optimal tap +10',
      '2: bus 1: 1.000 pu',
      '3: bus 2: 0.995 pu',
      '4: bus 3: 0.990 → 1.053 pu',
      '5: bus 4: 0.985 → 1.048 pu',
    ]);
    await editor.open('hints.feeder', fourNode({ kw: 600, ltc: 'tap=12' }, BAND));
    await expectLabels('hints.feeder').toEqual(expect.arrayContaining(['4: optimal tap +12', '5: bus 4: 1.046 pu']));
  });

  test('are still given where the feeder is read anew while they are worked out', async () => {
    await editor.open('hints.feeder', fourNode({}, BAND));
    const asked = labelsOf('hints.feeder');
    await editor.save('hints.feeder', editor.textOf('hints.feeder'));
    expect(await asked).toContain('2: bus 1: 1.000 pu');
  });

  test('span the periods of a horizon', async () => {
    await editor.open(
      'hints.feeder',
      fourNode({ load: 'profile=day' }, BAND, 'horizon periods=2', 'profile day=[1 2]'),
    );
    await expectLabels('hints.feeder').toContain('4: optimal tap +10..+12');
  });

  test('name no tap where the limits cannot be met', async () => {
    await errorIn('hints.feeder', OUT_OF_REACH);
    expect((await labelsOf('hints.feeder')).join()).toMatch(/^(\d: bus \d: [\d.]+ pu,?){4}$/);
  });

  test('can be turned off, each kind by itself', async () => {
    await editor.open('hints.feeder', fourNode({}, BAND));
    settings.inlayHints = { voltages: false, taps: true };
    await expectLabels('hints.feeder').toEqual(['4: optimal tap +10']);
    settings.inlayHints = { voltages: true, taps: false };
    expect((await labelsOf('hints.feeder')).join()).toMatch(/^(\d: bus \d: [\d.]+ pu,?){4}$/);
    settings.inlayHints = { voltages: true, taps: true };
  });
});

/** Only the far bus fails. */
const FAR = `source 1 base=10 kV
line L1 1 -> 2 r=0.1 ohm x=0 ohm
line L2 2 -> 3 r=8 ohm x=0 ohm
load D2 at 2 p=100 kW q=0 kvar
load D3 at 3 p=1000 kW q=0 kvar
`;

/** The fixes that rest on the nearest settings come last, with the full check. */
async function titlesIn(name: string, text: string, awaited: RegExp) {
  await editor.open(name, text);
  const fixes = async () => (await editor.diagnostics(name)).find(isError)?.data?.fixes ?? [];
  const titles = async (): Promise<string[]> => (await fixes()).map(({ title }: { title: string }) => title);
  await expect.poll(titles, { timeout: 30_000, interval: 5 }).toContainEqual(expect.stringMatching(awaited));
  return { titles: await titles(), error: (await editor.diagnostics(name)).find(isError)! };
}

test('an exception to the default limit writes that out too, and comes before the wider fixes', async () => {
  const { titles, error } = await titlesIn('far.feeder', FAR, /at only/);
  // Bus 3's voltage solves V (1 - V) = 0.081 near enough: 0.911 pu.
  expect(titles).toEqual([
    expect.stringMatching(/^Allow 0.91\d?..1.05 pu at only bus 3$/),
    expect.stringMatching(/^Add 'allow existing violations'/),
    expect.stringMatching(/^Widen the default limit/),
    'Add a regulator on line L2',
  ]);
  await applyFix('far.feeder', error, /at only/);
  expect(editor.textOf('far.feeder').slice(FAR.length)).toMatch(
    /^limit voltage 0.95..1.05 pu at loads\nlimit voltage 0.91\d?..1.05 pu at 3\n$/,
  );
});

describe('new equipment is written into the text, and clears the error', () => {
  const SAGGING = `source s base=10 kV
line A s -> m r=1 ohm x=2 ohm
line B far -> m r=1 ohm x=4 ohm // drawn toward the source
load Mill at far p=1500 kW q=1000 kvar
`;
  test.each([
    [
      'regulator',
      SAGGING.replace('line B far -> m', 'ltc B_reg m -> B_in taps=-16..16 step=0.625 %\nline B far -> B_in'),
    ],
    ['capacitor', `${SAGGING}capacitor C_far at far q=900 kvar on=0\n`],
  ])('a %s', async (kind, mended) => {
    const name = `${kind}.feeder`;
    const { error } = await titlesIn(name, SAGGING, new RegExp(kind));
    await applyFix(name, error, new RegExp(`^Add a ${kind}`));
    expect(editor.textOf(name)).toBe(mended);
    await expectCleared(name);
  });

  test('a regulator on each phase', async () => {
    const { error } = await titlesIn('bank.feeder', `feeder system=unbalanced\n${SAGGING}`, /regulator/);
    await applyFix('bank.feeder', error, /^Add a regulator on each phase of line B/);
    const mended = editor.textOf('bank.feeder');
    expect(mended.match(/^ltc B_reg_(.) m -> B_in phases=\1 /gm)).toHaveLength(3);
    expect((await solveAndExplain(feederOf(mended), { gap: 0.1 })).periods[0].violations).toEqual([]);
  });
});

test("the panel's fix for a bus without a limit keeps the default limit", async () => {
  const text = `source s base=10 kV
ltc Reg s -> r taps=-10..10 step=1 %
line Long r -> far r=6 ohm x=0 ohm
load Farm at far p=1000 kW q=0 kvar
`;
  await editor.open('free.feeder', text);
  const { diagnostics } = await solveAndExplain(feederOf(text), { method: 'search' }, true);
  const { changes } = JSON.parse(JSON.stringify(diagnostics.find(({ code }) => code === 'bus-unlimited').related[0]));
  const textDocument = { uri: editor.uriOf('free.feeder') };
  await editor.apply(await editor.connection.sendRequest('feeder/fix', { textDocument, changes }));
  expect(editor.textOf('free.feeder').slice(text.length)).toBe(
    'limit voltage 0.95..1.05 pu at loads\nlimit voltage 0.9..1.058 pu\n',
  );
});

test("the fixes for a model's limit write into the study", async () => {
  editor.write('case.m', MATPOWER);
  const { error } = await titlesIn('on-case.feeder', 'include "case.m"', /allow existing/);
  const actions = await editor.actionsOn('on-case.feeder', error.range.start.line);
  const edits = actions.flatMap(({ edit }) => Object.entries(edit?.changes ?? {}));
  expect(new Set(edits.map(([uri]) => uri))).toEqual(new Set([editor.uriOf('on-case.feeder')]));
  expect(edits.map(([, [{ newText }]]) => newText).sort()).toEqual([
    '\nallow existing violations\n',
    expect.stringMatching(/^\nlimit voltage 0.92\d?..1.03 pu at 3\n$/),
  ]);
});

test.each([
  ['hold T1\n', ''],
  ['hold all taps\n', 'hold T2\n'],
])('a held tap changer is taken out of its hold: %s', async (hold, left) => {
  const network = `${FAR}ltc T1 3 -> 4 taps=-16..16 step=1 %\nltc T2 2 -> 5 taps=-1..1 step=1 %\nlimit voltage 0.95..1.05 pu at 4\n`;
  const name = `held${hold.length}.feeder`;
  const { error } = await titlesIn(name, network + hold, /^Take T1 out of the hold on line 9$/);
  await applyFix(name, error, /^Take T1/);
  expect(editor.textOf(name)).toBe(network + left);
});
