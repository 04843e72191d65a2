import { expect, test } from 'vitest';
import { bankTexts, deviceTexts } from '../../client/webview/diagram/texts.js';
import { networkOf } from '../../client/webview/model/topology.js';
import { feederOf } from './support.js';

test('a bank is labelled with names and taps, or else with its taps alone', () => {
  expect(bankTexts(['Ra', 'Rb'], { Ra: 3, Rb: -2 })).toEqual(['Ra: +3\nRb: −2', '+3 −2', '+3\n−2']);
});

test('a branch without a tap has only its name', () => {
  expect(bankTexts(['__proto__'], {})).toEqual(['__proto__']);
});

test("a capacitor's label gives the position that is shown, or else the one in the text", () => {
  const text = 'source s base=1 kV\ncapacitor toString at s q=9 kvar on=0\ncapacitor C at s q=9 kvar steps=3 on=1';
  const { devices } = networkOf(feederOf(text));
  expect(devices.map((device) => deviceTexts(device, { C: 2 }))).toEqual([
    ['toString: off', 'off'],
    ['C: 2 of 3', '2 of 3'],
  ]);
});
