// What pandapower's to_json writes: a net whose tables are data frames, each a JSON text inside the JSON.
import type { Place } from '../../network/place.js';
import { decodeText } from '../decode.js';
import { IMPORT_CAPACITY, type SourceFile } from '../import/importer.js';
import { ImportError, shown, tooLarge } from '../import/log.js';
import { Places } from '../import/places.js';
import { isRecord, parseJson } from './json.js';
import { columnsOf } from './old-columns.js';
import { Row } from './row.js';

export class Net {
  private readonly entries: Map<string, unknown>;
  private readonly tables = new Map<string, Row[]>();
  private readonly keys = new Map<string, Place>();

  constructor({ path, bytes }: SourceFile) {
    const text = decodeText(bytes);
    const places = new Places(path, text);
    const root = parseJson(text, (offset) => places.at(offset));
    // Version 2.0 wrote the whole net as one text, and some tools write it without its wrapper.
    const wrapped = isRecord(root) && root._class === 'pandapowerNet' ? root._object : root;
    const net = typeof wrapped === 'string' ? parseJson(wrapped) : wrapped;
    if (!isRecord(net) || !isRecord(net.bus) || !('ext_grid' in net)) {
      throw new ImportError('This is not a pandapower network, as its to_json saves one.');
    }
    this.entries = new Map(Object.entries(isFrame(net.bus) ? net : withFrames(net)));
    for (const { index, 1: key } of text.matchAll(/"(\w{1,60})\\?"\s{0,9}:\s{0,9}\{/g)) {
      if (this.entries.has(key) && !this.keys.has(key)) this.keys.set(key, places.at(index, key.length + 2));
    }
  }

  /** A value that is no table, such as `f_hz`. */
  value(key: string): unknown {
    const value = this.entries.get(key);
    // A numpy number has a wrapper.
    return isRecord(value) && value._module === 'numpy' ? Number(value._object) : value;
  }

  /** An option that the net keeps for its power flow. */
  option(name: string): unknown {
    const options = this.entries.get('user_pf_options');
    return isRecord(options) ? options[name] : undefined;
  }

  get optionNames(): string[] {
    const options = this.entries.get('user_pf_options');
    return isRecord(options) ? Object.keys(options) : [];
  }

  /** That of the pandapower that saved it. */
  get version(): [major: number, minor: number] {
    const [major, minor] = String(this.value('version')).split('.').map(Number);
    return [major, minor];
  }

  /** One of the frames that SimBench keeps under `profiles`. */
  profileRows(kind: string): Row[] {
    const [profiles, key] = [this.entries.get('profiles'), `profiles.${kind}`];
    const rows =
      this.tables.get(key) ??
      this.readFrame(key, isRecord(profiles) ? profiles[kind] : undefined, this.keys.get('profiles'));
    this.tables.set(key, rows);
    return rows;
  }

  rows(table: string): Row[] {
    const rows = this.tables.get(table) ?? this.readFrame(table, this.entries.get(table), this.keys.get(table));
    this.tables.set(table, rows);
    return rows;
  }

  /** The tables that nothing has read, other than results and pandapower's own notes. */
  unread(): string[] {
    const isUnread = (key: string): boolean => !this.tables.has(key) && !/^(res_|_)/.test(key);
    return [...this.entries].filter(([key, value]) => isFrame(value) && isUnread(key)).map(([key]) => key);
  }

  has(key: string): boolean {
    return this.entries.has(key);
  }

  private readFrame(table: string, entry: unknown, place?: Place): Row[] {
    if (entry === undefined) return [];
    const damaged = new ImportError(`The table ${shown(table)} is not a data frame as pandapower saves one.`, place);
    if (!isFrame(entry)) throw damaged;
    const saved = typeof entry._object === 'string' ? parseJson(entry._object, () => place) : entry._object;
    if (!isRecord(saved)) throw damaged;
    const { columns, index, data } = Array.isArray(saved.data) ? saved : splitOf(saved, damaged);
    if (!Array.isArray(columns) || !Array.isArray(index) || !Array.isArray(data)) throw damaged;
    if (data.length > IMPORT_CAPACITY.rows) throw tooLarge('rows in a table', IMPORT_CAPACITY.rows, place);
    if (index.length !== data.length) throw damaged;
    const frame = { table, place, columns: columnsOf(table, columns) };
    return data.map((cells: unknown, at) => {
      if (!Array.isArray(cells) || cells.length !== columns.length) throw damaged;
      return new Row(frame, typeof index[at] === 'object' ? `${at}` : String(index[at]), cells);
    });
  }
}

function isFrame(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && (value._class === 'DataFrame' || value._class === 'GeoDataFrame');
}

/** Up to version 1.5, a table had no wrapper, and the net's own values might stand in a table too. */
function withFrames({ parameters, ...net }: Record<string, unknown>): Record<string, unknown> {
  const isTable = (key: string, value: unknown): boolean =>
    !/std_types$|^dtypes$|options$/.test(key) && isRecord(value) && Object.values(value).every(isRecord);
  const entries = Object.entries(net).map(([key, value]) => [
    key,
    isTable(key, value) ? { _class: 'DataFrame', _object: value } : value,
  ]);
  const values = isRecord(parameters) && isRecord(parameters.parameter) ? parameters.parameter : {};
  return { ...values, ...Object.fromEntries(entries) };
}

/** A frame saved column by column, or as GeoJSON, in the usual form. */
function splitOf(saved: Record<string, unknown>, damaged: Error): Record<string, unknown> {
  if (Array.isArray(saved.features)) {
    const features = saved.features.filter(isRecord);
    return { columns: ['geo'], index: features.map(({ id }) => id), data: features.map(({ geometry }) => [geometry]) };
  }
  const columns = Object.values(saved);
  if (!columns.every(isRecord)) throw damaged;
  const index = Object.keys(columns.at(0) ?? {});
  if (index.length * columns.length > IMPORT_CAPACITY.cells) throw tooLarge('cells', IMPORT_CAPACITY.cells);
  return { columns: Object.keys(saved), index, data: index.map((key) => columns.map((column) => column[key])) };
}
