import { tapChangerOf, type Element } from '../../../server/src/network/feeder.js';
import type { Period } from '../../../server/src/network/result.js';
import { button, element, section, table, type Child, type Column } from '../dom.js';
import { amount, signed } from '../format.js';
import { answerName, type Moment, type Study } from '../study.js';

/** A device with whole-numbered positions. */
interface Stepped {
  device: Element;
  where: string;
  low: number;
  high: number;
  present: number;
  chosen: number;
  fixed?: boolean;
}

function nameCell({ send }: Study, { name, place }: Element): Child {
  return place ? button(name, () => send({ type: 'reveal', place }), 'link') : name;
}

function gauge({ low, high, present, chosen }: Stepped, show: (position: number) => string): HTMLElement {
  const mark = (kind: string, from: number, to: number = from): HTMLElement => {
    const node = element('i', { class: kind });
    const span = Math.max(1, high - low);
    node.style.left = `${(100 * (Math.min(from, to) - low)) / span}%`;
    if (kind === 'move') node.style.width = `${(100 * Math.abs(to - from)) / span}%`;
    return node;
  };
  const marks = [mark('move', present, chosen), mark('was', present), mark('is', chosen)];
  const [first, last] = [low, high].map((end) => element('span', {}, show(end)));
  return element('div', { class: 'gauge' }, [first, element('div', {}, marks), last]);
}

function steppedColumns(study: Study, title: string, show: (position: number) => string): Column<Stepped>[] {
  return [
    { title, cell: (row) => nameCell(study, row.device) },
    { title: 'At', cell: (row) => row.where },
    { title: 'Present', kind: 'number', cell: (row) => show(row.present) },
    { title: answerName(study.result), kind: 'number answer', cell: (row) => show(row.chosen) },
    { title: 'Range', kind: 'wide', cell: (row) => (row.fixed ? 'fixed' : gauge(row, show)) },
  ];
}

function tapTable(study: Study, { taps }: Period): Child {
  const rows = study.feeder.branches.flatMap((device): Stepped[] => {
    const changer = tapChangerOf(device);
    if (!changer || !Object.hasOwn(taps, device.name)) return [];
    const where = `${device.from} → ${device.to}`;
    return [{ ...changer, device, where, present: changer.tap, chosen: taps[device.name] }];
  });
  return table('Taps', rows, steppedColumns(study, 'Tap changer', signed));
}

function capacitorTable(study: Study, { capacitors }: Period): Child {
  const rows = study.feeder.capacitors
    .filter(({ name }) => Object.hasOwn(capacitors, name))
    .map((device): Stepped => {
      const { name, bus, steps, on, fixed } = device;
      return { device, where: bus, low: 0, high: steps, present: on, chosen: capacitors[name], fixed };
    });
  return table('Capacitors', rows, steppedColumns(study, 'Capacitor', String));
}

function dispatchTable(study: Study, { dispatch }: Period): Child {
  const rows = [...study.feeder.pvs, ...study.feeder.batteries].filter(({ name }) => Object.hasOwn(dispatch, name));
  return table('Dispatch', rows, [
    { title: 'Inverter', cell: (device) => nameCell(study, device) },
    { title: 'At', cell: ({ bus }) => bus },
    { title: 'Output (kW)', kind: 'number answer', cell: ({ name }) => amount(dispatch[name].pKw) },
    { title: 'Output (kvar)', kind: 'number answer', cell: ({ name }) => amount(dispatch[name].qKvar) },
  ]);
}

export function settingsView(study: Study, { answer }: Moment): HTMLElement | undefined {
  if (!answer) return undefined;
  const tables = [tapTable, capacitorTable, dispatchTable].map((view) => view(study, answer));
  const nothing = element('p', { class: 'note' }, 'This feeder has nothing to set, so this is its power flow.');
  return section('Settings', tables.some(Boolean) ? tables : [nothing]);
}
