// One table: its columns, and the values in its rows.
import type { Place } from '../../network/place.js';
import { ImportError, shown } from '../import/log.js';
import { placeOfLine } from '../import/places.js';
import { numberOf, type Row, type Table } from '../table.js';
import type { Column, Layout } from './columns.js';
import type { Role } from './headers.js';

/** What a printed table or a program writes where there is no value, or as a rule. */
export const BLANK = /^(:?[-−–—]+:?|NaN|nan|NULL|None)?$/;
const REPEATABLE: Role[] = ['name', 'count', 'type', 'conductor', 'voltage', 'z', 'unsupported', 'skip'];

export class Section {
  readonly rows: Row[] = [];
  /** The rows that a heading or a footnote calls tie lines. */
  readonly ties = new Set<Row>();
  readonly kind: Layout['kind'];
  readonly columns: Column[];
  /** The line above its header, or else the name of its sheet or file. */
  title?: string;
  private readonly byRole = new Map<Role | undefined, Column>();

  constructor(
    readonly table: Table,
    private readonly file: string,
    readonly header: Row,
    { kind, columns }: Layout,
  ) {
    [this.kind, this.columns] = [kind, columns];
    for (const column of columns) {
      const { role } = column;
      const other = this.byRole.get(role);
      if (!other) this.byRole.set(role, column);
      else if (role && !REPEATABLE.includes(role)) {
        const both = `${shown(other.header)} and ${shown(column.header)}`;
        throw this.fault(header, `The columns ${both} mean the same. Keep one, or put the tables one below the other.`);
      }
    }
  }

  column(role: Role): Column | undefined {
    return this.byRole.get(role);
  }

  placeOf({ line }: Row): Place {
    return placeOfLine(this.file, line);
  }

  fault(row: Row, message: string): ImportError {
    const { sheet } = this.table;
    return new ImportError(sheet === undefined ? message : `Sheet ${shown(sheet)}: ${message}`, this.placeOf(row));
  }

  text(row: Row, role: Role): string | undefined {
    const column = this.column(role);
    if (!column) return undefined;
    const whole = row.cells[column.index] ?? '';
    const cell = this.ties.has(row) ? whole.replace(/^\*+|\*{1,3}$/g, '').trim() : whole;
    if (BLANK.test(cell)) return undefined;
    if (!column.part) return cell;
    const part = column.part.of(cell);
    if (part !== undefined) return part;
    throw this.fault(row, `${shown(cell)}, under ${shown(column.header)}, has not the form ${column.part.example}.`);
  }

  required(row: Row, role: Role): string {
    const text = this.text(row, role);
    if (text === undefined)
      throw this.fault(row, `There is no value under ${shown(this.column(role)?.header ?? role)}.`);
    return text;
  }

  /** Of a bus or a conductor. pandas writes 2 as 2.0 in a column that has an empty cell, and NumPy as 2.000e+00. */
  name(row: Row, role: 'from' | 'to' | 'bus' | 'conductor'): string {
    return this.required(row, role)
      .normalize('NFC')
      .replace(/^\d\.\d+e\+\d\d$/i, (number) => `${Number(number)}`)
      .replace(/^(\d+)[.,]0+$/, '$1');
  }

  /** Undefined where the cell is empty. */
  optional(row: Row, role: Role): number | undefined {
    return this.text(row, role) === undefined ? undefined : this.number(row, role);
  }

  number(row: Row, role: Role): number {
    const text = this.required(row, role);
    const value = text.endsWith('%') && role !== 'pf' ? NaN : numberOf(text);
    if (!Number.isNaN(value)) return value;
    const advice = /^\D?\d[\d.,'\s]+$/.test(text) ? ' Save it without a thousands separator.' : '';
    throw this.fault(
      row,
      `${shown(text)}, under ${shown(this.column(role)?.header ?? role)}, is not a number.${advice}`,
    );
  }
}
