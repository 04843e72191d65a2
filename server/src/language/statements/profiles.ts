import { numbersInSheets, readSheets } from '../../formats/sheets.js';
import { TableError, type Table } from '../../formats/table.js';
import type { Files } from '../files.js';
import type { Profile } from '../generated/ast.js';
import { writeName } from '../syntax/text.js';
import type { Entry } from './entry.js';
import { readList } from './properties.js';

/** Reads the values of profiles, and parses each table once however many of them read it. */
export class ProfileReader {
  private readonly tables = new Map<string, Table[]>();

  constructor(private readonly files: Files) {}

  /** A profile that could not be read has no values. */
  read(entry: Entry<Profile>): number[] {
    const { list, path = '' } = entry.node;
    if (list && entry.has('column')) {
      entry.report('property-conflict', 'column', "'column' is for a profile that comes from a file.");
    }
    const values = list ? readList(entry, list) : this.fromTable(entry, this.files.pathOf(entry, path));
    if (values?.length === 0) {
      entry.problems.add('profile-length', entry.placeOfPart('list'), 'A profile needs one value for each period.');
    }
    return values ?? [];
  }

  private fromTable(entry: Entry, path: string): number[] | undefined {
    const bytes = this.files.read(entry, path);
    if (bytes === undefined) return undefined;
    const column = entry.text('column');
    try {
      const sheets = this.tables.get(path) ?? readSheets(bytes);
      this.tables.set(path, sheets);
      return numbersInSheets(sheets, column);
    } catch (error) {
      if (!(error instanceof TableError)) throw error;
      const likely = column === undefined ? undefined : entry.problems.likely(column, error.headers);
      const place =
        error.headers.length > 0 && column ? entry.placeOfProperty('column', 'text') : entry.placeOfPart('path');
      const where = error.line === undefined ? path : `${path}, line ${error.line}`;
      entry.problems.suggest('table-invalid', place, `${where}: ${error.message}`, likely && writeName(likely));
      return undefined;
    }
  }
}
