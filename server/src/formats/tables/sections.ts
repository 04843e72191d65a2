// Finds the tables in a sheet: each header row, with the rows below it.
import type { Place } from '../../network/diagnostic.js';
import { IMPORT_CAPACITY } from '../import/importer.js';
import { ImportError, shown, tooLarge } from '../import/log.js';
import { isNumber, numberOf, type Row, type Table } from '../table.js';
import { headingOf, unitAlone, type Heading, type Role } from './headers.js';

export interface Column extends Heading {
  index: number;
  header: string;
}

/** What a printed table has where there is no value. */
const BLANK = /^[-−–—]*$/;

export class Section {
  readonly rows: Row[] = [];
  private readonly byRole = new Map<Role | undefined, Column>();

  constructor(
    readonly table: Table,
    private readonly file: string,
    readonly header: Row,
    readonly columns: Column[],
  ) {
    for (const column of columns) {
      const { role } = column;
      const other = this.byRole.get(role);
      if (!other) this.byRole.set(role, column);
      else if (role && !['name', 'count', 'unsupported'].includes(role)) {
        const both = `${shown(other.header)} and ${shown(column.header)}`;
        throw this.fault(header, `The columns ${both} mean the same. Keep one, or put the tables one below the other.`);
      }
    }
  }

  column(role: Role): Column | undefined {
    return this.byRole.get(role);
  }

  placeOf({ line }: Row): Place {
    return { file: this.file, line, column: 1, endLine: line + 1, endColumn: 1 };
  }

  fault(row: Row, message: string): ImportError {
    const { sheet } = this.table;
    return new ImportError(sheet === undefined ? message : `Sheet ${shown(sheet)}: ${message}`, this.placeOf(row));
  }

  text(row: Row, role: Role): string | undefined {
    const cell = row.cells[this.column(role)?.index ?? -1] ?? '';
    return BLANK.test(cell) ? undefined : cell;
  }

  required(row: Row, role: Role): string {
    const text = this.text(row, role);
    if (text === undefined)
      throw this.fault(row, `There is no value under ${shown(this.column(role)?.header ?? role)}.`);
    return text;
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

export interface Sheet {
  sections: Section[];
  /** The rows that belong to no table: titles, notes and totals. */
  notes: Row[];
  /** Those of them that might have been meant as data. */
  strays: Row[];
}

export function sectionsOf(table: Table, file: string): Sheet {
  const { rows } = table;
  if (rows.length > IMPORT_CAPACITY.rows) throw tooLarge('rows', IMPORT_CAPACITY.rows);
  const [sections, notes]: [Section[], Row[]] = [[], []];
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const columns = columnsOf(row, rows[index - 1]);
    const section = sections.at(-1);
    if (columns) {
      // The upper of two header rows may have been taken for a row of the table before, or for a header itself.
      const above = rows[index - 1];
      if (section && section.header === above) sections.pop();
      else if (section && section.rows.at(-1) === above && !above.cells.some(isNumber)) section.rows.pop();
      if (takeUnits(columns, rows.at(index + 1))) index++;
      sections.push(new Section(table, file, row, columns));
    } else if (!section || isNote(row)) notes.push(row);
    else if (table.sheet === undefined && row.cells.slice(section.header.cells.length).some(Boolean)) {
      throw section.fault(row, 'The row has more cells than the header. Decimal commas need semicolons between cells.');
    } else section.rows.push(row);
  }
  const headers = new Set(sections.map(({ header }) => header));
  const titles = new Set(rows.filter((_, index) => headers.has(rows[index + 1])));
  const isBelowHeader = (row: Row): boolean => row.line > (sections.at(0)?.header.line ?? Infinity) && !titles.has(row);
  const strays = notes.filter((row) =>
    row.cells.some((cell) => isNumber(cell) || (isBelowHeader(row) && /\d/.test(cell))),
  );
  return { sections, notes, strays };
}

function isNote({ cells }: Row): boolean {
  const filled = cells.filter(Boolean);
  const isSentence =
    filled.length === 1 && /\p{L}{3}/u.test(filled[0]) && !/\d[\s,;]+\d.*\d[\s,;]+\d/.test(filled[0].slice(0, 200));
  return isSentence || filled.every((cell) => BLANK.test(cell)) || /^(total|sum)\b\D*$/i.test(filled[0]);
}

/** Undefined unless the row is the header of a table of branches or of loads. */
function columnsOf(row: Row, above: Row | undefined): Column[] | undefined {
  if (row.cells.some(isNumber)) return undefined;
  const hasUpperRow = above && above.cells.filter(Boolean).length > 1 && !above.cells.some(isNumber);
  const columns = row.cells.map((own, index): Column => {
    // Printed tables often have two rows of header, with a cell that spans both.
    const upper = hasUpperRow ? (above.cells.at(index) ?? '') : '';
    const both = headingOf(upper).role === 'unsupported' ? upper : `${upper} ${own}`.trim();
    const header = headingOf(both).role ? both : own;
    return { ...headingOf(header), index, header };
  });
  const has = (role: Role): boolean => columns.some((column) => column.role === role);
  // Beside one end of a branch, as in "bus, parent" or "bus i, bus j", a plain bus is the other.
  const plainBus = columns.find(({ role }) => role === 'bus');
  if (plainBus && has('from') !== has('to')) plainBus.role = has('to') ? 'from' : 'to';
  const isBranches = has('from') && has('to') && (has('r') || has('x'));
  return isBranches || (has('bus') && (has('p') || has('s'))) ? columns : undefined;
}

function takeUnits(columns: Column[], below: Row | undefined): boolean {
  const units = below?.cells.map(unitAlone) ?? [];
  const isUnits = below?.cells.every((cell, index) => units[index] ?? BLANK.test(cell)) && units.some(Boolean);
  if (isUnits) for (const column of columns) column.unit ??= units[column.index];
  return Boolean(isUnits);
}
