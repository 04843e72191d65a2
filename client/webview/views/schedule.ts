import * as Plot from '@observablehq/plot';
import { chart, COLOURS } from '../chart.js';
import { section } from '../dom.js';
import { amount, signed } from '../format.js';
import { tapNames, type Study } from '../study.js';

const ROW_HEIGHT = 22;
const LEFT_MARGIN = 60;

/** A stretch of periods over which a tap stays put. Period n spans n ± 0.5. */
interface Stay {
  name: string;
  tap: number;
  start: number;
  end: number;
}

function staysOf({ result }: Study, name: string): Stay[] {
  const stays: Stay[] = [];
  for (const [index, { taps }] of result.periods.entries()) {
    const last = stays.at(-1);
    if (last?.tap === taps[name]) last.end += 1;
    else stays.push({ name, tap: taps[name], start: index + 0.5, end: index + 1.5 });
  }
  return stays;
}

function periodAxis(periods: number, width: number): Plot.ScaleOptions {
  return { label: 'Period', domain: [0.5, periods + 0.5], ticks: Math.min(periods, width / 60), tickFormat: 'd' };
}

function tapChart(study: Study, names: string[]): HTMLElement {
  const periods = study.result.periods.length;
  const stays = names.flatMap((name) => staysOf(study, name));
  const reach = stays.reduce((most, { tap }) => Math.max(most, Math.abs(tap)), 1);
  return chart('Tap schedule', (width) => ({
    height: 44 + ROW_HEIGHT * names.length,
    marginTop: 8,
    marginLeft: LEFT_MARGIN,
    x: periodAxis(periods, width),
    y: { type: 'band', domain: names },
    opacity: { domain: [0, reach], range: [0.08, 0.55] },
    marks: [
      Plot.axisY({ label: null, tickSize: 0, lineWidth: 4.5, textOverflow: 'ellipsis' }),
      Plot.barX(stays, {
        x1: 'start',
        x2: 'end',
        y: 'name',
        insetLeft: periods < width / 4 ? 1 : 0,
        fill: ({ tap }: Stay) => (tap < 0 ? COLOURS.device : COLOURS.answer),
        fillOpacity: ({ tap }: Stay) => Math.abs(tap),
        title: ({ name, tap }: Stay) => `${name}: ${signed(tap)}`,
      }),
      Plot.text(stays, {
        filter: ({ start, end }: Stay) => ((end - start) / periods) * (width - LEFT_MARGIN) >= 18,
        x: ({ start, end }: Stay) => (start + end) / 2,
        y: 'name',
        text: ({ tap }: Stay) => signed(tap),
      }),
    ],
  }));
}

function lossChart({ result: { periods } }: Study): HTMLElement {
  return chart('Losses by period', (width) => ({
    height: 150,
    marginLeft: LEFT_MARGIN,
    x: periodAxis(periods.length, width),
    y: { label: 'Losses (kW)', grid: true, ticks: 4 },
    marks: [
      Plot.rectY(periods, {
        x1: (_, index) => index + 0.55,
        x2: (_, index) => index + 1.45,
        y: 'lossesKw',
        fill: COLOURS.answer,
        fillOpacity: 0.7,
        title: (_, index) => `Period ${index + 1}: ${amount(periods[index].lossesKw)} kW`,
      }),
    ],
  }));
}

export function scheduleView(study: Study): HTMLElement | undefined {
  const { periods } = study.result;
  if (periods.length < 2) return undefined;
  const names = tapNames(study, periods[0].taps);
  return section('Schedule', [names.length > 0 && tapChart(study, names), lossChart(study)]);
}
