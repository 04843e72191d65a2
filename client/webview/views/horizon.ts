import * as Plot from '@observablehq/plot';
import type { Dispatch } from '../../../server/src/engine/core/result.js';
import type { PeriodDigest } from '../../../server/src/present/digest.js';
import { loadCurvesOf } from '../model/load-curves.js';
import type { Session } from '../model/session.js';
import { COLOURS, figure, type LegendEntry } from '../ui/chart.js';
import { element, fill, section, type Child } from '../ui/dom.js';
import { amount, voltageFigure, percent, voltageText, shortened, tenths } from '../ui/format.js';
import type { Tip } from '../ui/tip.js';
import { movesView } from './moves.js';
import { scheduleFigure } from './schedule.js';
import { timeline } from './timeline.js';

const MOST_BATTERIES_LISTED = 8;
const LONG_HORIZON = 400;

/** One side of the comparison. A period is absent where its power flow has no solution. */
interface Side {
  name: string;
  swatch: 'answer' | 'present';
  periods: (PeriodDigest | undefined)[];
}

/** Each value holds until the next period begins, so the last one is given twice. */
function held(values: (number | undefined)[]): number[] {
  return [...values, values.at(-1)].map((value) => value ?? NaN);
}

const BY_PERIOD = { x: (_: unknown, index: number) => index, curve: 'step-after' } as const;

function stepLine(values: (number | undefined)[], stroke: string): Plot.Markish {
  const strokeWidth = values.length > LONG_HORIZON ? 0.5 : 1.5;
  return Plot.lineY(held(values), { ...BY_PERIOD, stroke, strokeWidth });
}

function stepArea(lows: (number | undefined)[], highs: (number | undefined)[], fill: string): Plot.Markish {
  return Plot.areaY(held(lows), { ...BY_PERIOD, y1: held(lows), y2: held(highs), fill, fillOpacity: 0.16 });
}

function yAxis(options: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return { label: null, grid: true, ticks: 4, nice: true, ...options };
}

const POWER_AXIS = yAxis({
  zero: true,
  tickFormat: (kw: number) => (Math.abs(kw) < 1000 ? `${kw}` : `${kw / 1000}k`).replace('-', '−'),
});

function keyOf(sides: Side[]): LegendEntry[] {
  return sides.map(({ swatch, name }) => [swatch, name]);
}

function rowsOf(sides: Side[], text: (period: PeriodDigest) => string): (period: number) => Tip['rows'] {
  return (index) =>
    sides.toReversed().map(({ name, periods }) => {
      const period = periods[index];
      return [name, period ? text(period) : 'no solution'];
    });
}

function envelopeFigure(session: Session, sides: Side[]): HTMLElement {
  const limits = new Set(session.network.buses.flatMap(({ limit }) => (limit ? [limit.lowPu, limit.highPu] : [])));
  const band = ({ periods, swatch }: Side): Plot.Markish[] => {
    const [lows, highs] = (['lowest', 'highest'] as const).map((end) =>
      periods.map((period) => period?.[end].voltagePu),
    );
    return [stepArea(lows, highs, COLOURS[swatch]), stepLine(lows, COLOURS[swatch]), stepLine(highs, COLOURS[swatch])];
  };
  const plot = (): Plot.PlotOptions => ({
    y: yAxis({ nice: false, inset: 6, transform: (pu: number) => pu * session.scale.perPu }),
    marks: [sides.map(band), Plot.ruleY(limits, { stroke: COLOURS.limit, strokeDasharray: '5 4' })],
  });
  const text = ({ lowest, highest }: PeriodDigest): string =>
    `${voltageFigure(session.scale, lowest.voltagePu)} to ${voltageText(session.scale, highest.voltagePu)}`;
  return figure(
    `Voltage range (${session.scale.unit})`,
    timeline(session, 'Voltage envelope', plot, rowsOf(sides, text)),
    keyOf(sides),
  );
}

function lossFigure(session: Session, sides: Side[]): HTMLElement {
  const plot = (): Plot.PlotOptions => ({
    y: POWER_AXIS,
    marks: sides.map(({ periods, swatch }) =>
      stepLine(
        periods.map((period) => period?.lossesKw),
        COLOURS[swatch],
      ),
    ),
  });
  const rows = rowsOf(sides, ({ lossesKw }) => `${amount(lossesKw)} kW`);
  return figure('Losses (kW)', timeline(session, 'Losses by period', plot, rows), keyOf(sides));
}

function loadFigure(session: Session): HTMLElement {
  const { load, sun } = loadCurvesOf(session.feeder, session.network);
  const plot = (): Plot.PlotOptions => ({
    y: POWER_AXIS,
    marks: [
      sun && [
        stepArea(
          sun.map(() => 0),
          sun,
          COLOURS.sun,
        ),
        stepLine(sun, COLOURS.sun),
      ],
      stepLine(load, COLOURS.text),
    ],
  });
  const title = sun ? 'Load and solar (kW)' : 'Load (kW)';
  const chart = timeline(session, title, plot, (period) => [
    ['Nominal load', `${tenths(load[period])} kW`],
    sun && ['Solar available', `${tenths(sun[period])} kW`],
  ]);
  return figure(title, chart, [['text', 'Nominal load'], sun !== undefined && ['sun', 'Solar available']]);
}

/** For a page that has no other charts of the horizon. */
export function loadCurvesView(session: Session): Child {
  return session.feeder.horizon.periods > 1 && section('Load and solar', [loadFigure(session)]);
}

function dispatchFigure(session: Session, periods: PeriodDigest[], field: 'pKw' | 'qKvar'): Child {
  const { pvs, batteries, generators = [] } = session.feeder;
  const unit = field === 'pKw' ? 'kW' : 'kvar';
  const total = (devices: { name: string }[], dispatch: Record<string, Dispatch>): number =>
    devices.reduce((sum, { name }) => sum + dispatch[name][field], 0);
  const kinds = [
    { name: 'PV', swatch: 'sun', devices: pvs },
    { name: batteries.length === 1 ? 'Battery' : 'Batteries', swatch: 'answer', devices: batteries },
    { name: generators.length === 1 ? 'Generator' : 'Generators', swatch: 'present', devices: generators },
  ] as const;
  const series = kinds
    .filter(({ devices }) => devices.length > 0)
    .map((kind) => ({ ...kind, values: periods.map(({ dispatch }) => total(kind.devices, dispatch)) }));
  if (series.length === 0) return undefined;
  const plot = (): Plot.PlotOptions => ({
    y: POWER_AXIS,
    marks: series.map(({ values, swatch }) => [
      stepArea(
        values.map(() => 0),
        values,
        COLOURS[swatch],
      ),
      stepLine(values, COLOURS[swatch]),
    ]),
  });
  const chart = timeline(session, `Dispatch (${unit})`, plot, (period) =>
    series.map(({ name, values }) => [name, `${tenths(values[period])} ${unit}`]),
  );
  return figure(
    `Dispatch (${unit})`,
    chart,
    series.map(({ swatch, name }) => [swatch, name]),
  );
}

function chargeFigure(session: Session, periods: PeriodDigest[]): Child {
  const series = session.feeder.batteries.map(({ name, soc, energyKwh }) => ({
    name,
    shares: [soc, ...periods.map(({ dispatch }) => (dispatch[name].storedKwh ?? 0) / (energyKwh || 1))],
  }));
  if (series.length === 0) return undefined;
  const plot = (): Plot.PlotOptions => ({
    y: yAxis({ domain: [0, 100], ticks: [0, 50, 100], percent: true }),
    marks: series.map(({ shares }) => Plot.lineY(shares, { stroke: COLOURS.answer })),
  });
  const chart = timeline(session, 'State of charge', plot, (period) =>
    series.slice(0, MOST_BATTERIES_LISTED).map(({ name, shares }) => {
      const [start, end] = [period, period + 1].map((at) => percent(Math.round(1000 * shares[at]) / 1000));
      return [shortened(name), `${start} to ${end}`];
    }),
  );
  return figure('State of charge (%)', chart);
}

export function horizonView(session: Session): Child {
  const { feeder, result, periods, answerName } = session;
  if (feeder.horizon.periods === 1 || !result) return undefined;
  const holder = element('div', { class: 'figures pair' });
  const schedule = periods.length > 0 ? [scheduleFigure(session, periods), movesView(session)] : [];
  const node = section('Over the horizon', [...schedule, holder]);
  const draw = (): void => {
    const all: Side[] = [
      { name: session.baseline.name, swatch: 'present', periods: session.presentSeries ?? [] },
      { name: answerName, swatch: 'answer', periods },
    ];
    const sides = all.filter((side) => side.periods.some(Boolean));
    node.hidden = sides.length === 0;
    const inverters = (): Child[] => [
      dispatchFigure(session, periods, 'pKw'),
      dispatchFigure(session, periods, 'qKvar'),
      chargeFigure(session, periods),
    ];
    fill(holder, [
      loadFigure(session),
      envelopeFigure(session, sides),
      lossFigure(session, sides),
      ...(periods.length > 0 ? inverters() : []),
    ]);
  };
  session.on('series', draw);
  draw();
  return node;
}
