import { givenWith, group } from '../schema/field.js';
import { defineKind } from '../schema/kind.js';
import type { Statement } from '../schema/statement.js';
import { nameOf, NOT_NEGATIVE, numberSpec, POSITIVE, quantity, range, REQUIRED, UNBALANCED } from '../schema/values.js';
import { figure, quote } from '../schema/wording.js';
import { listWord, numberWord, type Word } from '../schema/words.js';
import { checkDraw, DEVICE_FIELDS, type Device } from './parts/device.js';

/** The shares of constant impedance, current and power. They sum to 1. */
export type Zip = [impedance: number, current: number, power: number];

export interface Load extends Device {
  pKw: number;
  qKvar: number;
  zip: Zip;
  /** In place of `zip`: P and Q go with these powers of the voltage. At the edges of `band` they jump to rated power. */
  exponents?: [p: number, q: number];
  /** The shares for the reactive power, where they are not `zip`. */
  zipQ?: Zip;
  /**
   * The voltage that is 1 pu to the load; by default its bus's base. It is across the load where that has one leg, and
   * otherwise line to line. A capacitor's `ratedKv` is meant in the same way.
   */
  ratedKv?: number;
  /** Without it, the load keeps its model at every voltage. */
  band?: LoadBand;
  /** Makes it a generator of constant kW, whose vars are not `qKvar` but those that hold its voltage. */
  holds?: HeldVoltage;
  profile?: string;
}

/**
 * Above `highPu` the load is the impedance that it has there. Below `floorPu` it is its rated impedance. From `floorPu`
 * to `lowPu` its current is linear in the voltage. These are OpenDSS's vmaxpu, vlowpu and vminpu.
 */
export interface LoadBand {
  lowPu: number;
  highPu: number;
  /** Default `DEFAULT_FLOOR_PU`. With 0, the load is one impedance all the way below `lowPu`. */
  floorPu?: number;
}

/** The mean voltage across the legs, per unit of the rated one, is held as nearly as the range of vars drawn allows. */
export interface HeldVoltage {
  voltagePu: number;
  lowKvar: number;
  highKvar: number;
}

export const DEFAULT_FLOOR_PU = 0.5;

const MODELS: Record<string, Zip> = { power: [0, 0, 1], current: [0, 1, 0], impedance: [1, 0, 0] };
const MODEL_OF_SHARE = ['impedance', 'current', 'power'];
/** Lets thirds be written as 0.333333. */
const ZIP_TOLERANCE = 1e-5;

const BAND = group<LoadBand>({
  fields: {
    ...range(
      'band',
      ['lowPu', 'highPu'],
      'The voltages within which its model holds. Outside them it turns into an impedance.',
      { dimension: 'perUnit', ...NOT_NEGATIVE, ...UNBALANCED },
    ),
    floorPu: quantity('floor', 'perUnit', 'Below this it is its rated impedance.', {
      ...NOT_NEGATIVE,
      ...UNBALANCED,
      needs: ['band'],
      assumed: DEFAULT_FLOOR_PU,
    }),
  },
  check({ highPu }, statement) {
    if (highPu === 0) statement.report('value-out-of-range', 'band', 'The top of the band must be greater than 0.');
  },
});

const HELD_VOLTAGE = group<HeldVoltage>({
  fields: {
    voltagePu: quantity('holds', 'perUnit', 'For a generator: the voltage, per unit of `rated`, that its vars hold.', {
      ...POSITIVE,
      ...UNBALANCED,
      needs: ['vars'],
      excludes: ['pf', 'model', 'zip', 'zipq', 'exponents', 'band'],
      otherwise: () => NaN,
    }),
    ...range(
      'vars',
      ['lowKvar', 'highKvar'],
      'The least and the most that it may draw to hold that voltage. A supply is negative.',
      { dimension: 'reactivePower', ...UNBALANCED, needs: ['holds'] },
    ),
  },
});

export const LOAD = defineKind<Load, 'device'>({
  shape: 'device',
  description: 'Draws power. Negative means export.',
  forms: ['load NAME at BUS p=… kW q=… kvar'],
  snippets: {
    Load: { prefix: 'load', description: 'A load', body: 'load ${1:D1} at ${2:2} p=${3:100} kW q=${4:30} kvar' },
    'ZIP load': {
      prefix: 'load-zip',
      description: 'A load that depends on the voltage',
      body: 'load ${1:D1} at ${2:2} p=${3:100} kW pf=${4:0.95} zip=[${5:0.4}, ${6:0.3}, ${7:0.3}]',
    },
  },
  fields: {
    ...DEVICE_FIELDS,
    pKw: quantity('p', 'activePower', 'The active power at 1 pu.', REQUIRED),
    qKvar: {
      properties: {
        q: numberSpec(['reactivePower'], 'The reactive power at 1 pu.', { or: ['pf', 'holds'] }),
        pf: numberSpec(undefined, 'The power factor. Negative means leading: q then has the opposite sign of p.'),
      },
      read: (statement, { pKw }) =>
        statement.has('holds') ? 0 : (statement.optional('q') ?? varsAtPowerFactor(pKw, statement)),
      write: (qKvar, { holds }) => !holds && numberWord('q', qKvar, 'kvar'),
    },
    zip: {
      properties: {
        model: {
          type: 'choice',
          choices: Object.keys(MODELS),
          description: 'What stays constant as the voltage moves. Default `power`.',
        },
        zip: {
          type: 'list',
          excludes: ['model'],
          description: 'The shares of constant impedance, current and power. They sum to 1.',
        },
      },
      read: (statement) => readZip(statement, 'zip') ?? [...MODELS[statement.text('model') ?? 'power']],
      write: zipWord,
    },
    exponents: {
      properties: {
        exponents: {
          type: 'list',
          ...UNBALANCED,
          excludes: ['model', 'zip', 'zipq'],
          description: 'The two powers of the voltage with which `p` and `q` go.',
        },
      },
      read: readExponents,
      write: (exponents) => listWord('exponents', exponents),
    },
    zipQ: {
      properties: {
        zipq: { type: 'list', ...UNBALANCED, description: 'The shares for `q`, where they are not those for `p`.' },
      },
      read: (statement) => readZip(statement, 'zipq'),
      write: (zipQ, { exponents }) => !exponents && listWord('zipq', zipQ),
    },
    ratedKv: quantity(
      'rated',
      'voltage',
      "The voltage that is 1 pu to it: across it if it has one leg, or else line to line. Default its bus's base.",
      { ...POSITIVE, ...UNBALANCED },
    ),
    band: givenWith('band', BAND),
    holds: givenWith('holds', HELD_VOLTAGE),
    profile: {
      ...nameOf('profile', 'profile', 'Multiplies `p` and `q` in each period.'),
      read: (statement) => statement.text('profile') ?? statement.surroundings.loadProfile,
    },
  },
  listed: ['rated', 'zipq', 'exponents'],
  checkMagnitudes: checkDraw,
});

function varsAtPowerFactor(pKw: number, statement: Statement): number {
  const pf = statement.number('pf');
  if (pf === 0 || Math.abs(pf) > 1) {
    statement.report('value-out-of-range', 'pf', 'A power factor is from -1 to 1, and not 0. Negative means leading.');
    return NaN;
  }
  return (pKw * Math.sqrt(1 - pf ** 2)) / pf + 0;
}

function readExponents(statement: Statement): Load['exponents'] {
  const powers = statement.list('exponents');
  if (!powers) return undefined;
  if (powers.length !== 2)
    statement.report('value-invalid', 'exponents', "'exponents' takes two numbers: for p and for q.");
  return [powers[0], powers[1]];
}

function readZip(statement: Statement, key: 'zip' | 'zipq'): Zip | undefined {
  const shares = statement.list(key);
  if (!shares) return undefined;
  const [impedance, current, power] = shares;
  const sum = impedance + current + power;
  if (shares.length !== 3) {
    statement.report('value-invalid', key, `${quote(key)} takes three shares: constant impedance, current and power.`);
  } else if (Math.abs(sum - 1) > ZIP_TOLERANCE) {
    statement.report('zip-sum', key, `The shares sum to ${figure(sum)}, but must sum to 1.`);
  }
  const scale = Math.abs(sum - 1) > 1e-12 ? sum : 1;
  return [impedance / scale, current / scale, power / scale];
}

function zipWord(zip: Zip): Word {
  if (zip.filter(Boolean).length !== 1) return listWord('zip', zip);
  const model = MODEL_OF_SHARE[zip.findIndex(Boolean)];
  return model !== 'power' && `model=${model}`;
}
