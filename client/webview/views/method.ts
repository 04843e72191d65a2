import { isBalancedTree } from '../../../server/src/network/loops.js';
import type { Digest } from '../../../server/src/present/digest.js';
import { statedGap } from '../../../server/src/present/numbers.js';
import type { Session } from '../model/session.js';
import { element, fill, note, section } from '../ui/dom.js';
import { amount, boundText, counted, duration, gapText } from '../ui/format.js';
import { IterationCharts } from './iterations.js';
import { METHOD_NAMES } from './names.js';

/** The method, its bound and its time, and the iterations of the period that is shown. */
export function methodView(session: Session, result: Digest, comparison: HTMLElement): HTMLElement {
  const { method, seconds, objective, bound, iterations } = result;
  const gap = statedGap(result);
  const fact = (title: string, value: string): HTMLElement =>
    element('div', {}, [element('dt', {}, title), element('dd', {}, value)]);
  const isLinearised = !isBalancedTree(session.feeder) && method === 'sbta';
  const charts = new IterationCharts(isBalancedTree(session.feeder));
  const caption = element('p', { class: 'note' });
  session.follow(() => {
    const period = session.period + 1;
    const shown = iterations.filter((iteration) => iteration.period === period);
    charts.show(shown);
    const hasPeriods = session.feeder.horizon.periods > 1 && iterations.length > 0;
    fill(caption, hasPeriods && `Period ${period} took ${counted(shown.length, 'iteration')}.`);
  });
  return section('How it was solved', [
    element('dl', { class: 'facts' }, [
      fact('Method', METHOD_NAMES[method]),
      fact('Time', duration(seconds)),
      iterations.length > 0 && fact('Iterations', iterations.length.toLocaleString('en-US')),
      objective !== null && fact('Objective', amount(objective)),
      bound !== null && fact('Lower bound', boundText(bound)),
      gap !== null && fact('Gap', gapText(gap)),
    ]),
    isLinearised && note('Each iteration solves a linear model of the network, and AC power flow judges its step.'),
    caption,
    charts.node,
    comparison,
  ]);
}
