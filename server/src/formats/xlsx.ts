// The cells of an Excel workbook, as text. Formulas give the values that were saved with them.
import { Unzip, UnzipInflate } from 'fflate';
import { Parser } from 'saxen';
import { decodeText } from './decode.js';
import { IMPORT_CAPACITY } from './import/importer.js';
import { TableError, type Row, type Table } from './table.js';

const PART = /^xl\/(workbook\.xml|_rels\/workbook\.xml\.rels|sharedStrings\.xml|styles\.xml|worksheets\/[^/]+\.xml)$/i;
/** Small enough that no piece unpacks to much, so that the limit holds whatever sizes the archive claims. */
const PIECE_BYTES = 1 << 14;
const DAMAGED = 'the workbook is damaged, or is not an .xlsx file.';
/** Excel's own formats for dates and times. */
const DATE_FORMAT = /^(1[4-9]|2[0-2]|4[5-7])$/;

type Attribute = (name: string) => string | undefined;

interface Handlers {
  open: (tag: string, attribute: Attribute) => void;
  text?: (text: string) => void;
  close?: (tag: string) => void;
}

export function readWorkbook(bytes: Uint8Array): Table[] {
  const parts = unpack(bytes);
  const targets = new Map<string | undefined, string>();
  walk(parts.get('xl/_rels/workbook.xml.rels'), {
    open: (_, attribute) =>
      targets.set(attribute('Id'), `xl/${attribute('Target')?.replace(/^\/?xl\//, '')}`.toLowerCase()),
  });
  const sheets = new Map<string | undefined, string>();
  walk(parts.get('xl/workbook.xml'), {
    open: (tag, attribute) => tag === 'sheet' && sheets.set(targets.get(attribute('id')), attribute('name') ?? ''),
  });
  if (sheets.size === 0) throw new TableError(DAMAGED);
  const book = {
    strings: sharedStrings(parts.get('xl/sharedstrings.xml')),
    isDate: dateStyles(parts.get('xl/styles.xml')),
    cells: 0,
  };
  return [...sheets].map(([target = '', sheet]) => ({ sheet, delimiter: '\t', rows: rowsOf(parts.get(target), book) }));
}

function unpack(bytes: Uint8Array): Map<string, string> {
  const parts = new Map<string, string>();
  let size = 0;
  const archive = new Unzip((file) => {
    if (!PART.test(file.name)) return;
    const pieces: Uint8Array[] = [];
    file.ondata = (error, piece, isLast) => {
      if (error) throw error;
      size += piece.length;
      if (size > IMPORT_CAPACITY.megabytes * 2 ** 20) {
        throw new TableError(`the workbook unpacks to more than ${IMPORT_CAPACITY.megabytes} MB.`);
      }
      pieces.push(piece);
      if (isLast) parts.set(file.name.toLowerCase(), decodeText(Buffer.concat(pieces)));
    };
    file.start();
  });
  archive.register(UnzipInflate);
  try {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      archive.push(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
    }
  } catch (error) {
    throw error instanceof TableError ? error : new TableError(DAMAGED);
  }
  return parts;
}

/** Prefixes are dropped from the names, since writers choose their own. */
function walk(xml: string | undefined, { open, text, close }: Handlers): void {
  if (xml === undefined) return;
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  const parser = new Parser();
  parser.on('openTag', (tag, attributes, decode) =>
    open(local(tag), (name) => {
      const all = attributes();
      const key = Object.keys(all).find((each) => local(each) === name);
      return key && decode(all[key]);
    }),
  );
  if (text) parser.on('text', (content, decode) => text(decode(content)));
  if (close) parser.on('closeTag', (tag) => close(local(tag)));
  parser.on('error', () => {
    throw new TableError(DAMAGED);
  });
  parser.parse(xml);
}

/** Gathers the text in each `item`, without its formula or its phonetic reading. */
function gathering(item: string, open: Handlers['open'], done: (text: string) => void): Handlers {
  let [content, isInValue, isPhonetic] = ['', false, false];
  return {
    open: (tag, attribute) => {
      if (tag === item) content = '';
      isPhonetic ||= tag === 'rPh';
      isInValue = (tag === 't' || tag === 'v') && !isPhonetic;
      open(tag, attribute);
    },
    text: (text) => (content += isInValue ? text : ''),
    close: (tag) => {
      isInValue = false;
      isPhonetic &&= tag !== 'rPh';
      if (tag === item) done(content.replaceAll('_x000D_', '').trim());
    },
  };
}

function sharedStrings(xml: string | undefined): string[] {
  const strings: string[] = [];
  walk(
    xml,
    gathering(
      'si',
      () => undefined,
      (text) => strings.push(text),
    ),
  );
  return strings;
}

/** Excel keeps a date as a number, which only its style tells from a value. */
function dateStyles(xml: string | undefined): boolean[] {
  const [ownFormats, isDate]: [Set<string | undefined>, boolean[]] = [new Set(), []];
  let isInCellStyles = false;
  walk(xml, {
    open: (tag, attribute) => {
      isInCellStyles ||= tag === 'cellXfs';
      const id = attribute('numFmtId');
      const code =
        attribute('formatCode')
          ?.slice(0, 255)
          .replace(/"[^"]*"|\[[^\]]*\]|\\./g, '') ?? '';
      if (tag === 'numFmt' && /[dmyhs]/i.test(code)) ownFormats.add(id);
      if (tag === 'xf' && isInCellStyles) isDate.push(DATE_FORMAT.test(id ?? '') || ownFormats.has(id));
    },
    close: (tag) => (isInCellStyles &&= tag !== 'cellXfs'),
  });
  return isDate;
}

function rowsOf(xml: string | undefined, book: { strings: string[]; isDate: boolean[]; cells: number }): Row[] {
  const rows: Row[] = [];
  let row: Row = { line: 0, cells: [] };
  let [column, type, style] = [-1, 'n', 0];
  const open = (tag: string, attribute: Attribute): void => {
    if (tag === 'row')
      [row, column] = [{ line: Number(attribute('r')?.match(/^[1-9]\d{0,6}$/) ?? row.line + 1), cells: [] }, -1];
    if (tag !== 'c') return;
    const letters = /^[A-Z]{1,3}/.exec(attribute('r') ?? '')?.[0];
    column = letters ? [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1 : column + 1;
    [type, style] = [attribute('t') ?? 'n', Number(attribute('s') ?? 0)];
  };
  const add = (value: string): void => {
    if (value === '') return;
    book.cells += Math.max(1, column + 1 - row.cells.length);
    if (book.cells > IMPORT_CAPACITY.cells) {
      throw new TableError(`the workbook has more than ${IMPORT_CAPACITY.cells.toLocaleString('en')} cells.`, row.line);
    }
    if (row.cells.length === 0) rows.push(row);
    while (row.cells.length < column) row.cells.push('');
    const isDate = type === 'n' && book.isDate[style];
    row.cells[column] = type === 's' ? (book.strings[Number(value)] ?? '') : isDate ? 'a date or time' : value;
  };
  walk(xml, gathering('c', open, add));
  return rows.filter(({ cells }) => cells.some(Boolean));
}
