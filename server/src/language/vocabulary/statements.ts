// Every statement by its keyword: those of the network and of the study, from their lists, and those of a file itself.
import { DEFAULT_HERTZ } from '../../network/devices/conductor.js';
import { ELEMENT_KEYWORDS, KINDS, type ElementKeyword } from '../../network/devices/list.js';
import { SYSTEMS } from '../../network/phases.js';
import type { PropertySpec, StatementSpec } from '../../network/schema/property.js';
import { choice, POSITIVE, quantity, UNBALANCED } from '../../network/schema/values.js';
import { STUDY_STATEMENTS } from '../../network/study/list.js';
import { INCLUDE } from './include.js';

/** What an LTC that is added for the user gets. */
export const USUAL_TAPS = 'taps=-16..16 step=0.625 %';

const HEADER: StatementSpec = {
  description: "The feeder's title, and how its voltages and powers are meant.",
  forms: ['feeder "TITLE"'],
  snippets: {
    Study: {
      prefix: 'feeder',
      description: 'A whole study: a source, a regulator, a line and a load',
      body: [
        'feeder "${1:Title}"',
        '',
        'source ${2:1} base=${3:12.47} kV',
        '',
        'ltc  T1 $2 -> 2 taps=-16..16 step=0.625 %',
        'line L1 2 -> 3 r=${4:1.0} ohm x=${5:2.0} ohm',
        '',
        'load D3 at 3 p=${6:1000} kW q=${7:300} kvar',
        '',
        'limit voltage 0.95..1.05 pu',
        'minimize losses',
      ],
    },
  },
  properties: {
    ...choice(
      'system',
      SYSTEMS,
      'With `balanced`, the default, voltages are line to line and powers are three-phase totals. With `single-phase`, voltages are line to neutral. With `unbalanced`, each phase is modelled, and values are meant as with `balanced`.',
    ).properties,
    ...quantity('frequency', 'frequency', "Turns a conductor's `c` into `b`.", {
      ...POSITIVE,
      ...UNBALANCED,
      default: DEFAULT_HERTZ,
    }).properties,
  },
};

const ELEMENTS = Object.fromEntries<StatementSpec>(ELEMENT_KEYWORDS.map((keyword) => [keyword, KINDS[keyword].kind]));
const SPECS = {
  feeder: HEADER,
  ...(ELEMENTS as Record<ElementKeyword, StatementSpec>),
  ...STUDY_STATEMENTS,
  include: INCLUDE,
};

export type Keyword = keyof typeof SPECS;
export const STATEMENTS: Readonly<Record<Keyword, StatementSpec>> = SPECS;
export const KEYWORDS = Object.keys(SPECS) as Keyword[];

export function isKeyword(word: string): word is Keyword {
  return Object.hasOwn(SPECS, word);
}

/** The property that has this word among its choices. */
export function keyOfChoice(keyword: Keyword, word: string): string | undefined {
  const specs = Object.entries(STATEMENTS[keyword].properties);
  return specs.find(([, spec]) => spec.type === 'choice' && spec.choices.includes(word))?.[0];
}

export function propertySpec(keyword: Keyword, key: string): PropertySpec | undefined {
  const { properties } = STATEMENTS[keyword];
  return Object.hasOwn(properties, key) ? properties[key] : undefined;
}
