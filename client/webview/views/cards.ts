import { operationsOf } from '../../../server/src/present/baseline.js';
import { formulaOf } from '../../../server/src/present/curtailment.js';
import type { Digest, PeriodDigest } from '../../../server/src/present/digest.js';
import { decimal, totalKwh } from '../../../server/src/present/numbers.js';
import { extremeOf, worstUnbalance } from '../../../server/src/present/voltages.js';
import type { Control } from '../model/controls.js';
import type { Session } from '../model/session.js';
import { element, fill, type Child } from '../ui/dom.js';
import { amount, counted, voltageFigure, shortened, unbalanceText } from '../ui/format.js';

/** A longer one would push a card onto a row of its own. */
const LONGEST_NAME = 6;

function card(title: string, [figure, unit]: string[], ...notes: (string | false | undefined)[]): HTMLElement {
  const value = element('dd', { class: 'figure' }, [figure, unit && element('small', {}, ` ${unit}`)]);
  const lines = notes.map((text) => text && element('dd', {}, text));
  return element('div', { class: 'card' }, [element('dt', {}, title), value, ...lines]);
}

/** The note that gives the baseline's figure. */
function was({ baseline }: Session, figure: string): string {
  return `${baseline.name.toLowerCase()} ${figure}`;
}

function energyCard(session: Session, title: string, field: 'lossesKw' | 'demandKw', beforeKwh?: number): HTMLElement {
  const { feeder, periods } = session;
  const [unit, divisor] = periods.length === 1 ? ['kW', feeder.horizon.hours] : ['kWh', 1];
  const after = totalKwh(periods, field, feeder);
  return card(
    title,
    [amount(after / divisor), unit],
    beforeKwh !== undefined && was(session, amount(beforeKwh / divisor)),
  );
}

function voltageCard(session: Session, end: 'lowest' | 'highest', before?: PeriodDigest[]): HTMLElement {
  const { bus, voltagePu } = extremeOf(session.periods, end);
  const { name, limit, source } = session.network.buses[session.flows.busOf(bus) ?? 0];
  return card(
    end === 'lowest' ? 'Lowest voltage' : 'Highest voltage',
    [voltageFigure(session.scale, voltagePu), session.scale.unit],
    before && was(session, voltageFigure(session.scale, extremeOf(before, end).voltagePu)),
    !limit && !source && `${name.length > LONGEST_NAME ? 'its bus' : `bus ${name}`} has no limit`,
  );
}

function unbalanceCard(session: Session, before: PeriodDigest[] = []): Child {
  const [found, earlier] = [session.periods, before].map(worstUnbalance);
  if (!found) return undefined;
  const notes = [earlier && was(session, unbalanceText(earlier.share)), `bus ${shortened(found.bus, 12)}`];
  return card('Worst unbalance', [unbalanceText(found.share), '%'], ...notes);
}

function brokenCard(session: Session, before?: PeriodDigest[]): HTMLElement {
  const { periods } = session;
  const outside = ({ broken, allowedCount = 0 }: PeriodDigest): number => broken + allowedCount;
  const count = (series: PeriodDigest[]): string =>
    decimal(series.length === 1 ? outside(series[0]) : series.filter((period) => outside(period) > 0).length);
  const isBroken = periods.some(({ broken }) => broken > 0);
  const unit = periods.length === 1 ? '' : `of ${counted(periods.length, 'period')}`;
  const node = card(
    'Outside limits',
    [count(periods), unit],
    before && was(session, count(before)),
    !isBroken && periods.some(outside) && 'all allowed',
  );
  node.classList.toggle('broken', isBroken);
  return node;
}

function operationsCard(session: Session, title: string, kind: Control['kind']): Child {
  const { controls, periods, result } = session;
  if (periods.length === 1 || !controls.some((control) => control.kind === kind)) return undefined;
  const today = result?.controlled?.periods;
  const note = today ? was(session, decimal(operationsOf(controls, kind, today))) : 'steps';
  return card(title, [decimal(operationsOf(controls, kind, periods))], note);
}

/** The main figures of the answer or of the nearest settings, each over the baseline's. */
export function cardsView(session: Session, result: Digest): Child {
  const { periods, compares } = session;
  const objective = result.nearest?.objective ?? result.objective;
  if (objective === null || periods.length === 0) return undefined;
  const totals = compares ? session.baseline.totalsIn(result) : null;
  const node = element('dl', { class: 'cards', 'aria-label': 'Summary' });
  const aim = formulaOf(session.feeder.objective);
  const draw = (): void => {
    const known = session.presentSeries?.filter((period) => period !== undefined);
    const before = compares && known?.length === periods.length ? known : undefined;
    fill(node, [
      aim !== 'losses' &&
        aim !== 'demand' &&
        card('Objective', [amount(objective)], totals ? was(session, amount(totals.objective)) : '', aim),
      energyCard(session, 'Losses', 'lossesKw', totals?.lossesKwh),
      energyCard(session, 'Demand', 'demandKw', totals?.demandKwh),
      voltageCard(session, 'lowest', before),
      voltageCard(session, 'highest', before),
      unbalanceCard(session, before),
      brokenCard(session, before),
      operationsCard(session, 'Tap moves', 'taps'),
      result.controlled ? operationsCard(session, 'Switchings', 'capacitors') : undefined,
    ]);
  };
  session.on('series', draw);
  draw();
  return node;
}
