// Works out a case file's statements. It can do arithmetic and nothing else, and its work is bounded.
import { IMPORT_CAPACITY } from '../../import/importer.js';
import { shown } from '../../import/log.js';
import { COLUMN_NAMES, FUNCTIONS } from './functions.js';
import { build, combine, inOrder, pick, positionsOf, put, scalar, sideBySide, stack, transpose } from './matrix.js';
import type { Matrix } from './matrix.js';
import {
  MatlabError,
  namesSetBy,
  reachesFurther,
  unsupported,
  type Expression,
  type Reference,
  type Statement,
} from './syntax.js';

/** Text, and the cells of a cell array as text, are lists. */
export type Value = Matrix | string[];

export interface Variable {
  /** An error where a statement that sets it could not be worked out. */
  value: Value | MatlabError;
  /** Where it was first given a value. */
  at: number;
}

/** What one step of the interpreter costs, in numbers worked out. */
const STEP = 30;
/** And what a statement that fails costs. */
const FAILURE = 2000;

/** The variables at the end. A struct's fields are variables with dots in their names. */
export function runMatlab(statements: readonly Statement[]): Map<string, Variable> {
  const machine = new Machine();
  machine.run(statements);
  return machine.variables;
}

/** Throws where the variable, or a struct that it is a field of, could not be worked out. */
export function knownValue(variables: ReadonlyMap<string, Variable>, name: string): Value | undefined {
  for (const { index } of name.matchAll(/\./g)) {
    const struct = variables.get(name.slice(0, index))?.value;
    if (struct instanceof MatlabError) throw struct;
  }
  const value = variables.get(name)?.value;
  if (value instanceof MatlabError) throw value;
  return value;
}

function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, position) => position);
}

class Machine {
  readonly variables = new Map<string, Variable>();
  private readonly structs = new Set<string>();
  private work = 0;

  /** False after `return`. */
  run(statements: readonly Statement[]): boolean {
    return statements.every((statement) => {
      try {
        return this.execute(statement);
      } catch (error) {
        if (!(error instanceof MatlabError)) throw error;
        error.at ??= statement.at;
        if (error.code === 'too-large' || reachesFurther([statement])) throw error;
        this.forget(namesSetBy([statement]), error, statement.at);
        return true;
      }
    });
  }

  private charge(work: number): void {
    this.work += STEP + work;
    if (this.work > IMPORT_CAPACITY.operations) {
      throw new MatlabError('The statements up to here take too long to work out.', undefined, 'too-large');
    }
  }

  /** The error stands in for the values, and is thrown if one is read. */
  private forget(names: readonly string[], error: MatlabError, at: number): void {
    this.charge(FAILURE + STEP * names.length);
    for (const name of names) this.variables.set(name, { value: error, at: this.variables.get(name)?.at ?? at });
  }

  private get(name: string): Value | undefined {
    return knownValue(this.variables, name);
  }

  private set(name: string, value: Value, at: number): void {
    if (this.structs.has(name)) throw unsupported(`Replacing the whole of ${shown(name)}`, at);
    for (const { index } of name.matchAll(/\./g)) this.structs.add(name.slice(0, index));
    this.charge(0);
    this.variables.set(name, { value, at: this.variables.get(name)?.at ?? at });
  }

  private execute(statement: Statement): boolean {
    if (statement.kind === 'constants') {
      for (const [name, value] of COLUMN_NAMES) this.set(name, scalar(value), statement.at);
    } else if (statement.kind === 'unknown') {
      this.forget(statement.names, statement.error, statement.at);
    } else if (statement.kind === 'for') {
      const { name, at, body } = statement;
      const { rows, values } = this.numbers(statement.values);
      if (rows > 1) throw unsupported('A loop over the columns of a matrix', at);
      return values.slice().every((value) => {
        this.set(name, scalar(value), at);
        return this.run(body);
      });
    } else if (statement.kind === 'assign') {
      const { targets, value } = statement;
      const isCall = targets.length > 1 && typeof value === 'object' && value.kind === 'reference';
      const values = isCall ? this.call(value, targets.length) : [this.evaluate(value)];
      if (values.length < targets.length) throw new MatlabError('There are more names than values.');
      const deletes = typeof value === 'object' && value.kind === 'matrix' && value.rows.length === 0;
      for (const [index, target] of targets.entries()) this.assign(target, values[index], deletes);
    }
    return statement.kind !== 'return';
  }

  private assign({ name, indexes, at }: Reference, value: Value, deletes: boolean): void {
    // A copy, since a later statement may change a part of it in place.
    const own = Array.isArray(value) ? value : { ...value, values: value.values.slice() };
    if (!Array.isArray(own)) this.charge(own.values.length);
    if (!indexes) return this.set(name, own, at);
    const old = this.get(name) ?? build(0, 0, () => 0);
    if (Array.isArray(old) || Array.isArray(own)) throw unsupported('Changing a part of a text', at);
    if (indexes.length === 1 && old.rows > 1 && old.columns > 1) throw unsupported('One index for a matrix', at);
    const [rows, columns] = this.positions(old, indexes, at);
    const changed = deletes ? without(old, rows, columns) : put(old, rows, columns, own);
    this.charge(rows.length * columns.length + (changed === old ? 0 : changed.values.length));
    this.set(name, changed, at);
  }

  private positions(matrix: Matrix, indexes: readonly Expression[], at: number): number[][] {
    const along = (index: Expression, size: number): number[] => {
      const all = typeof index === 'object' && index.kind === 'all';
      const positions = all ? upTo(size) : positionsOf(this.numbers(index, size));
      this.charge(positions.length);
      return positions;
    };
    if (indexes.length === 2) return [along(indexes[0], matrix.rows), along(indexes[1], matrix.columns)];
    if (indexes.length !== 1) throw unsupported(`A matrix with ${indexes.length} indexes`, at);
    const positions = along(indexes[0], matrix.values.length);
    return matrix.rows > 1 ? [positions, [0]] : [[0], positions];
  }

  private numbers(expression: Expression, end?: number): Matrix {
    const value = this.evaluate(expression, end);
    if (Array.isArray(value)) throw new MatlabError('There is text where a number is needed.');
    return value;
  }

  /** `end` is the size of what is being indexed. */
  private evaluate(node: Expression, end?: number): Value {
    this.charge(0);
    if (typeof node === 'number') return scalar(node);
    const counted = (matrix: Matrix): Matrix => (this.charge(matrix.values.length), matrix);
    switch (node.kind) {
      case 'text':
        return [node.text];
      case 'cells':
        return node.rows.flat().map((item) => textOf(this.evaluate(item)));
      case 'all':
      case 'end':
        if (end === undefined) throw new MatlabError("':' and 'end' can only stand in an index.", node.at);
        return scalar(end);
      case 'reference':
        return this.look(node, end);
      case 'transpose': {
        const value = this.evaluate(node.operand, end);
        return Array.isArray(value) ? value : counted(transpose(value));
      }
      case 'range':
        return counted(rangeOf(node.parts.map((part) => this.numbers(part, end))));
      case 'chain':
        return node.rest.reduce(
          (left, [operator, right]) => counted(combine(operator, left, this.numbers(right, end))),
          this.numbers(node.first, end),
        );
      case 'matrix':
        return counted(stack(node.rows.map((row, index) => counted(this.row(row, node.rowStarts[index], end)))));
    }
  }

  private row(items: readonly Expression[], at: number, end?: number): Matrix {
    const parts = items.map((item) => (typeof item === 'number' ? item : this.numbers(item, end)));
    const row = parts.every((part) => typeof part === 'number')
      ? build(1, parts.length, (_, column) => parts[column])
      : sideBySide(parts.map((part) => (typeof part === 'number' ? scalar(part) : part)));
    return row.rows === 1 ? { ...row, rowStarts: [at] } : row;
  }

  private look(reference: Reference, end?: number): Value {
    const { name, indexes, at } = reference;
    const value = this.get(name);
    if (!value) return this.call(reference, 1, end)[0];
    if (!indexes) return value;
    if (Array.isArray(value)) throw unsupported('Taking a part of a text', at);
    const [first] = indexes;
    const flattens = Math.min(value.rows, value.columns) > 1 || (typeof first === 'object' && first.kind === 'all');
    const isColumn = indexes.length === 1 && flattens;
    const matrix = isColumn ? { rows: value.values.length, columns: 1, values: inOrder(value) } : value;
    const [rows, columns] = this.positions(matrix, indexes, at);
    this.charge(isColumn ? value.values.length : rows.length * columns.length);
    return pick(matrix, rows, columns);
  }

  private call({ name, indexes = [], at }: Reference, outputs: number, end?: number): Matrix[] {
    const builtin = FUNCTIONS.get(name);
    if (!builtin) throw unsupported(`${shown(name)}, which this file does not define,`, at);
    const args = indexes.map((index) => this.numbers(index, end));
    const results = builtin(args, outputs);
    if (!results) throw unsupported(`This use of ${shown(name)}`, at);
    const measures = ['size', 'length'].includes(name);
    for (const { values } of measures ? results : [...args, ...results]) this.charge(values.length);
    return results;
  }
}

function textOf(value: Value): string {
  return Array.isArray(value) ? (value.at(0) ?? '') : String(value.values.at(0) ?? '');
}

function rangeOf(parts: readonly Matrix[]): Matrix {
  const numbers = parts.map(({ values }) => (values.length === 1 ? values[0] : NaN));
  if (parts.length > 3 || !numbers.every(Number.isFinite)) throw new MatlabError('A range takes two or three numbers.');
  const [first, step, last] = parts.length === 3 ? numbers : [numbers[0], 1, numbers[1]];
  const count = step === 0 ? 0 : Math.max(0, Math.floor((last - first) / step + 1e-10) + 1);
  return build(1, count, (_, index) => first + index * step);
}

/** What `matrix(rows, columns) = []` leaves. */
function without(matrix: Matrix, rows: readonly number[], columns: readonly number[]): Matrix {
  pick(matrix, rows, columns);
  const others = (gone: ReadonlySet<number>, size: number): number[] => upTo(size).filter((at) => !gone.has(at));
  const [keptRows, keptColumns] = [others(new Set(rows), matrix.rows), others(new Set(columns), matrix.columns)];
  if (keptColumns.length === 0) return pick(matrix, keptRows, upTo(matrix.columns));
  if (keptRows.length === 0) return pick(matrix, upTo(matrix.rows), keptColumns);
  throw new MatlabError('Only whole rows or whole columns can be deleted.');
}
