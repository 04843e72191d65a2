// An earlier result beside this one.
import type { VoltageScale } from '../../../server/src/network/voltage-scale.js';
import type { Figure, Summary } from '../../../server/src/present/summary.js';
import { element, note, section, type Child } from '../ui/dom.js';
import { amount, counted, precise, signed, voltageText } from '../ui/format.js';
import { Table } from '../ui/table.js';

/** Of more rows than these, only those that differ are listed. */
const MOST_ALIKE = 16;

interface Row {
  label: string;
  pinned: string;
  now: string;
  change: string;
}

function textOf(figure: Figure | undefined, scale: VoltageScale): string {
  if (!figure) return '–';
  if (figure.kind === 'text') return figure.value;
  const formats = { amount, voltage: (pu: number) => voltageText(scale, pu), count: precise, position: signed };
  return formats[figure.kind](figure.value);
}

function rowsOf(earlier: Figure[], later: Figure[], scale: VoltageScale): Row[] {
  const [before, after] = [earlier, later].map((figures) => new Map(figures.map((figure) => [figure.label, figure])));
  return [...new Set([...after.keys(), ...before.keys()])].map((label) => {
    const [was, is] = [before.get(label), after.get(label)];
    const [pinned, now] = [was, is].map((figure) => textOf(figure, scale));
    if (pinned === now || !was || !is || was.kind === 'text' || is.kind === 'text')
      return { label, pinned, now, change: '' };
    const change = textOf({ ...is, value: is.value - was.value }, scale);
    return { label, pinned, now, change: change.replace(/^(?=\d)/, '+') };
  });
}

const differs = ({ pinned, now }: Row): boolean => pinned !== now;

function table(title: string, rows: Row[], kind: 'number' | 'prose'): Child {
  if (rows.length === 0) return undefined;
  const now = (row: Row): Child => (differs(row) && kind === 'number' ? element('strong', {}, row.now) : row.now);
  const columns = [
    { title, kind: 'label', cell: ({ label }: Row) => label },
    { title: 'Pinned', kind, cell: ({ pinned }: Row) => pinned },
    { title: 'This result', kind, cell: now },
    ...(kind === 'number' ? [{ title: 'Change', kind, cell: ({ change }: Row) => change }] : []),
  ];
  return new Table(`${title}s compared`, columns).show(rows).node;
}

export function pinnedView(pinned: Summary, now: Summary, scale: VoltageScale, tools: Child[]): HTMLElement {
  const [figures, details, inputs] = (['figures', 'details', 'inputs'] as const).map((part) =>
    rowsOf(pinned[part], now[part], scale),
  );
  const listed = details.length > MOST_ALIKE ? details.filter(differs) : details;
  const changedInputs = inputs.filter(differs);
  const node = section(
    'Beside the pinned result',
    [
      note(`Pinned: ${pinned.caption}`),
      table('Figure', figures, 'number'),
      table('Element', listed, 'number'),
      listed.length < details.length &&
        note(`${counted(details.length - listed.length, 'other is', 'others are')} the same in both.`),
      table('Input', changedInputs, 'prose') ?? note('Both have the same files, limits, objective and options.'),
    ],
    tools,
  );
  node.classList.add('beside', 'printed');
  return node;
}
