// The properties that only an unbalanced feeder has, by statement.
import { choice, flag, NOT_NEGATIVE, POSITIVE, quantity, type PropertySpec } from './property.js';

type Properties = Record<string, PropertySpec>;

export const DEFAULT_HERTZ = 60;

const PRIMARIES = ['wye', 'delta', 'ungrounded'];
const WINDING_PAIRS = PRIMARIES.flatMap((primary) => [...PRIMARIES, 'center-tap'].map((to) => `${primary}-${to}`));
const OWN = { excludes: ['conductor'] };

function unbalanced(properties: Properties): Properties {
  return Object.fromEntries(Object.entries(properties).map(([key, spec]) => [key, { ...spec, unbalanced: true }]));
}

function phases(description: string): PropertySpec {
  return { type: 'phases', description };
}

const device = {
  phases: phases('The phases among which its power is shared equally. Default all that its bus has.'),
  connection: choice(['wye', 'delta'], 'From each phase to ground, the default, or between the phases.'),
};

export const UNBALANCED = {
  feeder: unbalanced({
    frequency: quantity('frequency', `Turns a conductor's \`c\` into \`b\`. Default ${DEFAULT_HERTZ} Hz.`, POSITIVE),
  }),
  source: unbalanced({
    phases: phases('The phases that it supplies. Default `abc`.'),
    r0: quantity('impedance', 'The zero-sequence resistance. Default `r`.', NOT_NEGATIVE),
    x0: quantity('impedance', 'The zero-sequence reactance. Default `x`.'),
  }),
  line: unbalanced({
    phases: phases("Its phases, in the order of the rows of its conductor's matrices. Default `abc`."),
    to: phases('Its phases at B, where they are not those at A.'),
    r0: quantity(['impedance', 'impedancePerLength'], 'The zero-sequence resistance. Default `r`.', {
      ...NOT_NEGATIVE,
      ...OWN,
    }),
    x0: quantity(['impedance', 'impedancePerLength'], 'The zero-sequence reactance. Default `x`.', OWN),
    b0: quantity(['admittance', 'admittancePerLength'], 'The zero-sequence charging. Default `b`.', { needs: ['b'] }),
  }),
  conductor: unbalanced({
    c: quantity('capacitancePerLength', 'The capacitance, as a number or a matrix.', { orList: true, excludes: ['b'] }),
    r0: quantity('impedancePerLength', 'The zero-sequence resistance. Default `r`.', NOT_NEGATIVE),
    x0: quantity('impedancePerLength', 'The zero-sequence reactance. Default `x`.'),
    b0: quantity('admittancePerLength', 'The zero-sequence charging. Default `b`.', { needs: ['b'] }),
    c0: quantity('capacitancePerLength', 'The zero-sequence capacitance. Default `c`.', { needs: ['c'] }),
  }),
  ltc: unbalanced({
    phases: phases('The phases that its one tap moves. Default `abc`.'),
    connection: choice(
      ['wye', 'delta'],
      'A `delta` unit regulates between two phases, and the second passes straight through. Default `wye`.',
    ),
  }),
  transformer: unbalanced({
    phases: phases(
      'The phases at A. Default `abc`. A unit with one coil a side is rated by the voltage across its coils.',
    ),
    to: phases('The phases at B. Default those at A, or `ab` for a center tap.'),
    connection: choice(WINDING_PAIRS, 'The primary, then the secondary. `wye` is grounded. Default `wye-wye`.'),
    leads: flag('Between wye and delta, the lower voltage leads the higher by 30°. By default it lags.'),
    rn1: quantity('impedance', "The resistance from the primary's neutral to ground.", NOT_NEGATIVE),
    xn1: quantity('impedance', "The reactance from the primary's neutral to ground."),
    rn2: quantity('impedance', "The resistance from the secondary's neutral to ground.", NOT_NEGATIVE),
    xn2: quantity('impedance', "The reactance from the secondary's neutral to ground."),
    core: choice(
      ['middle', 'secondary'],
      'Where the core draws: in the middle of the impedance, the default, or across the secondary.',
    ),
    rleg: quantity(
      'share',
      'The resistance with one leg of a center tap loaded, or a list for the two. Default 1.5 × `r`.',
      { ...NOT_NEGATIVE, orList: true },
    ),
    xleg: quantity(
      'share',
      'The reactance with one leg of a center tap loaded, or a list for the two. Default 1.2 × `x`.',
      { orList: true },
    ),
  }),
  device: unbalanced(device),
  load: unbalanced({
    ...device,
    rated: quantity(
      'voltage',
      "The voltage that is 1 pu to it: across it if it has one leg, or else line to line. Default its bus's base.",
      POSITIVE,
    ),
    zipq: { type: 'list', description: 'The shares for `q`, where they are not those for `p`.' },
    exponents: {
      type: 'list',
      excludes: ['model', 'zip', 'zipq'],
      description: 'The two powers of the voltage with which `p` and `q` go.',
    },
    band: {
      type: 'range',
      dimensions: ['perUnit'],
      ...NOT_NEGATIVE,
      description: 'The voltages within which its model holds. Outside them it turns into an impedance.',
    },
    floor: quantity('perUnit', 'Below this it is its rated impedance. Default 0.5 pu.', {
      ...NOT_NEGATIVE,
      needs: ['band'],
    }),
    holds: quantity('perUnit', 'For a generator: the voltage, per unit of `rated`, that its vars hold.', {
      ...POSITIVE,
      needs: ['vars'],
      excludes: ['pf', 'model', 'zip', 'zipq', 'exponents', 'band'],
    }),
    vars: {
      type: 'range',
      dimensions: ['reactivePower'],
      needs: ['holds'],
      description: 'The least and the most that it may draw to hold that voltage. A supply is negative.',
    },
  }),
};
