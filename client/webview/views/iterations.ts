import type { Iteration, Method } from '../../../server/src/network/result.js';
import { element, section, table } from '../dom.js';
import { amount, counted, signed } from '../format.js';
import { tapNames, type Study } from '../study.js';

const METHOD_NAMES: Record<Method, string> = {
  sbta: 'SBTA',
  search: 'Exact search',
  published: 'SBTA as published',
  rounding: 'Rounding',
};

/** Rounded up, a lower bound would claim more than was proven. */
const ROUNDED_DOWN = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 6, roundingMode: 'floor' });

function tapsText(study: Study, { taps }: Iteration): string {
  return tapNames(study, taps)
    .map((name) => signed(taps[name]))
    .join(', ');
}

function widestRange({ ranges }: Iteration): number {
  return Object.values(ranges).reduce((widest, { taps: [low, high] }) => Math.max(widest, high - low + 1), 0);
}

/** The method, its bound and its time. */
function methodView({ result }: Study): HTMLElement {
  const { method, iterations, bound, seconds } = result;
  const steps = iterations.length > 0 ? `, ${counted(iterations.length, 'iteration')}` : '';
  const proof = bound === null ? '' : ` The proven lower bound on the objective is ${ROUNDED_DOWN.format(bound)}.`;
  return element('p', { class: 'note' }, `${METHOD_NAMES[method]}${steps}, ${seconds.toFixed(2)} s.${proof}`);
}

/** How the study was solved, with the iterations of one period. */
export function iterationsView(study: Study, index: number): HTMLElement {
  const rows = [...study.result.iterations.filter(({ period }) => period === index + 1).entries()];
  return section('How it was solved', [
    methodView(study),
    table('SBTA iterations', rows, [
      { title: 'Iteration', cell: ([count]) => String(count + 1) },
      { title: 'Error (pu²)', kind: 'number', cell: ([, { error }]) => error.toExponential(1) },
      { title: 'Relaxed objective', kind: 'number', cell: ([, { objective }]) => amount(objective) },
      { title: 'Widest range', kind: 'number', cell: ([, row]) => counted(widestRange(row), 'tap') },
      { title: 'Taps', cell: ([, row]) => tapsText(study, row) },
      { title: 'Time', kind: 'number', cell: ([, { seconds }]) => `${Math.round(1000 * seconds)} ms` },
    ]),
  ]);
}
