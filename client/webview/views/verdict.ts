import { hasErrors, type Diagnostic } from '../../../server/src/diagnostics/diagnostic.js';
import { tapChangerOf, type Feeder } from '../../../server/src/network/feeder.js';
import type { Status } from '../../../server/src/engine/core/result.js';
import { curtailmentAdvice, curtailmentOf } from '../../../server/src/present/curtailment.js';
import type { PeriodDigest } from '../../../server/src/present/digest.js';
import type { Outcome, Previewed, Solved } from '../../shared/protocol.js';
import { extremeOf } from '../model/extremes.js';
import { splitKey } from '../model/power-flow.js';
import type { Session } from '../model/session.js';
import { element, fill, type Child } from '../ui/dom.js';
import { amount, changeSize, counted, gapText, percent, perUnit, shortened } from '../ui/format.js';
import { icon, type IconName } from '../ui/icons.js';
import { objectiveText } from './names.js';

type Unsolved = Exclude<Outcome, Previewed | Solved>;
type Tone = 'good' | 'open' | 'bad';

const ICONS: Record<Tone, IconName> = { good: 'check', open: 'question', bad: 'error' };

export const STATUSES: Record<Status, [Tone, string]> = {
  optimal: ['good', 'Optimal'],
  feasible: ['open', 'Feasible'],
  infeasible: ['bad', 'Infeasible'],
  unknown: ['open', 'Not decided'],
  violated: ['bad', 'Limits broken'],
};

const UNBALANCED_DOUBT =
  'AC power flow confirms these figures on every phase. It is not proven that they are the best: ' +
  'on an unbalanced feeder only trying every setting proves that.';

const NOTHING_TO_SET =
  'To optimise it, add a tap changer, a capacitor or an inverter that is not fixed. ' +
  'In the editor, the light bulb on a line turns it into an LTC.';

function verdict([tone, word]: [Tone, string], sentence: Child[], proof?: string): Child[] {
  const badge = element('strong', { class: `badge ${tone}` }, [icon(ICONS[tone]), word]);
  return [element('p', {}, [badge, ' ', ...sentence]), proof && element('p', { class: 'note' }, proof)];
}

function voltageRange({ feeder, network, flows }: Session, periods: readonly PeriodDigest[]): string {
  const [lowest, highest] = (['lowest', 'highest'] as const).map((end) => {
    const { bus: key, voltagePu, period } = extremeOf(periods, end);
    const { bus, phase } = splitKey(feeder, key);
    const { legsOf, source } = network.buses[flows.busOf(key) ?? 0];
    const details = [
      phase && `${legsOf ? 'leg' : 'phase'}\u00a0${phase}`,
      periods.length > 1 && `period\u00a0${period + 1}`,
    ].filter(Boolean);
    const when = details.length > 0 ? ` (${details.join(', ')})` : '';
    const kind = source ? 'source' : 'bus';
    return `${perUnit(voltagePu)} at ${kind}\u00a0${shortened(bus, 40)}${when}`;
  });
  return `voltages from ${lowest} to ${highest}`;
}

function hasControls({ branches, capacitors, pvs, batteries }: Feeder): boolean {
  const changers = branches.flatMap((branch) => (!branch.open && tapChangerOf(branch)) || []);
  return [changers, capacitors, pvs, batteries].some((list) => list.some(({ fixed }) => !fixed));
}

/** What the answer gains on the present settings, or what it costs to meet the limits. */
function gain({ feeder, result: { present, objective } }: Solved): Child[] {
  if (!hasControls(feeder)) return ['There is nothing to set, and every limit holds'];
  if (!present) return ['The present settings have no power flow solution. These meet every limit'];
  const aim = objectiveText(feeder.objective);
  const what = aim.includes(' ') ? 'the objective' : `the ${aim}`;
  const after = objective ?? 0;
  const size = changeSize(present.objective, after);
  if (!size) return [`These settings leave ${what} as at present and meet every limit`];
  const amountText = element('strong', {}, `${after < present.objective ? 'cut' : 'raise'} ${what} by ${size}`);
  if (after < present.objective)
    return ['These settings ', amountText, ' against the present ones and meet every limit'];
  const why = present.meetsLimits ? '' : ', which the present ones do not';
  return [`These settings meet every limit${why}, but `, amountText];
}

function resultVerdict(session: Session, solved: Solved): Child[] {
  const { status, gap, periods } = solved.result;
  const stopped = solved.cancelled && status !== 'optimal' ? 'Cancelled. ' : '';
  const say = (sentence: Child[], proof?: string): Child[] => verdict(STATUSES[status], [stopped, ...sentence], proof);
  const range = (): string => `, with ${voltageRange(session, periods)}.`;
  const advice = hasControls(solved.feeder) ? undefined : NOTHING_TO_SET;
  switch (status) {
    case 'optimal': {
      const within = gap ? ` by more than ${gapText(gap)}` : '';
      return say([...gain(solved), range()], advice ?? `Proven: no setting within the limits is better${within}.`);
    }
    case 'feasible': {
      if (solved.feeder.system === 'unbalanced') return say([...gain(solved), range()], UNBALANCED_DOUBT);
      const doubt = gap === null ? 'a better setting' : `a setting up to ${gapText(gap)} better`;
      return say([...gain(solved), range()], `The search is not complete: ${doubt} may exist.`);
    }
    case 'infeasible':
      return verdict(STATUSES[status], ['It is proven that no setting meets the limits.'], advice);
    case 'unknown':
      return say(['No setting that meets the limits was found, but one may exist.']);
    case 'violated':
      return say(
        ['These settings break a limit under AC power flow', periods.length > 0 ? range() : '.'],
        'Do not use them as they are.',
      );
  }
}

function curtailmentNote({ feeder, result }: Solved): Child {
  const found = curtailmentOf(feeder, result.periods);
  if (!found) return undefined;
  const { curtailedKwh, availableKwh } = found;
  const { periods, hours } = feeder.horizon;
  const energy = (kwh: number): string =>
    periods === 1 ? `${amount(kwh / hours)}\u00a0kW` : `${amount(kwh)}\u00a0kWh`;
  return element('p', {}, [
    'These settings ',
    element('strong', {}, `curtail ${energy(curtailedKwh)} (${percent(curtailedKwh / availableKwh)})`),
    ` of the ${energy(availableKwh)} of PV that is available. `,
    curtailmentAdvice(feeder.objective),
  ]);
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

export function solvedVerdict(session: Session, solved: Solved): HTMLElement {
  const [answer, proof] = resultVerdict(session, solved);
  return element('div', { class: 'verdict' }, [answer, curtailmentNote(solved), proof]);
}

export function previewVerdict(session: Session, diagnostics: Diagnostic[]): HTMLElement {
  const node = element('div', { class: 'verdict' });
  const words = (): Child[] => {
    const { present } = session.moment;
    if (hasErrors(diagnostics)) {
      return verdict(
        ['open', 'Out of date'],
        [`The text has ${errorCount(diagnostics)}. This is the last version that had none.`],
      );
    }
    if (!present) return verdict(['bad', 'No solution'], ['The power flow has no solution at the present settings.']);
    const figures = `At the present settings the losses are ${amount(present.lossesKw)}\u00a0kW, with ${voltageRange(session, [present])}.`;
    return verdict(present.broken ? ['bad', `${counted(present.broken, 'limit')} broken`] : ['good', 'Limits hold'], [
      figures,
    ]);
  };
  session.follow(() => fill(node, words()));
  return node;
}
