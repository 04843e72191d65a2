// Finds the tables in a sheet: each header row, with the rows below it.
import { parse } from 'node:path';
import { IMPORT_CAPACITY } from '../import/importer.js';
import { tooLarge } from '../import/log.js';
import { isNumber, type Row, type Table } from '../table.js';
import { faultOfHeader, layoutsOf, type Column, type Layout } from './columns.js';
import { headingOf, unitAlone, wordsOf } from './headers.js';
import { BLANK, Section } from './section.js';

/** Not "lines and tie lines", which has both. */
const ONLY_TIES =
  /^(table \w+ )?(data (of|for) )?(the )?(ties?|normally open) ?(lines?|switch(es)?|branch(es)?)?( data)?$/;
const FOOTNOTE_ON_TIES = /^\*.{0,60}\b(tie|open)/i;
/** So many rows below a header show the form of its cells. */
const SAMPLE = 5;

export interface Sheet {
  sections: Section[];
  /** The rows that belong to no table: titles, notes and totals. */
  notes: Row[];
  /** Those of them that might have been meant as data. */
  strays: Row[];
}

/** None unless the row is a header. */
export function layoutsAt(rows: readonly Row[], index: number): Layout[] {
  return index < rows.length ? layoutsOf(rows[index], rows[index - 1], rows.slice(index + 1, index + 1 + SAMPLE)) : [];
}

export function sectionsOf(table: Table, file: string): Sheet {
  const { rows } = table;
  if (rows.length > IMPORT_CAPACITY.rows) throw tooLarge('rows', IMPORT_CAPACITY.rows);
  const [sections, notes]: [Section[], Row[]] = [[], []];
  let current: Section[] = [];
  let title: string | undefined;
  let isTies = false;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const layouts = layoutsAt(rows, index);
    if (layouts.length > 0) {
      // The upper of two header rows may have been taken for a header itself.
      if (current.length > 0 && current[0].header === rows[index - 1]) {
        title = current[0].title;
        sections.length -= current.length;
      }
      if (
        takeUnits(
          layouts.flatMap(({ columns }) => columns),
          rows.at(index + 1),
        )
      )
        index++;
      current = layouts.map((layout) => Object.assign(new Section(table, file, row, layout), { title }));
      sections.push(...current);
      isTies = ONLY_TIES.test(wordsOf(title ?? ''));
      title = undefined;
    } else if (current.length === 0 || isNote(row)) {
      notes.push(row);
      const filled = row.cells.filter((cell) => !BLANK.test(cell));
      if (filled.length !== 1 || (row.isComment && isTies)) continue;
      title = filled[0];
      isTies = !title.startsWith('*') && ONLY_TIES.test(wordsOf(title));
    } else if (row.cells.some(isNumber) || layoutsAt(rows, index + 1).length === 0) {
      addRow(current, row, isTies);
      title = undefined;
    }
  }
  nameAndMark(sections, notes, table.sheet ?? parse(file).name);
  const headers = new Set(sections.map(({ header }) => header));
  const titles = new Set(rows.filter((_, index) => headers.has(rows[index + 1])));
  const isBelowHeader = (row: Row): boolean => row.line > (sections.at(0)?.header.line ?? Infinity) && !titles.has(row);
  const strays = notes.filter(
    (row) => !row.isComment && row.cells.some((cell) => isNumber(cell) || (isBelowHeader(row) && /\d/.test(cell))),
  );
  return { sections, notes, strays };
}

function addRow(sections: readonly Section[], row: Row, isTie: boolean): void {
  const [first] = sections;
  const [width, { sheet, delimiter }] = [first.header.cells.length, first.table];
  const fault = faultOfHeader(row);
  if (fault) throw first.fault(row, fault);
  if (delimiter === ' ' && row.cells.length !== width) {
    const why = 'Between spaces, write - for an empty cell, and no name that has a space.';
    throw first.fault(row, `The header has ${width} cells, but this row has ${row.cells.length}. ${why}`);
  }
  if (sheet === undefined && row.cells.slice(width).some(Boolean)) {
    throw first.fault(row, 'The row has more cells than the header. Decimal commas need semicolons between cells.');
  }
  for (const section of sections) {
    if (sections.length > 1 && section.columns.every(({ index }) => BLANK.test(row.cells[index] ?? ''))) continue;
    section.rows.push(row);
    if (isTie) section.ties.add(row);
  }
}

/** A table alone on its sheet takes the sheet's name. A footnote may say that the rows with a star are ties. */
function nameAndMark(sections: readonly Section[], notes: readonly Row[], name: string): void {
  const hasFootnote = notes.some(({ cells }) => FOOTNOTE_ON_TIES.test(cells.join(' ').trim()));
  for (const section of sections) {
    const isAlone = section.header === sections[0].header && section.header === sections.at(-1)?.header;
    if (isAlone) section.title ??= name;
    const areAllTies = isAlone && ONLY_TIES.test(wordsOf(name));
    if (!areAllTies && !hasFootnote) continue;
    const isStarred = (row: Row): boolean =>
      section.columns.some(({ index }) => /^\*|\*$/.test(row.cells[index] ?? ''));
    for (const row of section.rows) if (areAllTies || isStarred(row)) section.ties.add(row);
  }
}

function isNote({ cells, isComment }: Row): boolean {
  if (isComment) return true;
  const filled = cells.filter(Boolean);
  const isSentence =
    filled.length === 1 && /\p{L}{3}/u.test(filled[0]) && !/\d[\s,;]+\d.*\d[\s,;]+\d/.test(filled[0].slice(0, 200));
  return (
    isSentence ||
    filled.every((cell) => BLANK.test(cell) || cell.startsWith('```')) ||
    /^(total|sum)\b\D*$/i.test(filled[0])
  );
}

function takeUnits(columns: Column[], below: Row | undefined): boolean {
  const units = below?.cells.map(unitAlone) ?? [];
  const isUnits = below?.cells.every((cell, index) => units[index] ?? BLANK.test(cell)) && units.some(Boolean);
  if (!isUnits) return false;
  for (const [at, column] of columns.entries()) {
    const unit = units[column.index];
    if (column.unit || !unit) continue;
    column.unit = unit;
    // Under a "Load" or a "Generation" that spans two columns, the unit tells P from Q.
    column.header ||= columns[at - 1]?.header ?? '';
    const isOpen = !column.part && [undefined, 'p', 'unsupported'].includes(column.role);
    if (isOpen) column.role = headingOf(`${column.header} (${unit})`).role;
  }
  return true;
}
