import {
  APPRAISAL_FLAGS,
  fewestSentence,
  loadRangeSentence,
  omissionSentence,
  WORTH_COLUMNS,
  WORTH_TITLE,
  worthLegend,
  worthRows,
  type WorthRow,
} from '../../present/appraisal.js';
import type { Digest } from '../../present/digest.js';
import type { Subject } from '../../present/terminal/overview.js';
import { table, type Column } from '../../present/terminal/table.js';
import { harmless, styled } from '../../present/terminal/text.js';

const MOST_CHANGES = 12;

export function appraisalParagraphs({ feeder, all, cancelled, outOfTime }: Subject, result: Digest): string[][] {
  const worth = (field: 'alone' | 'undone'): Column<WorthRow> => ({
    title: WORTH_COLUMNS[field],
    cell: (row) => `${row.breaks[field] ? '(breaks limits) ' : ''}${row[field]}`,
  });
  const columns: Column<WorthRow>[] = [
    { title: WORTH_COLUMNS.name, cell: ({ name }) => name, left: true },
    { title: WORTH_COLUMNS.change, cell: ({ change }) => change, left: true },
    worth('alone'),
    worth('undone'),
  ];
  const rows = table(worthRows(feeder, result), columns, { all, most: MOST_CHANGES });
  const sentences = [
    fewestSentence(feeder, result, APPRAISAL_FLAGS, harmless),
    loadRangeSentence(feeder, result, harmless),
    omissionSentence(result, Boolean(cancelled || outOfTime), APPRAISAL_FLAGS),
  ];
  return [
    rows.length > 0 ? [styled(process.stdout, 'bold', WORTH_TITLE), ...rows, worthLegend(feeder)] : [],
    sentences.filter((sentence) => sentence !== undefined),
  ];
}
