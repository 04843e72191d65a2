import { hasErrors, type Diagnostic } from '../../../server/src/diagnostics/diagnostic.js';
import { hasAnythingToSet } from '../../../server/src/present/controls.js';
import { limitsBadge } from '../../../server/src/present/digest.js';
import type { Diagnosed } from '../../../server/src/present/report.js';
import { FLAG_NAMES, type OptionNames } from '../../../server/src/present/stop.js';
import { capitalized, verdictOf, type Tone, type Verdict } from '../../../server/src/present/verdict.js';
import { voltageSentence } from '../../../server/src/present/voltages.js';
import type { Outcome, Previewed, Solved } from '../../shared/protocol.js';
import type { Session } from '../model/session.js';
import { element, fill, note, type Child } from '../ui/dom.js';
import { amount, counted, shortened, unbroken } from '../ui/format.js';
import { icon, type IconName } from '../ui/icons.js';

type Unsolved = Exclude<Outcome, Previewed | Solved<Diagnosed>>;

const ICONS: Record<Tone, IconName> = { good: 'check', open: 'question', bad: 'error' };

const SETTING_NAMES: OptionNames = { gap: 'feeder.solve.gap', timeLimit: 'feeder.solve.timeLimit' };

const NOTHING_TO_SET =
  'To optimise it, add a tap changer, a capacitor or an inverter that is not fixed. ' +
  'In the editor, the light bulb on a line turns it into an LTC.';

function shortName(name: string): string {
  return shortened(name, 40);
}

function verdict([tone, word]: [Tone, string], sentence: Child[]): Child[] {
  const badge = element('strong', { class: `badge ${tone}` }, [icon(ICONS[tone]), word]);
  return [element('p', {}, [badge, ' ', ...sentence])];
}

/** The text, with the part that matters most in bold. */
function stressed(text: string, stress?: string): Child[] {
  const at = stress ? text.indexOf(stress) : -1;
  if (!stress || at < 0) return [unbroken(text)];
  return [
    unbroken(text.slice(0, at)),
    element('strong', {}, unbroken(stress)),
    unbroken(text.slice(at + stress.length)),
  ];
}

function errorCount(diagnostics: Diagnostic[]): string {
  return counted(diagnostics.filter(({ severity }) => severity === 'error').length, 'error');
}

function outcomeVerdict(outcome: Unsolved): Child[] {
  switch (outcome.kind) {
    case 'invalid':
      return verdict(['bad', 'Not solved'], [`The text has ${errorCount(outcome.diagnostics)}.`]);
    case 'cancelled':
      return verdict(['open', 'Cancelled'], ['The solve was stopped before it had an answer.']);
    case 'failed':
      return verdict(['bad', 'Failed'], [outcome.message]);
  }
}

/** The status, and what it means in a sentence. */
export function verdictView(outcome: Unsolved): HTMLElement {
  return element('div', { class: 'verdict' }, outcomeVerdict(outcome));
}

export function solvedVerdict({ feeder, host }: Session, solved: Solved): HTMLElement {
  const wording = { optionNames: host.hasEditor ? SETTING_NAMES : FLAG_NAMES, name: shortName };
  const found = verdictOf(feeder, solved.result, solved, wording);
  return studyVerdict(hasAnythingToSet(feeder) ? found : { ...found, proof: NOTHING_TO_SET });
}

export function studyVerdict(found: Verdict): HTMLElement {
  const { tone, badge, answer, stress, warning, dropped, cautions = [], curtailment, details, proof, stop } = found;
  const opening = [capitalized(answer), ...(warning ? [] : details)].join(' ');
  const closing = [proof, stop].filter(Boolean).join(' ');
  return element('div', { class: 'verdict' }, [
    ...verdict([tone, badge], stressed(opening, stress)),
    dropped && element('p', { class: 'warning' }, dropped),
    warning && element('p', { class: 'warning' }, warning),
    warning && element('p', {}, stressed(details.join(' '), stress)),
    ...cautions.map((caution) => element('p', { class: 'warning caution' }, unbroken(caution))),
    curtailment && element('p', {}, [...stressed(curtailment.sentence, curtailment.stress), ' ', curtailment.advice]),
    closing && note(unbroken(closing)),
  ]);
}

export function previewVerdict(session: Session, diagnostics: Diagnostic[]): HTMLElement {
  const node = element('div', { class: 'verdict' });
  const words = (): Child[] => {
    const {
      feeder,
      baseline,
      moment: { present },
    } = session;
    if (hasErrors(diagnostics)) {
      return verdict(
        ['open', 'Out of date'],
        [`The text has ${errorCount(diagnostics)}. This is the last version that had none.`],
      );
    }
    if (!present) return verdict(['bad', 'No solution'], [`The power flow has no solution at ${baseline.settings}.`]);
    const figures = unbroken(
      `Losses are ${amount(present.lossesKw)} kW ${baseline.when}. ${voltageSentence(feeder, [present], shortName)} ${baseline.explanation ?? ''}`.trimEnd(),
    );
    const { tone, text } = limitsBadge(present);
    return verdict([tone, text], [figures]);
  };
  session.follow(() => fill(node, words()));
  return node;
}
