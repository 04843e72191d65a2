// A value that may differ between phases: a matrix, or a number with its zero sequence under the key with a 0 after it.
import type { PhaseMatrix } from '../../phases.js';
import type { Statement } from '../../schema/statement.js';
import { quote } from '../../schema/wording.js';
import { number, numberWord, type Word } from '../../schema/words.js';

const REFUSED: PhaseMatrix = { positive: NaN };
/** The size of a full matrix, by the count of its numbers. */
const SQUARES = new Map([
  [4, 2],
  [9, 3],
  [16, 4],
]);

export function phaseCount(count = 0): string {
  return count === 1 ? '1 phase' : `${count} phases`;
}

export function readMatrix(statement: Statement, key: string, factor = 1): PhaseMatrix {
  const zero = statement.optional(`${key}0`);
  if (!statement.isList(key)) {
    return { positive: statement.number(key) * factor, ...(zero !== undefined && { zero: zero * factor }) };
  }
  if (zero !== undefined) {
    statement.report(
      'property-conflict',
      `${key}0`,
      `${quote(key)} is a matrix, which already holds the zero sequence.`,
    );
  }
  const numbers = statement.list(key);
  return (numbers && triangleOf(statement, key, numbers))?.map((entry) => entry * factor) ?? REFUSED;
}

function triangleOf(statement: Statement, key: string, numbers: number[]): number[] | undefined {
  if ([1, 3, 6, 10].includes(numbers.length)) return numbers;
  const order = SQUARES.get(numbers.length);
  if (order === undefined) {
    const message = `${quote(key)} has ${numbers.length} numbers. A matrix is its lower triangle, row by row: 1, 3 or 6 numbers for 1, 2 or 3 phases, or 10 for 3 and a neutral.`;
    statement.report('matrix-size', key, message);
    return undefined;
  }
  const mirrored = (i: number): number => numbers[(i % order) * order + Math.floor(i / order)];
  if (numbers.some((entry, i) => Math.abs(entry - mirrored(i)) > 0)) {
    statement.report('value-invalid', key, `The matrix ${quote(key)} must be symmetric.`);
  }
  return numbers.filter((_, i) => i % order <= Math.floor(i / order));
}

export function matrixWords(key: string, values: PhaseMatrix, unit: string, factor: number): Word[] {
  if (!Array.isArray(values)) {
    const { positive, zero } = values;
    return [numberWord(key, positive, unit, factor), zero !== positive && numberWord(`${key}0`, zero, unit, factor)];
  }
  const rows = [values.slice(0, 1), values.slice(1, 3), values.slice(3, 6), values.slice(6)].filter(
    (row) => row.length > 0,
  );
  return [`${key}=[${rows.map((row) => row.map((value) => number(value * factor)).join(' ')).join(', ')}] ${unit}`];
}
