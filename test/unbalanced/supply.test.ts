import { expect, test } from 'vitest';
import { busOf, MAX_GROUP, traceSupply } from '../../server/src/network/supply.js';
import { BASE_KV, line, load, ltc, transformer, unbalanced } from './parts.js';

const DELTA = { connection: 'delta' };
const unit = (phases, toPhases) => transformer('0', '1', 'wye delta', { phases, toPhases, primaryKv: 1 });
const problemsOf = (parts) =>
  traceSupply(unbalanced(parts)).problems.map(({ kind, element, phases }) => [kind, element.name, phases]);

test.each([
  ['single-phase regulators', [ltc('0', '1', 'a', 0), ltc('0', '1', 'b', 0), ltc('1', '0', 'c', 0)]],
  ['an open delta', [ltc('0', '1', 'ab', 0, DELTA), ltc('0', '1', 'cb', 0, DELTA)]],
  ['an open wye–open delta', [unit('a', 'ab'), unit('b', 'bc')]],
  ['a closed delta of three units', [unit('a', 'ab'), unit('b', 'bc'), unit('c', 'ca')]],
  ['phases that part and meet again', [line('0', '1', 'a'), line('0', '2', 'bc'), line('2', '1', 'bc')]],
])('%s are no loop, and supply all three phases', (_, branches) => {
  const supply = traceSupply(unbalanced({ branches }));
  expect(supply.problems).toEqual([]);
  expect(busOf(supply, '1').phases).toBe('abc');
});

test('a phase that is supplied twice is a loop', () => {
  expect(problemsOf({ branches: [line('0', '1', 'ab'), line('0', '1', 'bc')] })).toEqual([['loop', 'L0-1bc', 'b']]);
  expect(problemsOf({ branches: [line('0', '1'), line('0', '2'), line('1', '2', 'c')] })).toEqual([
    ['loop', 'L1-2c', 'c'],
  ]);
  expect(problemsOf({ branches: [unit('a', 'ab'), unit('b', 'ba')] })).toEqual([['loop', 'T1ba', 'ab']]);
  expect(problemsOf({ branches: [ltc('0', '1', 'ab', 0, DELTA), ltc('0', '1', 'bc', 0, DELTA)] })).toMatchObject([
    ['loop', 'Rbc', 'c'],
  ]);
  expect(problemsOf({ branches: [line('0', '1'), line('0', '1', 'a', { open: true })] })).toEqual([]);
});

test('two sources may not meet, even on different phases', () => {
  const sources = ['0', '9'].map((bus) => ({ bus, baseKv: 1, voltagePu: 1 }));
  expect(problemsOf({ sources, branches: [line('0', '1', 'a'), line('9', '1', 'b')] })).toEqual([
    ['loop', 'L9-1b', 'b'],
  ]);
});

test('a phase that is used but not supplied is named', () => {
  const branches = [line('0', '1', 'ac'), line('2', '1')];
  const loads = [load('2', 'bc', 1), load('2', undefined, 1), load('2', 'a', 1, DELTA), load('7', 'a', 1)];
  expect(problemsOf({ branches, loads })).toEqual([
    ['unsupplied', 'L2-1', 'b'],
    ['unsupplied', 'D2bc', 'b'],
    ['misconnected', 'D2a', undefined],
    ['unreached', 'D7a', undefined],
  ]);
  expect(problemsOf({ branches: [unit('a')] })).toEqual([['misconnected', 'T1', undefined]]);
});

test('phases may run apart only so far', () => {
  const detour = Array.from({ length: MAX_GROUP + 1 }, (_, i) => line(`${i}`, `${i + 1}`, 'a'));
  expect(problemsOf({ branches: [...detour, line('0', `${MAX_GROUP + 1}`, 'b')] })[0][0]).toBe('long-split');
});

test('a base is √3 times the voltage to neutral, and a regulator keeps the one that feeds it', () => {
  const single = { phases: 'b', primaryKv: 1 };
  const branches = [
    transformer('0', '1', 'wye center-tap', { ...single, secondaryKv: 0.24 }),
    transformer('0', '2', 'wye wye', { ...single, secondaryKv: 0.23 }),
    transformer('0', '3', 'wye wye', { ...single, primaryKv: 1.01, secondaryKv: 1.01 }),
    transformer('0', '4', 'wye delta'),
  ];
  expect(traceSupply(unbalanced({ branches })).buses.slice(1)).toMatchObject([
    { phases: 'ab', split: true, baseKv: expect.closeTo(0.12 * Math.sqrt(3), 12) },
    { phases: 'b', baseKv: expect.closeTo(0.23 * Math.sqrt(3), 12) },
    { phases: 'b', baseKv: BASE_KV },
    { phases: 'abc', baseKv: 0.4, ungrounded: 4 },
  ]);
});
