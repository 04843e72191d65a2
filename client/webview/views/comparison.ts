import type { MethodDigest } from '../../../server/src/present/digest.js';
import { statedGap } from '../../../server/src/present/numbers.js';
import { STATUSES } from '../../../server/src/present/verdict.js';
import type { Comparison } from '../../shared/protocol.js';
import type { Session } from '../model/session.js';
import { button, element, fill, note } from '../ui/dom.js';
import { amount, duration, gapText, signed } from '../ui/format.js';
import { Table } from '../ui/table.js';
import { METHOD_NAMES } from './names.js';
import { ProgressBar } from './progress.js';

const MOST_TAPS = 12;
const MARKS = { good: 'mark holds', open: 'mark', bad: 'mark broken' };

function gapCell(gap: number | null): string {
  return gap === null ? '–' : gapText(gap);
}

function methodTable(methods: MethodDigest[]): HTMLElement {
  const tapsText = ({ taps = {} }: MethodDigest): string => {
    const all = Object.values(taps).map(signed);
    return `${all.slice(0, MOST_TAPS).join(' ')}${all.length > MOST_TAPS ? ' …' : ''}`;
  };
  return new Table<MethodDigest>('Methods', [
    { title: 'Method', kind: 'wraps', cell: ({ method }) => METHOD_NAMES[method] },
    {
      title: 'Status',
      cell: ({ status }) => element('span', { class: MARKS[STATUSES[status].tone] }, STATUSES[status].badge),
    },
    {
      title: 'Objective',
      kind: 'number',
      cell: ({ objective }) => (objective === null ? '–' : amount(objective)),
    },
    { title: 'Gap', kind: 'number minor', cell: (method) => gapCell(statedGap(method)) },
    { title: 'Time', kind: 'number', cell: ({ seconds }) => duration(seconds) },
    ...(methods.some(tapsText) ? [{ title: 'Taps', kind: 'minor wraps', cell: tapsText }] : []),
  ]).show(methods).node;
}

/** Every method on the same feeder, once the reader asks. */
export class ComparisonView {
  readonly node = element('div', { class: 'comparison' });
  private bar?: ProgressBar;

  constructor(
    private readonly session: Session,
    methods?: MethodDigest[],
  ) {
    fill(this.node, methods ? methodTable(methods) : session.host.hasEditor && this.startButton());
  }

  update(comparison: Comparison): void {
    if (comparison.kind === 'running') return this.showBar().update(comparison);
    this.bar = undefined;
    if (comparison.kind === 'done') fill(this.node, methodTable(comparison.methods));
    else fill(this.node, [note(comparison.message), this.startButton()]);
  }

  private showBar(): ProgressBar {
    if (!this.bar) fill(this.node, (this.bar = new ProgressBar(this.session.host, 'Comparing the methods')).node);
    return this.bar;
  }

  private startButton(): HTMLElement {
    const start = (): void => {
      this.showBar().node.querySelector('button')?.focus();
      this.session.host.send({ type: 'compare' });
    };
    return button('Compare methods', start, 'button secondary');
  }
}
