// The statements and their properties. The checks, the highlighting and the reference in the docs follow from this.
import {
  choice,
  flag,
  NOT_NEGATIVE,
  plain,
  POSITIVE,
  quantity,
  type PropertySpec,
  type StatementSpec,
} from './property.js';
import { UNBALANCED } from './unbalanced.js';

/** What an LTC that is added for the user gets. */
export const USUAL_TAPS = 'taps=-16..16 step=0.625 %';

const REQUIRED = { required: true } as const;
const REQUIRED_POSITIVE = { ...REQUIRED, ...POSITIVE };

const open = flag('The branch is switched out.');
const fixed = flag('It keeps its present setting.');
const rating = quantity(['current', 'apparentPower'], 'The most that it may carry.', POSITIVE);
const inverterSize = quantity('apparentPower', "The inverter's size: P² + Q² ≤ size².", REQUIRED_POSITIVE);
const inverterVars = quantity('reactivePower', 'The reactive power that it gives at present. Default 0.');

function tapChanger(required: boolean): Record<string, PropertySpec> {
  const needs = required ? [] : ['taps'];
  return {
    taps: {
      type: 'range',
      whole: true,
      required,
      needs: required ? [] : ['step'],
      description: 'The lowest and the highest tap position.',
    },
    step: quantity('share', 'The change of ratio from one tap to the next. It may be negative.', { required, needs }),
    tap: plain('The present position. Default 0.', { whole: true, needs }),
    neutral: plain('The position at which the ratio is 1. Default 0.', { whole: true, needs }),
    fixed,
  };
}

const SPECS = {
  feeder: {
    description: "The feeder's title, and how its voltages and powers are meant.",
    forms: ['feeder "TITLE"'],
    properties: {
      system: choice(
        ['balanced', 'single-phase', 'unbalanced'],
        'With `balanced`, the default, voltages are line to line and powers are three-phase totals. With `single-phase`, voltages are line to neutral. With `unbalanced`, each phase is modelled, and values are meant as with `balanced`.',
      ),
      ...UNBALANCED.feeder,
    },
  },
  source: {
    description: 'The root of a tree. A file may have several.',
    forms: ['source BUS base=… kV'],
    properties: {
      base: quantity('voltage', 'The nominal voltage.', REQUIRED_POSITIVE),
      voltage: quantity(['perUnit', 'voltage'], 'The voltage held behind the impedance. Default 1 pu.', POSITIVE),
      r: quantity('impedance', 'The resistance of the grid behind it.', NOT_NEGATIVE),
      x: quantity('impedance', 'The reactance of the grid behind it.'),
      ...UNBALANCED.source,
    },
  },
  bus: {
    description: 'More about a bus. A bus exists, without this, once a source or a branch names it.',
    forms: ['bus NAME x=… y=…'],
    properties: {
      x: plain('Where the diagram draws it, from left to right.', { needs: ['y'] }),
      y: plain('Where the diagram draws it, from bottom to top.', { needs: ['x'] }),
      base: quantity('voltage', "Behind a transformer, the nominal voltage where it is not the winding's.", POSITIVE),
    },
  },
  line: {
    description: 'A line, cable or switch. Either direction means the same.',
    forms: ['line NAME A -> B r=… ohm x=… ohm'],
    properties: {
      r: quantity(['impedance', 'impedancePerLength'], 'The resistance.', { ...NOT_NEGATIVE, or: ['conductor'] }),
      x: quantity(['impedance', 'impedancePerLength'], 'The reactance.', { or: ['conductor'] }),
      b: quantity(['admittance', 'admittancePerLength'], 'The charging susceptance, half at each end.'),
      g: quantity(['admittance', 'admittancePerLength'], 'The leakage conductance, half at each end.', NOT_NEGATIVE),
      conductor: {
        type: 'name',
        of: 'conductor',
        needs: ['length'],
        description: 'Gives `r` and `x`, and `b` and `rating` unless the line has its own.',
      },
      length: quantity('length', 'Multiplies the values that are given per length.', NOT_NEGATIVE),
      rating,
      open,
      ...UNBALANCED.line,
    },
  },
  conductor: {
    description:
      'A type of line, with its values per length. On an unbalanced feeder each may be a matrix: its lower triangle, row by row.',
    forms: ['conductor NAME r=… ohm/km x=… ohm/km'],
    properties: {
      r: quantity('impedancePerLength', 'The resistance.', { ...REQUIRED, ...NOT_NEGATIVE, orList: true }),
      x: quantity('impedancePerLength', 'The reactance.', { ...REQUIRED, orList: true }),
      b: quantity('admittancePerLength', 'The charging susceptance.', { orList: true }),
      rating,
      ...UNBALANCED.conductor,
    },
  },
  ltc: {
    description:
      "A load tap changer or regulator: the ideal ratio 1 + step × (tap − neutral) on A's voltage, then the impedance toward B.",
    forms: ['ltc NAME A -> B taps=-16..16 step=0.625 %'],
    properties: {
      r: quantity('impedance', 'The resistance. Default 0.', NOT_NEGATIVE),
      x: quantity('impedance', 'The reactance. Default 0.'),
      ...tapChanger(true),
      rating,
      open,
      ...UNBALANCED.ltc,
    },
  },
  transformer: {
    description: 'Joins two voltage levels, from nameplate data. The primary is at A. A tap changer is optional.',
    forms: ['transformer NAME A -> B size=… kVA primary=… kV secondary=… kV r=… % x=… %'],
    properties: {
      size: quantity('apparentPower', 'The rated power, on which the percentages are based.', REQUIRED_POSITIVE),
      primary: quantity('voltage', 'The rated voltage of the winding at A.', REQUIRED_POSITIVE),
      secondary: quantity('voltage', 'The rated voltage of the winding at B.', REQUIRED_POSITIVE),
      r: quantity('share', 'The resistance.', { ...NOT_NEGATIVE, or: ['copper'] }),
      copper: quantity('activePower', 'The loss in the windings at rated power.', NOT_NEGATIVE),
      x: quantity('share', 'The reactance.', { or: ['z'] }),
      z: quantity('share', 'The impedance, or short-circuit voltage.', NOT_NEGATIVE),
      iron: quantity('activePower', 'The loss in the core at rated voltage.', NOT_NEGATIVE),
      magnetizing: quantity(
        ['reactivePower', 'share'],
        'What the core draws at rated voltage. A percentage is the no-load current, iron loss included.',
        NOT_NEGATIVE,
      ),
      ...tapChanger(false),
      side: choice(['primary', 'secondary'], 'The winding whose rated voltage the taps scale. Default `primary`.', {
        needs: ['taps'],
      }),
      rating: quantity('apparentPower', 'The most that it may carry. Without it there is no limit.', POSITIVE),
      open,
      ...UNBALANCED.transformer,
    },
  },
  load: {
    description: 'Draws power. Negative means export.',
    forms: ['load NAME at BUS p=… kW q=… kvar'],
    properties: {
      p: quantity('activePower', 'The active power at 1 pu.', REQUIRED),
      q: quantity('reactivePower', 'The reactive power at 1 pu.', { or: ['pf', 'holds'] }),
      pf: plain('The power factor. Negative means leading: q then has the opposite sign of p.'),
      model: choice(['power', 'current', 'impedance'], 'What stays constant as the voltage moves. Default `power`.'),
      zip: {
        type: 'list',
        excludes: ['model'],
        description: 'The shares of constant impedance, current and power. They sum to 1.',
      },
      profile: { type: 'name', of: 'profile', description: 'Multiplies `p` and `q` in each period.' },
      ...UNBALANCED.load,
    },
  },
  shunt: {
    description: 'A fixed admittance to ground.',
    forms: ['shunt NAME at BUS p=… kW q=… kvar'],
    properties: {
      p: quantity('activePower', 'The active power that it draws at 1 pu. Default 0.'),
      q: quantity('reactivePower', 'The reactive power that it draws at 1 pu: positive for a reactor. Default 0.'),
      ...UNBALANCED.device,
    },
  },
  capacitor: {
    description: 'A bank of equal steps. It is a susceptance, so its vars go with the square of the voltage.',
    forms: ['capacitor NAME at BUS q=… kvar'],
    properties: {
      q: quantity('reactivePower', 'What it gives with all steps in, at 1 pu or at `rated`.', REQUIRED_POSITIVE),
      rated: quantity('voltage', 'The voltage at which it gives `q`.', POSITIVE),
      steps: plain('The number of steps. Default 1.', { whole: true, ...POSITIVE }),
      on: plain('The steps that are in at present. Default all.', { whole: true, ...NOT_NEGATIVE }),
      fixed,
      ...UNBALANCED.device,
    },
  },
  pv: {
    description: 'A solar plant, which can be curtailed and can give or take vars.',
    forms: ['pv NAME at BUS size=… kVA p=… kW'],
    properties: {
      size: inverterSize,
      p: quantity('activePower', 'What the sun offers where the profile is 1.', { ...REQUIRED, ...NOT_NEGATIVE }),
      profile: { type: 'name', of: 'profile', description: 'Multiplies `p` in each period. It may not be negative.' },
      output: quantity('activePower', 'The active power that it gives at present. Default all it can.', NOT_NEGATIVE),
      q: inverterVars,
      fixed,
      ...UNBALANCED.device,
    },
  },
  battery: {
    description: 'Storage. Positive is discharge. It ends the horizon no emptier than it began.',
    forms: ['battery NAME at BUS size=… kVA energy=… kWh soc=… % efficiency=… %'],
    properties: {
      size: inverterSize,
      energy: quantity('energy', 'What it holds when full.', REQUIRED_POSITIVE),
      soc: quantity('share', 'The state of charge at the start.', { ...REQUIRED, bound: 'fraction' }),
      efficiency: quantity('share', 'The efficiency one way.', { ...REQUIRED, bound: 'positive fraction' }),
      output: quantity('activePower', 'The active power that it gives at present. Default 0.'),
      q: inverterVars,
      fixed,
      ...UNBALANCED.device,
    },
  },
  profile: {
    description: 'Multipliers, one for each period.',
    forms: ['profile NAME = [0.5, 1, …]', 'profile NAME from "FILE" column="HEADER"'],
    properties: {
      column: {
        type: 'name',
        of: 'column',
        description: "The header of the file's column. Not needed where only one column holds numbers.",
      },
    },
  },
  horizon: {
    description: 'The periods of the study. Without it there is one period of 1 h.',
    forms: ['horizon periods=24 step=1 h'],
    properties: {
      periods: plain('The number of periods.', { whole: true, ...REQUIRED_POSITIVE }),
      step: quantity('time', 'The length of each. Default 1 h.', POSITIVE),
      loads: { type: 'name', of: 'profile', description: 'The profile of every load that names none.' },
    },
  },
  limit: {
    description:
      'A band for voltages, or the tap steps that each tap changer may make over the horizon. `at` and `on` are optional.',
    forms: ['limit voltage LOW..HIGH pu at BUS, BUS', 'limit moves N on LTC, LTC'],
    properties: {},
  },
  minimize: {
    description: 'The objective, a weighted sum. Without it the losses are minimised.',
    forms: ['minimize losses + 0.2 * moves'],
    properties: {},
  },
  include: {
    description: "Reads another file's statements as if they stood here.",
    forms: ['include "FILE"'],
    properties: {},
  },
} satisfies Record<string, StatementSpec>;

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
