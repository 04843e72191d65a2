import { describe, expect, test } from 'vitest';
import { check, flow, solve } from '../../server/src/index.js';

const LINE = `source 1 base=12.47 kV
line L 1 -> 2 r=1 ohm x=1 ohm
load D at 2 p=900 kW pf=1
limit voltage 0.95..1.05 pu
`;
const UNBALANCED = `feeder system=unbalanced\n${LINE}`;
const messagesOf = ({ diagnostics }: { diagnostics: { message: string }[] }) => diagnostics.map((d) => d.message);

describe.each([LINE, UNBALANCED])('a dispatch that the devices cannot give', (network) => {
  const text = `${network}horizon periods=2
battery B at 2 size=500 kVA energy=1000 kWh soc=50 % efficiency=100 %
minimize losses + 0 * curtailment
pv P at 2 size=100 kVA p=80 kW profile=sun
profile sun = [1, 0.5]`;

  test.each([
    ['B', 300, 0, ['B runs empty in period 2.']],
    ['B', -300, 0, ['B overfills in period 2.']],
    ['B', 100, 0, ['B ends with 300 kWh, but may not end emptier than the 500 kWh that it began with.']],
    ['B', -250, 0, []],
    ['P', 90, 120, ['P carries 150 kVA in period 1, over its size of 100 kVA.']],
    ['P', 60, 80, ['P gives 60 kW in period 2, but the sun allows from 0 to 40 kW.']],
  ])('%s at %d kW and %d kvar', async (name, pKw, qKvar, messages) => {
    expect(messagesOf(await flow({ text }, { settings: { dispatch: { [name]: { pKw, qKvar } } } }))).toEqual(messages);
  });

  test('at present does not count as meeting the limits', async () => {
    const { present } = await solve({ text: text.replace('efficiency=100 %', 'efficiency=100 % output=100 kW') });
    expect(present?.meetsLimits).toBe(false);
  });

  test("is never a solve's answer", async () => {
    const { periods } = await solve({ text });
    expect(messagesOf(await flow({ text }, { settings: periods }))).toEqual([]);
  });
});

test.each([{ dispatch: { B: null } }, { taps: { T: '3' } }])('%j is a mistake in the call', async (settings) => {
  await expect(flow({ text: LINE }, { settings } as never)).rejects.toThrow(/^The option "settings" must be/);
});

test('a voltage that is far too high is not called an overload', async () => {
  const text = `${LINE}transformer T 2 -> 3 size=1 MVA primary=6.235 kV secondary=1 kV r=1 % x=5 %`;
  const messages = messagesOf(await check({ text })).join('\n');
  expect(messages).toContain('even without the loads. Bus 3 is then at 2.000 pu');
  expect(messages).not.toContain('overloaded');
});

test('a limit that is not met names the phase in words', async () => {
  const text = UNBALANCED.replace('p=900 kW', 'phases=b p=3000 kW');
  expect(messagesOf(await check({ text }))[0]).toContain('leaves bus 2 phase b at');
});

test('an unbalanced feeder with nothing to set takes no iterations', async () => {
  expect(await solve({ text: UNBALANCED })).toMatchObject({ status: 'optimal', iterations: [] });
});

test('what lies behind a refused branch is not called an island', async () => {
  const text = `New Circuit.c bus1=a basekv=12.47
New AutoTrans.t buses=[a b]
New Line.l bus1=b bus2=c
New Load.d bus1=c kW=10`;
  const codes = (await check({ text, path: 'master.dss' })).diagnostics.map(({ code }) => code);
  expect(codes).toContain('import-unsupported');
  expect(codes).not.toContain('island');
});
