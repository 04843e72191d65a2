import { PHASES, type Phase } from '../../../server/src/network/phases.js';
import { marginsOf, ratingMark, type Margin } from '../model/margins.js';
import type { State } from '../model/power-flow.js';
import type { Session } from '../model/session.js';
import { conductorName } from '../model/topology.js';
import { choice, element, fill, section, type Child } from '../ui/dom.js';
import { amount, voltageFigure, shortened, tenths, unbalanceText } from '../ui/format.js';
import { isOnPaper, onPaper } from '../ui/paper.js';
import { Table, type Column, type Order } from '../ui/table.js';
import { nameLink } from './names.js';

const FIRST_ROWS = 10;
/** The first rows are those nearest to their limits. The CSV has all. */
const ROWS_ON_PAPER = 15;
const TABLES = ['Buses', 'Branches'] as const;
const RANK = { broken: 0, allowed: 1, binding: 2 };

type TableName = (typeof TABLES)[number];

/** Rows are indices into the network's lists. */
interface Listing {
  names: string[];
  columns: Column<number>[];
  order: Order;
}

/** Only an answer is held back by limits. */
function showsAnswer({ answer, view, role }: Session): boolean {
  return answer !== undefined && !view.trial && !role;
}

function markOf(mark: Margin['mark'], broken: string, binding: string): Child {
  const texts = { broken, allowed: `${broken}, allowed`, binding };
  return mark && element('span', { class: `mark ${mark}` }, texts[mark]);
}

function figureColumn(
  title: string,
  kind: string,
  key: (index: number) => number | undefined,
  show: (value: number) => string,
): Column<number> {
  const cell = (index: number): string => {
    const value = key(index) ?? NaN;
    return Number.isNaN(value) ? '–' : show(value);
  };
  return { title, kind: `number ${kind}`, cell, key };
}

/** Both legs of a center tap stand under the phase that feeds it, as in the profile. */
function phaseColumn(session: Session, phase: number): Column<number> {
  const { network, flows } = session;
  const voltagesAt = (bus: number): [name: string, pu: number][] => {
    const all = flows.phases
      .map((letter, at): [string, number] => [letter, session.state?.voltages[at][bus] ?? NaN])
      .filter(([, pu]) => !Number.isNaN(pu));
    // With a third conductor, as on a four-wire delta, each keeps its column.
    const feeding = all.length < flows.phases.length ? network.buses[bus].legsOf?.[0] : undefined;
    const own = all.filter(([letter]) => (feeding ?? letter) === flows.phases[phase]);
    return own.map(([letter, pu]) => [feeding ? conductorName(network.buses[bus], letter) : '', pu]);
  };
  const line = ([name, pu]: [string, number]): Child =>
    element('div', name ? { class: 'leg', title: name } : {}, [
      name && element('small', { class: 'note' }, `${name} `),
      voltageFigure(session.scale, pu),
    ]);
  return {
    title: `${flows.phases[phase]} (${session.scale.unit})`,
    kind: 'number answer',
    cell: (bus) => (voltagesAt(bus).length > 0 ? element('div', {}, voltagesAt(bus).map(line)) : '–'),
    key: (bus) => voltagesAt(bus).at(0)?.[1],
  };
}

function busListing(session: Session): Listing {
  const { network } = session;
  const { buses } = network;
  let known: { state?: State; margins: (Margin | undefined)[] } = { margins: [] };
  const margin = (bus: number): Margin | undefined => {
    const { state } = session;
    if (state !== known.state) known = { state, margins: state ? marginsOf(network, state, showsAnswer(session)) : [] };
    return known.margins[bus];
  };
  const voltage = (title: string, kind: string, state: () => State | undefined): Column<number> =>
    figureColumn(
      title,
      kind,
      (bus) => state()?.voltages[0][bus],
      (pu) => voltageFigure(session.scale, pu),
    );
  const { phases } = session.flows;
  // Three phases before and after would not fit, so the present ones and the limit are left to the tooltips.
  const voltages =
    phases.length > 1
      ? [
          ...phases.map((_, phase) => phaseColumn(session, phase)),
          figureColumn('Unbalance (%)', 'minor', (bus) => session.state?.unbalanceAt(buses[bus].name), unbalanceText),
        ]
      : [
          ...(session.compares ? [voltage(session.baseline.name, 'minor', () => session.moment.present)] : []),
          voltage(`Voltage (${session.scale.unit})`, 'answer', () => session.state),
        ];
  const status = (bus: number): Child => {
    const { mark, side } = margin(bus) ?? {};
    const broken = side === 'lower' ? 'Too low' : 'Too high';
    return buses[bus].supplied ? markOf(mark, broken, `Binding ${side}`) : 'No supply';
  };
  const rank = (bus: number): number | undefined => {
    const mark = margin(bus)?.mark;
    return mark && RANK[mark];
  };
  const limit = (bus: number): string => {
    const stated = buses[bus].limit;
    return stated ? session.scale.band(stated) : '–';
  };
  const limits: Column<number> = {
    title: 'Limit',
    kind: 'number minor',
    cell: limit,
    key: (bus) => buses[bus].limit?.lowPu,
  };
  return {
    names: buses.map(({ name }) => name),
    order: { title: 'Margin', descending: false },
    columns: [
      { title: 'Bus', cell: (index) => nameLink(session, { list: 'buses', index }), key: (bus) => buses[bus].name },
      ...voltages,
      ...(phases.length > 1 ? [] : [limits]),
      figureColumn(
        'Margin',
        '',
        (bus) => margin(bus)?.pu,
        (pu) => voltageFigure(session.scale, pu),
      ),
      { title: 'Status', kind: 'status', cell: status, key: rank },
    ],
  };
}

function branchListing(session: Session): Listing {
  const { links } = session.network;
  const figure = (
    title: string,
    kind: string,
    field: 'pKw' | 'qKvar' | 'currentA' | 'lossesKw' | 'loading',
    show: (value: number) => string,
  ): Column<number> => figureColumn(title, kind, (index) => session.state?.flowOf(links[index])?.[field], show);
  const ends = (index: number): string =>
    `${shortened(links[index].branch.from, 10)} → ${shortened(links[index].branch.to, 10)}`;
  const phases = (index: number): string =>
    `${session.network.buses[links[index].near].legsOf ? 'legs ' : ''}${links[index].branch.phases ?? 'abc'}`;
  const mark = (index: number): Margin['mark'] =>
    session.state && ratingMark(session.state, links[index], showsAnswer(session));
  const status = (index: number): Child =>
    links[index].branch.open ? 'Open' : markOf(mark(index), 'Overloaded', 'Binding');
  const rank = (index: number): number | undefined => {
    const found = mark(index);
    return found ? RANK[found] : links[index].branch.open ? 3 : undefined;
  };
  const current = (phase: Phase): Column<number> =>
    figureColumn(`${phase} (A)`, '', (index) => session.state?.flowOf(links[index])?.currentsA?.[phase], tenths);
  const isUnbalanced = session.flows.phases.length > 1;
  const rated = links.some(({ branch }) => branch.rating);
  const hasStatus = rated || links.some(({ branch }) => branch.open);
  return {
    names: links.map(({ branch }) => branch.name),
    order: { title: rated ? 'Loading (%)' : 'Losses (kW)', descending: true },
    columns: [
      {
        title: 'Branch',
        cell: (index) => nameLink(session, { list: 'links', index }),
        key: (at) => links[at].branch.name,
      },
      {
        title: 'Buses',
        kind: isUnbalanced ? 'minor roomy' : 'minor',
        cell: ends,
        key: (index) => links[index].branch.from,
      },
      ...(isUnbalanced ? [{ title: 'Phases', kind: 'minor', cell: phases }] : []),
      figure('kW', '', 'pKw', tenths),
      figure('kvar', 'minor', 'qKvar', tenths),
      ...(isUnbalanced ? PHASES.map(current) : [figure('A', 'minor', 'currentA', tenths)]),
      figure('Losses (kW)', '', 'lossesKw', amount),
      ...(rated ? [figure('Loading (%)', '', 'loading', (share) => tenths(100 * share))] : []),
      ...(hasStatus ? [{ title: 'Status', kind: 'status', cell: status, key: rank }] : []),
    ],
  };
}

export function elementTablesView(session: Session): HTMLElement {
  const { view } = session;
  const holder = element('div');
  const filter = element('input', { type: 'search', placeholder: 'Filter', 'aria-label': 'Filter by name' });
  let refresh = (): void => undefined;
  const tableOf = (name: TableName): { node: HTMLElement; refresh: () => void } => {
    const { names, columns, order } = (name === 'Buses' ? busListing : branchListing)(session);
    const onSort = (picked: Order): void => session.remember({ orders: { ...view.orders, [name]: picked } });
    const rows = { first: FIRST_ROWS, onPaper: ROWS_ON_PAPER };
    const table = new Table(name, columns, { ...rows, order: view.orders?.[name] ?? order, onSort });
    const refresh = (): void => {
      const wanted = filter.value.trim().toLowerCase();
      table.show([...names.keys()].filter((index) => !wanted || names[index].toLowerCase().includes(wanted)));
    };
    refresh();
    return { node: table.node, refresh };
  };
  const open = (name: TableName): void => {
    const table = tableOf(name);
    refresh = table.refresh;
    fill(holder, table.node);
  };
  const other = element('div', { class: 'other-table' });
  onPaper(other, () => fill(other, isOnPaper() && tableOf(view.table === 'Branches' ? 'Buses' : 'Branches').node));
  open(view.table ?? 'Buses');
  session.on('moment', () => refresh());
  filter.addEventListener('input', () => refresh());
  const tabs = choice('Table', TABLES, view.table ?? 'Buses', (table) => {
    session.remember({ table });
    open(table);
  });
  // Nothing else in the table says that it shows a study's own state.
  const caption = element('p', { class: 'note' });
  if (session.overlay) session.follow(() => fill(caption, session.moment.proposal ?? session.baseline.name));
  tabs?.classList.add('on-screen');
  return section('Buses and branches', [session.overlay && caption, holder, other], [filter, tabs]);
}
