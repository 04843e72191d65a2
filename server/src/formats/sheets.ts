// A file of tables, whether text or a workbook. Its first bytes tell which, since endings are often wrong.
import { decodeText, isOldWorkbook, isWorkbook } from './decode.js';
import { numbersInColumn, readTable, TableError, type Table } from './table.js';
import { readWorkbook } from './xlsx.js';

export function readSheets(bytes: Uint8Array, keepsComments = false): Table[] {
  if (isOldWorkbook(bytes)) {
    throw new TableError('this is an old .xls workbook, or one with a password. Save it as a plain .xlsx or as CSV.');
  }
  return isWorkbook(bytes) ? readWorkbook(bytes) : [readTable(decodeText(bytes), keepsComments)];
}

/** As `numbersInColumn`, from the one sheet that has the column. */
export function numbersInSheets(sheets: readonly Table[], header?: string): number[] {
  const filled = sheets.filter(({ rows }) => rows.length > 0);
  if (filled.length <= 1) return numbersInColumn(filled.at(0) ?? sheets[0], header);
  const outcomes = filled.map((table) => {
    try {
      return { table, values: numbersInColumn(table, header) };
    } catch (error) {
      if (!(error instanceof TableError)) throw error;
      return { table, error };
    }
  });
  // An error without a line says only that the sheet lacks the column.
  const found = outcomes.filter(({ error }) => !error || error.line !== undefined);
  if (found.length > 1) {
    const names = found.map(({ table }) => `'${table.sheet}'`).join(', ');
    throw new TableError(`the sheets ${names} could each be meant. Name a column that only one of them has.`);
  }
  const { table, values, error } = found.at(0) ?? outcomes[0];
  if (error) throw new TableError(`in the sheet '${table.sheet}', ${error.message}`, error.line, error.headers);
  return values;
}
