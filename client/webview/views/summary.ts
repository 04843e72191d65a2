import type { Objective } from '../../../server/src/network/feeder.js';
import { element } from '../dom.js';
import { amount, percent, perUnit } from '../format.js';
import type { Study } from '../study.js';

function card(title: string, figure: string, note: string): HTMLElement {
  const parts = [element('dt', {}, title), element('dd', { class: 'figure' }, figure), element('dd', {}, note)];
  return element('div', { class: 'card' }, parts);
}

function change(before: number, after: number): string {
  if (Math.abs(after - before) <= 1e-9 * Math.abs(before)) return 'no change';
  const direction = after < before ? 'less' : 'more';
  return before === 0 ? direction : `${percent(Math.abs((after - before) / before))} ${direction}`;
}

function lossCards({ feeder, result }: Study): HTMLElement[] {
  const { periods, hours } = feeder.horizon;
  const show = (kwh: number): string => (periods === 1 ? `${amount(kwh / hours)} kW` : `${amount(kwh)} kWh`);
  const after = result.periods.reduce((sum, period) => sum + period.lossesKw * hours, 0);
  const { present } = result;
  if (!present) return [card('Losses before', 'none', 'no power flow solution'), card('Losses after', show(after), '')];
  return [
    card('Losses before', show(present.lossesKwh), present.meetsLimits ? 'limits hold' : 'limits broken'),
    card('Losses after', show(after), change(present.lossesKwh, after)),
  ];
}

function voltageCard({ feeder, result, limits }: Study, title: string, sign: 1 | -1): HTMLElement {
  let extreme = { voltage: -sign * Infinity, bus: '', index: 0 };
  for (const [index, period] of result.periods.entries()) {
    for (const [bus, voltage] of Object.entries(period.voltagesPu)) {
      if (sign * voltage > sign * extreme.voltage) extreme = { voltage, bus, index };
    }
  }
  const when = result.periods.length > 1 ? `, period ${extreme.index + 1}` : '';
  const kind = feeder.sources.some(({ bus }) => bus === extreme.bus) ? 'source' : 'bus';
  const free = kind === 'bus' && !limits.has(extreme.bus) ? ' (no limit)' : '';
  return card(title, perUnit(extreme.voltage), `at ${kind} ${extreme.bus}${free}${when}`);
}

function objectiveText({ weights }: Objective): string {
  const terms = Object.entries(weights).map(([term, weight]) => (weight === 1 ? term : `${weight} × ${term}`));
  return terms.join(' + ');
}

export function summaryView(study: Study): HTMLElement | undefined {
  const { objective, present } = study.result;
  if (objective === null) return undefined;
  const aim = objectiveText(study.feeder.objective);
  const against = present ? `; ${change(present.objective, objective)}` : '';
  return element('dl', { class: 'cards', 'aria-label': 'Summary' }, [
    ...lossCards(study),
    voltageCard(study, 'Lowest voltage', -1),
    voltageCard(study, 'Highest voltage', 1),
    aim !== 'losses' && card('Objective', amount(objective), aim + against),
  ]);
}
