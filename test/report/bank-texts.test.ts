import { expect, test } from 'vitest';
import { bankTexts } from '../../client/webview/diagram/bank-texts.js';

test('a bank is labelled with names and taps, or else with its taps alone', () => {
  expect(bankTexts(['Ra', 'Rb'], { Ra: 3, Rb: -2 })).toEqual(['Ra: +3\nRb: −2', '+3 −2', '+3\n−2']);
});

test('a branch without a tap has only its name', () => {
  expect(bankTexts(['__proto__'], {})).toEqual(['__proto__']);
});
