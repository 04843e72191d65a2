import { limitsBadge } from '../../../server/src/present/digest.js';
import * as plain from '../../../server/src/present/numbers.js';
import { changeText } from '../../../server/src/present/verdict.js';
import type { Session } from '../model/session.js';
import { button, element, fill, type Child } from '../ui/dom.js';
import { amount, voltageFigure, voltageText, unbroken } from '../ui/format.js';
import { icon } from '../ui/icons.js';
import { applyButton } from './actions.js';

const MARKS = { good: 'holds', open: 'allowed', bad: 'broken' };

function findings({ moment: { proposed, present }, answer, answerName, baseline, scale }: Session): Child[] {
  if (!proposed) return [element('span', { class: 'mark broken' }, 'The power flow has no solution')];
  const { lossesKw, lowest, highest } = proposed;
  const [base, name] = answer ? [answer, answerName] : [present, baseline.name];
  const change = base && changeText(base.lossesKw, lossesKw, (kw) => `${plain.amount(kw)} kW`);
  const { tone, text } = limitsBadge(proposed);
  return [
    element('span', { class: `mark ${MARKS[tone]}` }, text),
    element(
      'span',
      {},
      `Losses ${amount(lossesKw)} kW${change ? `, ${unbroken(change)} from ${name.toLowerCase()}` : ''}`,
    ),
    element('span', {}, `${voltageFigure(scale, lowest.voltagePu)} to ${voltageText(scale, highest.voltagePu)}`),
  ];
}

/** A bar at the foot of the window, so that nothing moves under a slider that is being dragged. */
export function whatIfView(session: Session): HTMLElement {
  const words = element('p', { role: 'status' });
  const node = element('aside', { class: 'what-if', 'aria-label': 'What-if' }, [
    words,
    applyButton(session, 'Apply what-if', () => session.view.trial),
    button([icon('discard'), 'Reset'], () => session.endTrial(), 'button secondary'),
  ]);
  session.follow(() => {
    node.hidden = !session.view.trial;
    fill(words, session.view.trial ? [element('strong', {}, 'What-if'), ...findings(session)] : []);
  });
  return node;
}
