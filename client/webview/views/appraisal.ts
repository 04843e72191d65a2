import {
  APPRAISAL_FLAGS,
  fewestSentence,
  isAlternative,
  loadRangeSentence,
  omissionSentence,
  WORTH_COLUMNS,
  WORTH_TITLE,
  worthLegend,
  worthRows,
  type AppraisalNames,
  type WorthRow,
} from '../../../server/src/present/appraisal.js';
import type { Solved } from '../../shared/protocol.js';
import type { Session } from '../model/session.js';
import { element, note, section, type Child } from '../ui/dom.js';
import { shortened, unbroken } from '../ui/format.js';
import { Table, type Column } from '../ui/table.js';
import { applyButton } from './actions.js';

const FIRST_CHANGES = 8;
const SETTING_NAMES: AppraisalNames = { full: 'Setting feeder.solve.appraise to full' };
const FEWEST_SETTING = 'The setting feeder.solve.fewestChanges';

function worthTable(rows: readonly WorthRow[]): HTMLElement {
  const worth = (field: 'alone' | 'undone'): Column<WorthRow> => ({
    title: WORTH_COLUMNS[field],
    kind: 'number',
    cell: (row) => [row.breaks[field] && element('span', { class: 'note' }, 'breaks limits · '), unbroken(row[field])],
  });
  const change: Column<WorthRow> = { title: WORTH_COLUMNS.change, cell: (row) => row.change };
  const columns: Column<WorthRow>[] = [
    { title: WORTH_COLUMNS.name, kind: 'name', cell: ({ name }) => element('span', { title: name }, shortened(name)) },
    ...(rows.some((row) => row.change) ? [change] : []),
    worth('alone'),
    worth('undone'),
  ];
  return new Table(WORTH_TITLE, columns, { first: FIRST_CHANGES }).show(rows).node;
}

/** What each change is worth, the fewest that would do, and the range of load over which the settings hold. */
export function appraisalView(session: Session, { result, cancelled, outOfTime }: Solved): Child {
  const { feeder, host } = session;
  const fewest = result.appraisal?.fewest;
  const offer =
    fewest &&
    isAlternative(fewest) &&
    (fewest.changes.length > 0 || session.baseline.isControlled) &&
    applyButton(session, 'Apply the fewest changes', () => fewest.periods[0], 'button secondary');
  const inEditor = feeder.horizon.periods > 1 ? { ...SETTING_NAMES, fewest: FEWEST_SETTING } : SETTING_NAMES;
  const names = host.hasEditor ? inEditor : APPRAISAL_FLAGS;
  const rows = worthRows(feeder, result);
  const range = loadRangeSentence(feeder, result, shortened);
  const fewer = fewestSentence(feeder, result, names, shortened);
  const omitted = omissionSentence(result, Boolean(cancelled || outOfTime), names);
  const parts = [
    range && element('p', { class: 'load-range' }, unbroken(range)),
    fewer && element('p', { class: 'fewest' }, [unbroken(fewer), ' ', offer]),
    ...(rows.length > 0 ? [worthTable(rows), note(worthLegend(feeder))] : []),
    omitted && note(omitted),
  ];
  return (
    parts.some(Boolean) &&
    section('What it costs, and how far it holds', [element('div', { class: 'appraisal' }, parts)])
  );
}
