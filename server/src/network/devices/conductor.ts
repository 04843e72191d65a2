import type { Element } from '../element.js';
import { entryOf, orderOf, type PhaseMatrix } from '../phases.js';
import { defineKind } from '../schema/kind.js';
import type { Statement } from '../schema/statement.js';
import { NOT_NEGATIVE, numberSpec, REQUIRED, UNBALANCED } from '../schema/values.js';
import { quote } from '../schema/wording.js';
import { shortest, type Word } from '../schema/words.js';
import { KM, PER_LENGTHS } from './parts/line-values.js';
import { matrixWords, phaseCount, readMatrix } from './parts/matrix.js';
import { RATING, ratingWord, type Rating } from './parts/rating.js';

export const DEFAULT_HERTZ = 60;

/** A type of line. Unless its lines have a `neutral`, that is grounded throughout, and already folded into the values. */
export interface Conductor extends Element {
  rOhmPerKm: PhaseMatrix;
  xOhmPerKm: PhaseMatrix;
  /** The charging: the capacitance times 2π times the frequency. */
  bSiemensPerKm?: PhaseMatrix;
  /** Only for writing: a line that takes it has it as its own `rating`. */
  rating?: Rating;
}

const OR_MATRIX = { orList: true };

export const CONDUCTOR = defineKind<Conductor, 'declaration'>({
  shape: 'declaration',
  description:
    'A type of line, with its values per length. On an unbalanced feeder each may be a matrix: its lower triangle, row by row.',
  forms: ['conductor NAME r=… ohm/km x=… ohm/km'],
  otherNames: ['linecode'],
  snippets: {
    Conductor: {
      prefix: 'conductor',
      description: 'A type of line',
      body: 'conductor ${1:acsr} r=${2:0.19} ohm/km x=${3:0.39} ohm/km rating=${4:530} A',
    },
    'Conductor by its matrices': {
      prefix: 'conductor-matrix',
      description: 'A three-phase type of line for an unbalanced feeder, by its lower triangles',
      body: 'conductor ${1:overhead} r=[${2:0.29, 0.1 0.29, 0.1 0.1 0.29}] ohm/km x=[${3:0.66, 0.31 0.65, 0.24 0.26 0.66}] ohm/km',
    },
  },
  fields: {
    rOhmPerKm: {
      properties: {
        r: numberSpec(['impedancePerLength'], 'The resistance.', { ...REQUIRED, ...NOT_NEGATIVE, ...OR_MATRIX }),
        r0: numberSpec(['impedancePerLength'], 'The zero-sequence resistance. Default `r`.', {
          ...NOT_NEGATIVE,
          ...UNBALANCED,
        }),
      },
      read: (statement) => readMatrix(statement, 'r'),
      // It is written with the reactance, in the same unit.
      write: () => false,
    },
    xOhmPerKm: {
      properties: {
        x: numberSpec(['impedancePerLength'], 'The reactance.', { ...REQUIRED, ...OR_MATRIX }),
        x0: numberSpec(['impedancePerLength'], 'The zero-sequence reactance. Default `x`.', UNBALANCED),
      },
      read: (statement) => readMatrix(statement, 'x'),
      write: (x, { rOhmPerKm }) => impedanceWords(rOhmPerKm, x),
    },
    bSiemensPerKm: {
      properties: {
        b: numberSpec(['admittancePerLength'], 'The charging susceptance.', OR_MATRIX),
        c: numberSpec(['capacitancePerLength'], 'The capacitance, as a number or a matrix.', {
          ...OR_MATRIX,
          ...UNBALANCED,
          excludes: ['b'],
        }),
        b0: numberSpec(['admittancePerLength'], 'The zero-sequence charging. Default `b`.', {
          ...UNBALANCED,
          needs: ['b'],
        }),
        c0: numberSpec(['capacitancePerLength'], 'The zero-sequence capacitance. Default `c`.', {
          ...UNBALANCED,
          needs: ['c'],
        }),
      },
      read(statement) {
        if (statement.has('c')) return readMatrix(statement, 'c', 2 * Math.PI * statement.surroundings.hertz);
        return statement.has('b') ? readMatrix(statement, 'b') : undefined;
      },
      write: (b) => b && chargingWords(b),
    },
    rating: { ...RATING, write: (_, { name }, writer) => ratingWord(writer.conductors.get(name)?.rating) },
  },
  listed: ['c', 'r0', 'x0'],
  check(conductor, statement) {
    checkOrders(conductor, statement);
    if (Array.isArray(conductor.rOhmPerKm)) checkResistances(conductor.rOhmPerKm, statement);
  },
});

function impedanceWords(r: PhaseMatrix, x: PhaseMatrix): Word[] {
  return shortest(
    PER_LENGTHS.map((per) => [
      ...matrixWords('r', r, `ohm/${per}`, KM[per]),
      ...matrixWords('x', x, `ohm/${per}`, KM[per]),
    ]),
  );
}

function chargingWords(b: PhaseMatrix): Word[] {
  return shortest(
    PER_LENGTHS.flatMap((per) => [
      matrixWords('b', b, `uS/${per}`, 1e6 * KM[per]),
      matrixWords('c', b, `nF/${per}`, (1e9 * KM[per]) / (2 * Math.PI * DEFAULT_HERTZ)),
    ]),
  );
}

function checkOrders({ rOhmPerKm, xOhmPerKm, bSiemensPerKm }: Conductor, statement: Statement): void {
  const matrices = { r: rOhmPerKm, x: xOhmPerKm, [statement.has('c') ? 'c' : 'b']: bSiemensPerKm };
  const orders = Object.entries(matrices).flatMap(([key, matrix]) =>
    Array.isArray(matrix) ? [{ key, order: orderOf(matrix) }] : [],
  );
  const odd = orders.find(({ order }) => order !== orders[0].order);
  if (odd) {
    const message = `${quote(odd.key)} is for ${phaseCount(odd.order)}, but ${quote(orders[0].key)} is for ${orders[0].order}.`;
    statement.report('matrix-size', odd.key, message);
  }
}

function checkResistances(r: number[], statement: Statement): void {
  const selves = Array.from({ length: orderOf(r) ?? 0 }, (_, i) => entryOf(r, i, i));
  const mutuals = selves.flatMap((_, row) => selves.slice(0, row).map((_, column) => entryOf(r, row, column)));
  if (Math.min(...selves) < 0) {
    statement.report('value-out-of-range', 'r', "The diagonal of 'r' may not be negative.");
  } else if (Math.max(...mutuals) > Math.min(...selves)) {
    const message = "A mutual resistance is above a phase's own. The order is the lower triangle: aa, ba bb, ca cb cc.";
    statement.report('value-suspicious', 'r', message);
  }
}
