import type { Digest, PeriodDigest } from '../../../server/src/present/digest.js';
import { positionOf } from '../model/controls.js';
import { extremeOf } from '../model/extremes.js';
import type { Session } from '../model/session.js';
import { element, fill, type Child } from '../ui/dom.js';
import { amount, counted, fourDecimals, shortened, unbalanceText } from '../ui/format.js';
import { objectiveText } from './names.js';

/** A longer one would push a card onto a row of its own. */
const LONGEST_NAME = 6;

function card(title: string, [figure, unit]: string[], ...notes: (string | false | undefined)[]): HTMLElement {
  const value = element('dd', { class: 'figure' }, [figure, unit && element('small', {}, ` ${unit}`)]);
  const lines = notes.map((text) => text && element('dd', {}, text));
  return element('div', { class: 'card' }, [element('dt', {}, title), value, ...lines]);
}

function lossCard({ feeder }: Session, { periods, present }: Digest): HTMLElement {
  const { hours } = feeder.horizon;
  const [unit, divisor] = periods.length === 1 ? ['kW', hours] : ['kWh', 1];
  const after = periods.reduce((sum, { lossesKw }) => sum + lossesKw * hours, 0);
  return card(
    'Losses',
    [amount(after / divisor), unit],
    present ? `present ${amount(present.lossesKwh / divisor)}` : '',
  );
}

function voltageCard(
  session: Session,
  { periods }: Digest,
  end: 'lowest' | 'highest',
  before?: PeriodDigest[],
): HTMLElement {
  const { bus, voltagePu } = extremeOf(periods, end);
  const { name, limit, source } = session.network.buses[session.flows.busOf(bus) ?? 0];
  return card(
    end === 'lowest' ? 'Lowest voltage' : 'Highest voltage',
    [fourDecimals(voltagePu), 'pu'],
    before && `present ${fourDecimals(extremeOf(before, end).voltagePu)}`,
    !limit && !source && `${name.length > LONGEST_NAME ? 'its bus' : `bus ${name}`} has no limit`,
  );
}

function unbalanceCard({ periods }: Digest, before?: PeriodDigest[]): Child {
  const [found, present] = [periods, before ?? []].map((series) =>
    series
      .flatMap(({ worstUnbalance }) => worstUnbalance ?? [])
      .sort((a, b) => b.share - a.share)
      .at(0),
  );
  return (
    found &&
    card(
      'Worst unbalance',
      [unbalanceText(found.share), '%'],
      present && `present ${unbalanceText(present.share)}`,
      `bus ${shortened(found.bus, 12)}`,
    )
  );
}

function brokenCard({ periods }: Digest, before?: PeriodDigest[]): HTMLElement {
  const count = (series: PeriodDigest[]): string =>
    (series.length === 1 ? series[0].broken : series.filter(({ broken }) => broken > 0).length).toLocaleString('en-US');
  const unit = periods.length === 1 ? '' : `of ${counted(periods.length, 'period')}`;
  return card('Outside limits', [count(periods), unit], before && `present ${count(before)}`);
}

function tapMoves({ controls }: Session, { periods }: Digest): number {
  let moves = 0;
  for (const control of controls.filter(({ group }) => group === 'taps')) {
    periods.forEach(
      (period, index) => (moves += Math.abs(positionOf(control, period) - positionOf(control, periods[index - 1]))),
    );
  }
  return moves;
}

/** The answer's main figures, each over the same at the present settings. */
export function cardsView(session: Session, found: Digest): Child {
  const result = session.compares ? found : { ...found, present: null };
  const { objective, present, periods } = result;
  if (objective === null || periods.length === 0) return undefined;
  const node = element('dl', { class: 'cards', 'aria-label': 'Summary' });
  const aim = objectiveText(session.feeder.objective);
  const hasSchedule = periods.length > 1 && session.controls.some(({ group }) => group === 'taps');
  const draw = (): void => {
    const known = session.presentSeries?.filter((period) => period !== undefined);
    const before = session.compares && known?.length === periods.length ? known : undefined;
    fill(node, [
      aim !== 'losses' &&
        card('Objective', [amount(objective)], present ? `present ${amount(present.objective)}` : '', aim),
      lossCard(session, result),
      voltageCard(session, result, 'lowest', before),
      voltageCard(session, result, 'highest', before),
      unbalanceCard(result, before),
      brokenCard(result, before),
      hasSchedule && card('Tap moves', [tapMoves(session, result).toLocaleString('en-US')], 'steps'),
    ]);
  };
  session.on('series', draw);
  draw();
  return node;
}
