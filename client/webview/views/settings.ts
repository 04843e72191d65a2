import type { Dispatch } from '../../../server/src/engine/core/result.js';
import { positionOf, type Control } from '../model/controls.js';
import type { Session } from '../model/session.js';
import type { NetworkDevice } from '../model/topology.js';
import { element, note, section, type Child } from '../ui/dom.js';
import { shortened, tenths, voltageFigure } from '../ui/format.js';
import { Table, type Column } from '../ui/table.js';
import { nameLink, positionText } from './names.js';

const EVERY_ROW = { first: Infinity };
const SHORT_NAME = 12;

/** The parts of a control's row that follow the moment. They are changed in place, since one may be in mid-drag. */
function liveCells(session: Session, control: Control): Record<'before' | 'chosen' | 'gauge', HTMLElement> {
  const { name, low, high, fixed } = control;
  const [before, chosen] = [element('span'), element('span')];
  const slider = element('input', { type: 'range', min: `${low}`, max: `${high}`, 'aria-label': `Try ${name} at` });
  slider.disabled = low === high;
  slider.addEventListener('input', () => session.tryPosition(control, slider.valueAsNumber));
  const marks = ['move', 'was', 'best'].map((kind) => element('i', { class: kind }));
  const track = element('div', { class: 'track' }, [...marks, slider]);
  const tried = element('b');
  const share = (position: number): string => `${(position - low) / Math.max(1, high - low)}`;
  session.follow(() => {
    const states = [session.moment.present, session.reference, session.settings];
    const [present, best, now] = states.map((settings) => positionOf(control, settings));
    before.textContent = positionText(control, present);
    chosen.textContent = positionText(control, best);
    slider.valueAsNumber = now;
    tried.textContent = now === best ? (fixed ? 'fixed' : '') : positionText(control, now);
    track.classList.toggle('tried', now !== best);
    tried.classList.toggle('tried', now !== best);
    const shares = { was: present, best, from: Math.min(present, best), to: Math.max(present, best) };
    for (const [key, position] of Object.entries(shares)) track.style.setProperty(`--${key}`, share(position));
  });
  const [first, last] = [low, high].map((end) => element('span', {}, positionText(control, end)));
  return { before, chosen, gauge: element('div', { class: 'gauge' }, [first, track, last, tried]) };
}

function controlTable(session: Session, kind: Control['kind']): Child {
  const rows = session.controls.filter((control) => control.kind === kind);
  if (rows.length === 0) return undefined;
  const made = new Map<Control, ReturnType<typeof liveCells>>();
  const live = (control: Control): ReturnType<typeof liveCells> => {
    const cells = made.get(control) ?? liveCells(session, control);
    made.set(control, cells);
    return cells;
  };
  const answer: Column<Control> = { title: session.answerName, kind: 'number answer', cell: (row) => live(row).chosen };
  const phase: Column<Control> = { title: 'Phase', cell: ({ phases }) => phases ?? 'all' };
  const hasPhases = session.controls.some(({ phases }) => phases);
  // Beside phases or long names, the sliders need the room of the buses.
  const isTight = hasPhases || session.controls.some(({ name }) => name.length > SHORT_NAME);
  const columns: Column<Control>[] = [
    {
      title: kind === 'taps' ? 'Tap changer' : 'Capacitor',
      kind: 'name',
      cell: ({ target }) => nameLink(session, target),
    },
    {
      title: 'At',
      kind: isTight ? 'minor spare' : 'minor',
      cell: ({ buses }) =>
        element(
          'span',
          { 'data-whole-name': buses.join(' → ') },
          buses.map((bus) => shortened(bus, 20 / buses.length)).join(' → '),
        ),
    },
    ...(hasPhases ? [phase] : []),
    { title: session.baseline.name, kind: 'number', cell: (row) => live(row).before },
    ...(session.compares ? [answer] : []),
    { title: 'Drag to try', kind: 'wide', cell: (row) => live(row).gauge },
  ];
  return new Table(kind === 'taps' ? 'Taps' : 'Capacitors', columns, EVERY_ROW).show(rows).node;
}

function dispatchTable(session: Session): Child {
  const { answer, answerName, baseline, network } = session;
  const isInverter = ({ element }: NetworkDevice): boolean => Object.hasOwn(answer?.dispatch ?? {}, element.name);
  const rows = [...network.devices.keys()].filter((index) => isInverter(network.devices[index]));
  if (rows.length === 0) return undefined;
  const figure =
    (side: 'present' | 'answer', field: keyof Dispatch) =>
    (index: number): string => {
      const period = side === 'present' ? session.moment.present : session.answer;
      const value = period?.dispatch[network.devices[index].element.name][field];
      return value === undefined ? '–' : tenths(value);
    };
  const beside = (column: Column<number>): Column<number>[] => (session.compares ? [column] : []);
  const columns: Column<number>[] = [
    {
      title: session.feeder.generators?.length ? 'Plant' : 'Inverter',
      kind: 'name',
      cell: (index) => nameLink(session, { list: 'devices', index }),
    },
    { title: 'At', kind: 'minor', cell: (index) => shortened(network.devices[index].element.bus) },
    ...beside({ title: `${baseline.name} kW`, kind: 'number', cell: figure('present', 'pKw') }),
    { title: `${answerName} kW`, kind: 'number answer', cell: figure('answer', 'pKw') },
    ...beside({ title: `${baseline.name} kvar`, kind: 'number minor', cell: figure('present', 'qKvar') }),
    { title: `${answerName} kvar`, kind: 'number answer', cell: figure('answer', 'qKvar') },
  ];
  const table = new Table('Dispatch', columns, EVERY_ROW);
  session.follow(() => table.show(rows));
  return table.node;
}

function sourceTable(session: Session): Child {
  const rows = session.feeder.sources.filter(({ voltageRange }) => voltageRange);
  if (rows.length === 0 || !session.answer || session.role) return undefined;
  const { scale } = session;
  const columns: Column<(typeof rows)[number]>[] = [
    {
      title: 'Source',
      kind: 'name',
      cell: ({ bus }) => nameLink(session, { list: 'buses', index: session.flows.busOf(bus) ?? 0 }),
    },
    {
      title: `Range ${scale.unit}`,
      kind: 'minor',
      cell: ({ voltageRange }) => voltageRange && scale.band(voltageRange),
    },
    { title: `Present ${scale.unit}`, kind: 'number', cell: ({ voltagePu }) => voltageFigure(scale, voltagePu) },
    {
      title: `${session.answerName} ${scale.unit}`,
      kind: 'number answer',
      cell: ({ bus, voltagePu }) => voltageFigure(scale, session.answer?.sources?.[bus] ?? voltagePu),
    },
  ];
  const table = new Table('Sources', columns, EVERY_ROW);
  session.follow(() => table.show(rows));
  return table.node;
}

export function settingsView(session: Session): Child {
  const stepped = [controlTable(session, 'taps'), controlTable(session, 'capacitors')];
  const tables = [...stepped, dispatchTable(session), sourceTable(session)];
  if (!tables.some(Boolean)) return undefined;
  const when = note('');
  if (session.feeder.horizon.periods > 1) session.follow(() => (when.textContent = `in period ${session.period + 1}`));
  const warning = session.result?.nearest && element('span', { class: 'mark broken' }, 'These break limits');
  return section('Settings', [element('div', { class: 'settings' }, tables)], [warning, when]);
}
