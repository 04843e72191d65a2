// Made from the list of kinds, so a new property is tested without a word here.
import { describe, expect, it } from 'vitest';
import { writeFeeder } from '../../server/src/language/write-feeder.js';
import { ELEMENT_KEYWORDS, KINDS, type ElementKeyword } from '../../server/src/network/devices/list.js';
import type { Feeder } from '../../server/src/network/feeder.js';
import type { PropertySpec } from '../../server/src/network/schema/property.js';
import { symbolsOf } from '../../server/src/network/schema/units.js';
import { feederOf, readWith } from './support.js';

const AROUND = `source 0 base=2 kV
line L 0 -> 1 r=1 ohm x=1 ohm
conductor A r=1 ohm/km x=2 ohm/km b=3 uS/km rating=100 A
profile A = [0.5]
ltc A 1 -> A taps=-2..2 step=1 %
capacitor C at 1 q=10 kvar
pv P at 1 size=10 kVA p=5 kW
limit voltage 0.9..1.1 pu`;
const FILES = { 'table.csv': 'A\n0.7' };
const HEADS = { declaration: 'X', branch: 'X 1 -> 2', device: 'X at 1', control: 'A' };
const OWN_HEADS: Record<string, string> = {
  profile: 'X from "table.csv"',
  capcontrol: 'C',
  invcontrol: 'P',
};

/** Ways to give a property. */
function waysOf(key: string, spec: PropertySpec, amounts = ['2', '3', '0.7']): string[] {
  const given = (values: readonly string[]) => values.map((value) => `${key}=${value}`);
  switch (spec.type) {
    case 'flag':
      return [key];
    case 'choice':
      return given(spec.choices);
    case 'name':
      return given(['A']);
    case 'phases':
      return given(['a', 'cb', 'b', 'bca']);
    case 'list':
      return given(['[0.2, 0.3, 0.5]', '[0.8, 3]']);
    default: {
      const numbers = spec.type === 'range' ? ['0..2', '-2..3', '1..2'] : spec.whole ? ['2', '3', '0'] : amounts;
      const lists = spec.orList ? ['[2, 3]', '[3, 1 4, 0.5 1.5 5]'] : [];
      const units = spec.dimensions?.map((dimension) => ` ${symbolsOf(dimension)[0]}`) ?? [''];
      return given(units.flatMap((unit) => [...numbers, ...lists].map((value) => value + unit)));
    }
  }
}

/** Its amount is none of those on trial, since `r0` is not written where it equals `r`. */
function usualWay(key: string, spec: PropertySpec): string {
  return waysOf(key, spec, ['1.5'])[0];
}

/** A feeder with one element that has these properties, and those that it cannot do without. */
function feederWith(system: string, keyword: ElementKeyword, words: string[]): Feeder | undefined {
  const { shape, properties } = KINDS[keyword].kind;
  const stated = new Map(words.map((word) => [word.split('=')[0], word]));
  const add = (key: string) => stated.has(key) || stated.set(key, usualWay(key, properties[key]));
  for (const [key, { required, or }] of Object.entries(properties)) {
    if (required || (or && !or.some((other) => stated.has(other)))) add(key);
  }
  for (const key of stated.keys()) properties[key].needs?.forEach(add);
  const head = OWN_HEADS[keyword] ?? HEADS[shape];
  const text = `feeder "T" system=${system}\n${AROUND}\n${keyword} ${head} ${[...stated.values()].join(' ')}`;
  return readWith(text, FILES).feeder;
}

/** Without places, and to fewer digits than the writer keeps. */
function data(feeder: Feeder | undefined): string | undefined {
  const plain = (key: string, value: unknown) =>
    key === 'place' ? undefined : typeof value === 'number' ? Number(value.toPrecision(6)) : value;
  return JSON.stringify(feeder, plain);
}

/** Some properties make sense only beside others, as `rleg` does on a center tap. */
function companionsOf(system: string, keyword: ElementKeyword, key: string): string[][] {
  const others = Object.entries(KINDS[keyword].kind.properties).filter(
    ([other, spec]) => other !== key && (system === 'unbalanced' || !spec.unbalanced),
  );
  const choices = others.flatMap(([other, spec]) => (spec.type === 'choice' ? waysOf(other, spec) : []));
  const singles = others.flatMap(([other, spec]) =>
    spec.type === 'phases' ? waysOf(other, spec) : usualWay(other, spec),
  );
  const onOnePhase = singles.includes('phases=a') ? choices.map((choice) => [choice, 'phases=a']) : [];
  return [[], ...[...singles, ...choices].map((word) => [word]), ...onOnePhase];
}

describe.each(['balanced', 'unbalanced'])('on a feeder that is %s', (system) => {
  const cases = ELEMENT_KEYWORDS.flatMap((keyword) =>
    Object.entries(KINDS[keyword].kind.properties).map(([key, spec]) => ({ keyword, key, spec })),
  ).filter(({ keyword, spec }) => system === 'unbalanced' || !(spec.unbalanced || keyword === 'conductor'));

  it.each(cases)('the $key of a $keyword is read, written and read again', ({ keyword, key, spec }) => {
    const ways = waysOf(key, spec);
    const hasEffect = (words: string[], feeder: Feeder) => {
      const without = feederWith(system, keyword, words);
      // A table's only column is read whether or not it is named.
      return key === 'column' || !without || writeFeeder(feeder) !== writeFeeder(without);
    };
    const beside = companionsOf(system, keyword, key).find((words) =>
      ways.some((way) => {
        const feeder = feederWith(system, keyword, [way, ...words]);
        return feeder && hasEffect(words, feeder);
      }),
    );
    if (!beside) return expect.fail(`No value of '${key}' is accepted and changes what is written.`);

    const kept: string[] = [];
    const dropped: string[] = [];
    for (const way of ways) {
      const feeder = feederWith(system, keyword, [way, ...beside]);
      if (!feeder) continue;
      const copy = data(feederOf(writeFeeder(feeder)));
      if (copy === data(feeder)) kept.push(way);
      else if (spec.type === 'choice' && copy === data(feederWith(system, keyword, beside))) dropped.push(way);
      else expect(copy, way).toBe(data(feeder));
    }
    expect(kept).not.toEqual([]);
    // The writer leaves out the choice that is the default.
    expect(dropped.length, dropped.join(' ')).toBeLessThan(2);
  });
});

it('writes the statements of a study so that they read the same', () => {
  const feeder = feederOf(`${AROUND.replace('[0.5]', '[0.5, 1]')}
    ltc "T 1" 1 -> 2 taps=-2..2 step=1 %
    horizon periods=2 step=15 min
    limit voltage 0.95..1.05 pu at loads
    limit voltage 0.97..1.03 pu at 1, 2
    limit moves 4
    limit moves 2 on "T 1"
    minimize demand + 0.2 * moves`);
  expect(data(feederOf(writeFeeder(feeder)))).toBe(data(feeder));
});
