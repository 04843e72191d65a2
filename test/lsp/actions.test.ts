import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { feederOf } from '../language/support.js';
import { startEditor, type Editor } from './client.js';
import { LIMIT, NETWORK } from './support.js';

const START = NETWORK + LIMIT;
const ROW = 5;
let editor: Editor;
beforeAll(async () => {
  editor = await startEditor();
});
afterAll(() => editor.stop());

async function actionsOn(text: string, kind: string, line = ROW) {
  await editor.open('a.feeder', text);
  return (await editor.actionsOn('a.feeder', line)).filter((action) => action.kind === kind);
}

describe('quick fixes', () => {
  it.each([
    ['laod D2 at mill p=1 kW pf=1', 'load D2 at mill p=1 kW pf=1'],
    ['load D2 at mil p=1 kW pf=1', 'load D2 at mill p=1 kW pf=1'],
    ['load D2 at mill p=1 kWt pf=1', 'load D2 at mill p=1 kW pf=1'],
    ['load D2 at mill p=1 pf=1', 'load D2 at mill p=1 kW pf=1'],
    ['load D2 at mill p=0,5 kW pf=1', 'load D2 at mill p=0.5 kW pf=1'],
    ['load D2 at mill p=1 kW pf=1 modle=power', 'load D2 at mill p=1 kW pf=1 model=power'],
    ['line L2 fram -> dam r=1 ohm x=1 ohm', 'line L2 farm -> dam r=1 ohm x=1 ohm'],
    ['ltc T2 dam -> farm taps=-1..1 step=1 %', 'ltc T2 farm -> dam taps=-1..1 step=1 %'],
    ['limit voltage 0.5..1.5 at mill', 'limit voltage 0.5..1.5 pu at mill'],
    ['line L2 mill -> farm r=1 ohm x=1 ohm // tie', 'line L2 mill -> farm r=1 ohm x=1 ohm loop // tie'],
    ['minimize loses', 'minimize losses'],
    ['#a note', '//a note'],
  ])('mends %s', async (typed, mended) => {
    const [fix] = await actionsOn(START + typed, 'quickfix');
    await editor.apply(fix.edit);
    expect(editor.textOf('a.feeder')).toBe(START + mended);
    await editor.expectCodes('a.feeder').toEqual([]);
  });

  it('offers each unit that may be missing', async () => {
    const fixes = await actionsOn(`${START}load D2 at mill p=1 pf=1`, 'quickfix');
    expect(fixes.map(({ title }) => title)).toEqual(['Add the unit kW', 'Add the unit W', 'Add the unit MW']);
  });

  it('offers first the unit that suits the number', async () => {
    const fixes = await actionsOn(`${START}limit voltage 95..105`, 'quickfix');
    expect(fixes.map(({ title }) => title)).toEqual(['Add the unit %', 'Add the unit pu']);
  });

  it('writes out the default limit', async () => {
    const [fix] = await actionsOn(NETWORK.trim(), 'quickfix', 0);
    await editor.apply(fix.edit);
    expect(editor.textOf('a.feeder')).toBe(`${NETWORK}limit voltage 0.95..1.05 pu at loads\n`);
  });
});

describe('turning a line into an LTC', () => {
  const TAPS = 'taps=-16..16 step=0.625 %';
  const REST = '\nload L2_near at dam p=500 kW q=200 kvar\nconductor c r=0.5 ohm/km x=1 ohm/km b=20 uS/km rating=300 A';

  it.each([
    ['line L2 farm -> dam r=500 mohm x=2Ω // old', `ltc L2 farm -> dam r=500 mohm x=2Ω ${TAPS} // old`],
    ['line L2 dam -> farm x=2 ohm r=1 ohm rating=1 MVA', `ltc L2 farm -> dam r=1 ohm x=2 ohm ${TAPS} rating=1 MVA`],
    [
      'line L2 farm -> dam r=1 ohm/km /* a */ x=2 ohm length=300 m',
      `ltc L2 farm -> dam r=0.3 ohm x=2 ohm ${TAPS} /* a */`,
    ],
    [
      'line L2 dam -> farm conductor=c length=4 km g=10 uS',
      `ltc L2 farm -> dam r=2 ohm x=4 ohm ${TAPS} rating=300 A\nshunt L2_near2 at farm p=0.5 kW q=-4 kvar\nshunt L2_far at dam p=0.5 kW q=-4 kvar`,
    ],
  ])('keeps the voltages of %s', async (line, ltc) => {
    const [action] = await actionsOn(START + line + REST, 'refactor.rewrite');
    await editor.apply(action.edit);
    expect(editor.textOf('a.feeder')).toBe(START + ltc + REST);
    await editor.expectCodes('a.feeder').toEqual([]);
    const [before, after] = [line, ltc].map((text) => runFlow(feederOf(START + text + REST)).periods[0]);
    expect(after.voltagesPu.dam).toBeCloseTo(before.voltagesPu.dam, 9);
    expect(after.demandKw).toBeCloseTo(before.demandKw, 5);
  });

  it.each(['line L2 farm -> dam r=1 x=1 ohm', 'line L2 farm -> sub r=1 ohm x=1 ohm open', 'line L2 farm'])(
    'is not offered on %s',
    async (line) => {
      expect(await actionsOn(START + line, 'refactor.rewrite')).toEqual([]);
    },
  );
});
