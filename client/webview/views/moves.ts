// Every setting of a horizon in figures, since a chart cannot be read to the step.
import type { PeriodDigest } from '../../../server/src/present/digest.js';
import { positionOf, type Control } from '../model/controls.js';
import type { Session } from '../model/session.js';
import { element, note, section, type Child } from '../ui/dom.js';
import { counted, tenths, voltageFigure } from '../ui/format.js';
import { Table, type Column } from '../ui/table.js';
import { nameLink, positionText, timeText } from './names.js';

/** More would fill dozens of pages. */
const MOST_FIGURES = 3000;
/** So many fit across a sheet of paper. */
const DEVICES_ACROSS = 4;
const EVERY_ROW = { first: Infinity };

/** The periods in which a control takes a new position, and the first. */
function movesOf(control: Control, periods: readonly PeriodDigest[]): number[] {
  return [...periods.keys()].filter(
    (t) => t === 0 || positionOf(control, periods[t]) !== positionOf(control, periods[t - 1]),
  );
}

function tooMany(count: number, what: string): HTMLElement {
  return note(`The ${counted(count, what)} are too many to list. The results as CSV or JSON have every one.`);
}

/** Each tap changer's and capacitor's positions, with the times at which they begin. */
export function movesView(session: Session): Child {
  const { controls, periods } = session;
  if (controls.length === 0) return undefined;
  const rows = controls.map((control) => ({ control, moves: movesOf(control, periods) }));
  const count = rows.reduce((sum, { moves }) => sum + moves.length - 1, 0);
  if (count > MOST_FIGURES) return tooMany(count, 'move');
  type Row = (typeof rows)[number];
  const list = ({ control, moves }: Row): HTMLElement => {
    const move = (t: number): HTMLElement =>
      element('li', {}, [
        element('strong', {}, positionText(control, positionOf(control, periods[t]))),
        element('span', { class: 'note' }, moves.length > 1 ? ` from ${timeText(session, t)}` : ' throughout'),
      ]);
    return element('ul', { class: 'moves' }, moves.map(move));
  };
  const columns: Column<Row>[] = [
    { title: 'Device', cell: ({ control }) => nameLink(session, control.target) },
    { title: 'Positions', kind: 'cause', cell: list },
  ];
  return new Table('Moves', columns, EVERY_ROW).show(rows).node;
}

/** What each inverter, generator and adjustable source is set to in each period. */
export function outputsView(session: Session): Child {
  const { periods, scale } = session;
  if (periods.length < 2) return undefined;
  const column = (title: string, text: (period: PeriodDigest) => string): Column<number> => ({
    title,
    kind: 'number wraps',
    cell: (t) => text(periods[t]),
  });
  const devices = [
    ...Object.keys(periods[0].dispatch).map((name) => [
      column(`${name} kW`, ({ dispatch }) => tenths(dispatch[name].pKw)),
      column(`${name} kvar`, ({ dispatch }) => tenths(dispatch[name].qKvar)),
    ]),
    ...Object.keys(periods[0].sources ?? {}).map((bus) => [
      column(`Source ${bus} ${scale.unit}`, ({ sources }) => voltageFigure(scale, sources?.[bus] ?? NaN)),
    ]),
  ];
  if (devices.length === 0) return undefined;
  const title = 'Output in each period';
  const count = devices.length * periods.length;
  if (count > MOST_FIGURES) return section(title, [tooMany(count, 'output')]);
  const tables = Array.from({ length: Math.ceil(devices.length / DEVICES_ACROSS) }, (_, group) => {
    const columns = devices.slice(DEVICES_ACROSS * group, DEVICES_ACROSS * (group + 1)).flat();
    const time: Column<number> = { title: 'From', cell: (t) => timeText(session, t) };
    return new Table(`Output ${group + 1}`, [time, ...columns], EVERY_ROW).show([...periods.keys()]).node;
  });
  const extent = note(`${counted(devices.length, 'device')}, ${counted(periods.length, 'period')}`);
  return section(title, [element('div', { class: 'outputs', tabindex: '0' }, tables)], [extent]);
}
