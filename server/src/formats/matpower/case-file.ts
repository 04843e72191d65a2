// The fields of a case, once its statements are worked out.
import type { Place } from '../../network/place.js';
import { decodeText } from '../decode.js';
import { IMPORT_CAPACITY, type SourceFile } from '../import/importer.js';
import { ImportError, tooLarge } from '../import/log.js';
import { Places } from '../import/places.js';
import { parseMatlab } from './matlab/parse.js';
import { knownValue, runMatlab, type Value, type Variable } from './matlab/run.js';
import { MatlabError } from './matlab/syntax.js';

export type Row<Columns> = Record<keyof Columns, number> & { place: Place };

/** Limits may be infinite. */
const UNBOUNDED = new Set(['rate', 'vMax', 'vMin']);

const NEEDED = ['baseMVA', 'bus', 'branch'];

export class CaseFile {
  private readonly variables: Map<string, Variable>;
  private readonly fields = new Map<string, Variable>();
  private readonly used = new Set(['version']);
  private readonly places: Places;
  /** `mpc.`, or nothing in version 1 of the format, which has a variable for each field. */
  private readonly prefix: string;

  constructor({ path, bytes }: SourceFile) {
    const text = decodeText(bytes);
    this.places = new Places(path, text);
    const { outputs, statements } = this.located(() => parseMatlab(text));
    this.variables = this.located(() => runMatlab(statements));
    const isBare = outputs.length > 1 || (outputs.length === 0 && NEEDED.every((field) => this.variables.has(field)));
    this.prefix = isBare ? '' : `${outputs.at(0) ?? 'mpc'}.`;
    for (const [name, variable] of this.variables) {
      const isField = isBare
        ? (outputs.length > 0 ? outputs : [...NEEDED, 'gen']).includes(name)
        : name.startsWith(this.prefix);
      if (isField) this.fields.set(name.slice(this.prefix.length), variable);
    }
    const missing = NEEDED.find((field) => !this.take(field));
    if (missing) throw new ImportError(`This is not a MATPOWER case: it does not set ${this.prefix}${missing}.`);
  }

  private located<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof MatlabError)) throw error;
      throw new ImportError(error.message, this.places.at(error.at ?? 0), error.code);
    }
  }

  has(field: string): boolean {
    return this.fields.has(field);
  }

  placeOf(field: string): Place {
    return this.places.at(this.fields.get(field)?.at ?? 0);
  }

  private take(field: string): Value | undefined {
    this.used.add(field);
    const value = this.located(() => knownValue(this.variables, this.prefix + field));
    return this.fields.has(field) ? value : undefined;
  }

  number(field: string): number | undefined {
    const value = this.take(field);
    return value && !Array.isArray(value) && value.values.length === 1 ? value.values[0] : undefined;
  }

  /** None unless there is one for each of `count` rows. */
  texts(field: string, count: number): string[] {
    const value = this.fields.get(field)?.value;
    if (!Array.isArray(value) || value.length !== count) return [];
    this.used.add(field);
    return value;
  }

  rows<Columns extends Record<string, number>>(field: string, columns: Columns): Row<Columns>[] {
    const [matrix, name, whole] = [this.take(field), this.prefix + field, this.placeOf(field)];
    if (Array.isArray(matrix)) throw new ImportError(`${name} must hold numbers.`, whole);
    if (!matrix || matrix.values.length === 0) return [];
    if (matrix.rows > IMPORT_CAPACITY.rows) throw tooLarge('rows', IMPORT_CAPACITY.rows, whole);
    const needed = Math.max(...Object.values(columns)) + 1;
    if (matrix.columns < needed) {
      throw new ImportError(`${name} has ${matrix.columns} columns, but needs at least ${needed}.`, whole);
    }
    const entries = Object.entries(columns);
    return Array.from({ length: matrix.rows }, (_, index) => {
      const start = matrix.rowStarts?.[index];
      const place = start === undefined ? whole : this.places.at(start);
      const row: Record<string, number | Place> = { place };
      for (const [key, column] of entries) {
        const value = (row[key] = matrix.values[index * matrix.columns + column]);
        if (Number.isNaN(value) || (!Number.isFinite(value) && !UNBOUNDED.has(key))) {
          throw new ImportError(`Row ${index + 1} of ${name} has ${value} in column ${column + 1}.`, place);
        }
      }
      return row as Row<Columns>;
    });
  }

  /** Columns that a case need not have. One that it lacks, or that holds NaN, is undefined. */
  optionalRows<Columns extends Record<string, number>>(
    field: string,
    columns: Columns,
  ): Partial<Record<keyof Columns, number>>[] {
    const matrix = this.take(field);
    if (!matrix || Array.isArray(matrix)) return [];
    const present = Object.entries(columns).filter(([, column]) => column < matrix.columns);
    return Array.from({ length: matrix.rows }, (_, index) => {
      const entries = present.map(([key, column]) => [key, matrix.values[index * matrix.columns + column]] as const);
      return Object.fromEntries(entries.filter(([, value]) => !Number.isNaN(value))) as Partial<
        Record<keyof Columns, number>
      >;
    });
  }

  /** The fields that nothing has read. */
  unused(): { field: string; name: string; place: Place }[] {
    const fields = [...this.fields.keys()].filter((field) => !this.used.has(field));
    return fields.map((field) => ({ field, name: this.prefix + field, place: this.placeOf(field) }));
  }
}
