import { causeWords, REMAINING, type CauseWords } from '../../../server/src/present/cause-words.js';
import type { Cause } from '../../../server/src/present/causes.js';
import type { Digest } from '../../../server/src/present/digest.js';
import type { Session } from '../model/session.js';
import type { Target } from '../model/topology.js';
import { element, note, section, type Child } from '../ui/dom.js';
import { shortened, unbroken } from '../ui/format.js';
import { Table, type Column } from '../ui/table.js';
import { nameLink } from './names.js';

const FIRST_CAUSES = 6;

interface Row extends CauseWords {
  cause: Cause;
}

/** It leads to the place of the worst value, in its period. */
function placeLink(session: Session, { cause: { worst, period }, where }: Row): HTMLElement {
  const target: Target =
    worst.kind !== 'rating'
      ? { list: 'buses', index: session.flows.busOf(worst.bus) ?? 0 }
      : { list: 'links', index: session.network.links.findIndex(({ branch }) => branch.name === worst.branch) };
  const link = nameLink(session, target);
  link.textContent = where;
  delete link.dataset.wholeName;
  link.addEventListener('click', () => session.showPeriod(period - 1));
  return link;
}

function description(session: Session, row: Row, mark: string): Child[] {
  const { what, loads, periods, cause } = row;
  const extent = [loads, periods].filter(Boolean).join(', ');
  return [
    element('div', { class: `mark ${mark}` }, what),
    element('div', { class: 'note' }, [
      extent && `${extent} · `,
      'worst at ',
      placeLink(session, row),
      periods && ` in period ${cause.period}`,
    ]),
  ];
}

/** What the nearest settings still break, beside the baseline. */
export function causesView(session: Session, { nearest }: Digest): Child {
  return causeSection(session, 'What still breaks', 'broken', nearest?.causes);
}

export function allowedView(session: Session, { allowed }: Digest): Child {
  return causeSection(session, REMAINING, 'allowed', allowed);
}

export function causeSection(session: Session, title: string, mark: string, causes: readonly Cause[] = []): Child {
  if (causes.length === 0) return undefined;
  const rows = causes.map((cause): Row => ({ cause, ...causeWords(session.feeder, cause, shortened) }));
  const figure = (heading: string, kind: string, field: 'baseline' | 'value' | 'limit'): Column<Row> => ({
    title: heading,
    kind: `number ${kind}`,
    cell: (row) => unbroken(row[field] ?? '–'),
  });
  const columns: Column<Row>[] = [
    { title: 'Cause', kind: 'cause', cell: (row) => description(session, row, mark) },
    figure(session.baseline.name, '', 'baseline'),
    ...(session.compares ? [figure(session.answerName, 'answer', 'value')] : []),
    figure('Limit', 'minor', 'limit'),
  ];
  const table = new Table('Causes', columns, { first: FIRST_CAUSES }).show(rows);
  return section(title, [table.node], [note('worst first')]);
}
