import { orderOf, positiveSequenceOf, type PhaseMatrix, type Phases } from '../phases.js';
import type { Field } from '../schema/field.js';
import { defineKind } from '../schema/kind.js';
import type { Statement } from '../schema/statement.js';
import type { DimensionName } from '../schema/units.js';
import { flag, nameOf, NOT_NEGATIVE, phases, quantity, UNBALANCED } from '../schema/values.js';
import { figure, quote } from '../schema/wording.js';
import type { Conductor } from './conductor.js';
import { checkImpedance, LOOP, OPEN, type BranchEnds } from './parts/branch.js';
import { lineValues } from './parts/line-values.js';
import { phaseCount } from './parts/matrix.js';
import { RATING, ratingWord } from './parts/rating.js';

export interface Line extends BranchEnds {
  kind: 'line';
  /** Its phases at `to`, where they are not those at `from`. */
  toPhases?: Phases;
  /** It has a neutral wire, which is the last row of its matrices. */
  neutral?: boolean;
  /** These and `bSiemens` are positive-sequence values. */
  rOhm: number;
  xOhm: number;
  /** The whole line's charging and leakage; half stands at each end. */
  bSiemens?: number;
  gSiemens?: number;
  /** The whole line's zero-sequence values. Each defaults to the positive-sequence value. */
  r0Ohm?: number;
  x0Ohm?: number;
  b0Siemens?: number;
  /**
   * On an unbalanced feeder, names one of its `conductors`, and needs `lengthKm`. The power flow then ignores `rOhm` and
   * `xOhm`, which hold its positive-sequence values for display. The line's own `bSiemens`, if any, replaces the
   * conductor's charging.
   */
  conductor?: string;
  lengthKm?: number;
}

interface PerLength {
  alsoIn: [DimensionName, (value: number, statement: Statement) => number];
  write: () => false;
}

/** Such values are written with the length, which decides their units. */
function orPerLength(dimension: DimensionName): PerLength {
  return { alsoIn: [dimension, (value, statement) => value * statement.number('length')], write: () => false };
}

const IMPEDANCE = orPerLength('impedancePerLength');
const ADMITTANCE = orPerLength('admittancePerLength');
const OWN = { ...IMPEDANCE, or: ['conductor'] };
const OWN_ZERO_SEQUENCE = { ...IMPEDANCE, ...UNBALANCED, excludes: ['conductor'] };

export const LINE = defineKind<Line, 'branch'>({
  shape: 'branch',
  description: 'A line, cable or switch. Either direction means the same.',
  forms: ['line NAME A -> B r=… ohm x=… ohm'],
  otherNames: ['branch', 'cable', 'switch'],
  snippets: {
    Line: {
      prefix: 'line',
      description: 'A line by its impedance',
      body: 'line ${1:L1} ${2:1} -> ${3:2} r=${4:0.5} ohm x=${5:1.0} ohm',
    },
    'Line by conductor': {
      prefix: 'line-conductor',
      description: 'A line by its conductor and length',
      body: 'line ${1:L1} ${2:1} -> ${3:2} conductor=${4:acsr} length=${5:1} ${6|km,m,mi,kft,ft|}',
    },
  },
  fields: {
    phases: phases('phases', "Its phases, in the order of the rows of its conductor's matrices."),
    toPhases: phases('to', 'Its phases at B, where they are not those at A.', (line) => line.phases ?? 'abc'),
    neutral: flag('neutral', "It has a neutral wire of its own: the last row of its conductor's matrices.", UNBALANCED),
    rOhm: orConductor('rOhmPerKm', quantity('r', 'impedance', 'The resistance.', { ...OWN, ...NOT_NEGATIVE })),
    xOhm: orConductor('xOhmPerKm', quantity('x', 'impedance', 'The reactance.', OWN)),
    bSiemens: quantity('b', 'admittance', 'The charging susceptance, half at each end.', {
      ...ADMITTANCE,
      otherwise: (statement) =>
        keepsConductor(statement) ? undefined : overLength(conductorOf(statement)?.bSiemensPerKm, statement),
    }),
    gSiemens: quantity('g', 'admittance', 'The leakage conductance, half at each end.', {
      ...ADMITTANCE,
      ...NOT_NEGATIVE,
    }),
    r0Ohm: quantity('r0', 'impedance', 'The zero-sequence resistance. Default `r`.', {
      ...OWN_ZERO_SEQUENCE,
      ...NOT_NEGATIVE,
    }),
    x0Ohm: quantity('x0', 'impedance', 'The zero-sequence reactance. Default `x`.', OWN_ZERO_SEQUENCE),
    b0Siemens: quantity('b0', 'admittance', 'The zero-sequence charging. Default `b`.', {
      ...ADMITTANCE,
      ...UNBALANCED,
      needs: ['b'],
    }),
    conductor: {
      ...nameOf('conductor', 'conductor', 'Gives `r` and `x`, and `b` and `rating` unless the line has its own.', {
        needs: ['length'],
      }),
      read: (statement) => (keepsConductor(statement) ? conductorOf(statement)?.name : undefined),
    },
    lengthKm: quantity('length', 'length', 'Multiplies the values that are given per length.', {
      ...NOT_NEGATIVE,
      write: (_, line, writer) => lineValues(line, writer),
    }),
    rating: {
      ...RATING,
      read(statement, line) {
        const inherited = conductorOf(statement)?.rating;
        return RATING.read(statement, line) ?? (inherited && { ...inherited });
      },
      write(rating, { conductor = '' }, writer) {
        const inherited = writer.conductors.get(conductor)?.rating;
        return (inherited?.value !== rating?.value || inherited?.unit !== rating?.unit) && ratingWord(rating);
      },
    },
    open: OPEN,
    loop: LOOP,
  },
  check(line, statement) {
    const conductor = conductorOf(statement);
    if (conductor) checkPhaseCount(line, conductor, statement);
    else if (line.lengthKm === undefined) checkWholeValues(statement);
  },
  checkMagnitudes(line, site) {
    const { bSiemens = 0 } = line;
    checkImpedance(line, site);
    if (Math.abs(bSiemens) > 0.5) site.doubt('b', `A charging of ${figure(bSiemens)} S is very high.`);
  },
});

function orConductor(
  perKm: 'rOhmPerKm' | 'xOhmPerKm',
  own: Field<number | undefined, Line, 'impedance'>,
): Field<number, Line, 'impedance'> {
  return {
    ...own,
    read(statement, line) {
      const inherited = overLength(conductorOf(statement)?.[perKm], statement);
      const given = own.read(statement, line);
      return (keepsConductor(statement) ? (inherited ?? given) : (given ?? inherited)) ?? NaN;
    },
  };
}

function conductorOf(statement: Statement): Conductor | undefined {
  const name = statement.text('conductor');
  return name === undefined ? undefined : statement.surroundings.conductors.get(name);
}

/** A balanced line holds its conductor's values itself. */
function keepsConductor({ surroundings }: Statement): boolean {
  return surroundings.system === 'unbalanced';
}

function overLength(perKm: PhaseMatrix | undefined, statement: Statement): number | undefined {
  return perKm && positiveSequenceOf(perKm) * statement.number('length');
}

const KEYS = Object.keys(LINE.properties);

function checkWholeValues(statement: Statement): void {
  const key = KEYS.find((given) => statement.dimension(given)?.endsWith('PerLength'));
  if (key) statement.report('property-missing', key, `${quote(key)} is per length, so this line needs length=… km.`);
}

function checkPhaseCount(line: Line, conductor: Conductor, statement: Statement): void {
  const { name, rOhmPerKm, xOhmPerKm, bSiemensPerKm } = conductor;
  const order = orderOf(rOhmPerKm) ?? orderOf(xOhmPerKm) ?? (bSiemensPerKm && orderOf(bSiemensPerKm));
  const count = line.phases?.length ?? 3;
  const isRefused = statement.has('phases') && line.phases === undefined;
  if (order === undefined || order === count + Number(line.neutral ?? false) || isRefused) return;
  if (line.neutral || order === 4) {
    const wires = `${phaseCount(count)} and ${line.neutral ? 'a neutral' : "no neutral. The word 'neutral' gives it one"}`;
    const message = `Conductor ${quote(name)} is for ${order} wires, but this line has ${wires}.`;
    return statement.report('matrix-size', 'conductor', message);
  }
  const has = line.phases ? `has ${count}` : `has all 3 unless it says which, as in phases=${'abc'.slice(0, order)}`;
  const message = `Conductor ${quote(name)} is for ${phaseCount(order)}, but this line ${has}.`;
  statement.report('matrix-size', line.phases ? 'phases' : 'conductor', message);
}
