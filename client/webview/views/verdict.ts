import type { Outcome, Solved } from '../../shared/protocol.js';
import { element } from '../dom.js';
import { counted } from '../format.js';

type Verdict = [tone: 'good' | 'open' | 'bad', badge: string, sentence: string];

/** Rounded down, a gap would claim more than was proven. */
const ROUNDED_UP = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 2, roundingMode: 'ceil' });

function resultVerdict({ result, cancelled }: Solved): Verdict {
  const gap = result.gap === null ? undefined : `${ROUNDED_UP.format(Math.max(100 * result.gap, 0.0001))} %`;
  const stopped = cancelled ? 'Cancelled. ' : '';
  switch (result.status) {
    case 'optimal':
      return ['good', 'Optimal', `All limits hold, and no setting is better${gap ? ` by more than ${gap}` : ''}.`];
    case 'feasible': {
      const doubt = gap ? `A setting up to ${gap} better may exist.` : 'A better setting may exist.';
      return ['open', 'Feasible', `${stopped}All limits hold. ${doubt}`];
    }
    case 'infeasible':
      return ['bad', 'Infeasible', 'It is proven that no setting meets the limits.'];
    case 'unknown':
      return ['open', 'Not decided', `${stopped}No setting that meets the limits was found, but one may exist.`];
    case 'violated':
      return ['bad', 'Limits broken', 'These settings break a limit under AC power flow.'];
  }
}

function verdictOf(outcome: Outcome): Verdict {
  switch (outcome.kind) {
    case 'solved':
      return resultVerdict(outcome);
    case 'invalid': {
      const errors = outcome.diagnostics.filter(({ severity }) => severity === 'error');
      return ['bad', 'Not solved', `The text has ${counted(errors.length, 'error')}.`];
    }
    case 'cancelled':
      return ['open', 'Cancelled', 'The solve was stopped before it had an answer.'];
    case 'failed':
      return ['bad', 'Failed', outcome.message];
  }
}

/** The status, and what it means in a sentence. */
export function verdictView(outcome: Outcome): HTMLElement {
  const [tone, badge, sentence] = verdictOf(outcome);
  return element('p', { class: 'verdict' }, [element('strong', { class: `badge ${tone}` }, badge), ' ', sentence]);
}
