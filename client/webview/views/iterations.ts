// SBTA's error and its shrinking ranges, by iteration: Fig. 5 of Shukla, Paudyal and Almassalkhi (2019).
import * as Plot from '@observablehq/plot';
import type { Iteration } from '../../../server/src/network/result.js';
import { extentOf } from '../model/extent.js';
import { Chart, COLOURS, figure } from '../ui/chart.js';
import { element } from '../ui/dom.js';
import { shortened, signed } from '../ui/format.js';

const HEIGHT = 150;
/** A logarithmic axis has no zero. */
const LEAST_ERROR = 1e-9;
const MOST_LABELLED = 5;
const MOST_CHANGERS = 12;

function iterationAxis(count: number): Plot.ScaleOptions {
  const ticks = Array.from({ length: count }, (_, index) => index + 1).filter(
    (it) => count <= 8 || it % Math.ceil(count / 8) === 0,
  );
  return {
    label: 'Iteration',
    labelArrow: 'none',
    labelAnchor: 'center',
    domain: [0.5, count + 0.8],
    ticks,
    tickFormat: 'd',
  };
}

function seriesMarks(values: number[], text: (index: number) => string): Plot.Markish[] {
  const at = { x: (_: number, index: number) => index + 1, y: (value: number) => value };
  return [
    Plot.line(values, { ...at, stroke: COLOURS.answer, strokeWidth: 2 }),
    Plot.dot(values, { ...at, fill: COLOURS.answer, r: 3.5 }),
    values.length <= MOST_LABELLED
      ? Plot.text(values, {
          ...at,
          text: (_, index) => text(index),
          dy: -9,
          dx: 3,
          textAnchor: 'start',
          fill: COLOURS.text,
          stroke: COLOURS.background,
        })
      : null,
  ];
}

function errorPlot(iterations: Iteration[]): Plot.PlotOptions {
  const errors = iterations.map(({ error }) => Math.max(error, LEAST_ERROR));
  const [low, high] = extentOf(errors.map(Math.log10));
  const [first, last] = [Math.floor(low - 0.1), Math.ceil(high + 0.3)];
  const powers = Array.from({ length: last - first + 1 }, (_, index) => 10 ** (last - index));
  const exponent = (value: number, digits = 0): string => value.toExponential(digits).replace('-', '−');
  return {
    height: HEIGHT,
    marginTop: 16,
    x: iterationAxis(errors.length),
    y: {
      type: 'log',
      label: null,
      grid: true,
      domain: [10 ** first, 10 ** last],
      ticks: powers.filter((_, index) => index % Math.ceil(powers.length / 5) === 0),
      tickFormat: (value: number) => exponent(value),
    },
    marks: seriesMarks(errors, (index) => (errors[index] > LEAST_ERROR ? exponent(errors[index], 1) : '≈ 0')),
  };
}

function voltagePlot(iterations: Iteration[]): Plot.PlotOptions {
  const widths = iterations.map(({ ranges }) =>
    Object.values(ranges).reduce((widest, { voltagePu: [low, high] }) => Math.max(widest, high - low), 0),
  );
  return {
    height: HEIGHT,
    marginTop: 16,
    x: iterationAxis(widths.length),
    y: { label: null, grid: true, domain: [0, Math.max(0.01, 1.15 * extentOf(widths)[1])], ticks: 4 },
    marks: seriesMarks(widths, (index) => (widths[index] < 0.0005 ? '≈ 0' : widths[index].toFixed(3))),
  };
}

/** For each tap changer, a bar for each iteration's range, with a dot at the tap that it chose. */
function tapPlot(iterations: Iteration[], width: number): Plot.PlotOptions {
  const names = Object.keys(iterations[0].taps).slice(0, MOST_CHANGERS);
  const step = Math.min(0.2, 0.7 / iterations.length);
  const bars = iterations.flatMap(({ ranges, taps }, index) =>
    names.map((name, at) => ({
      x: at + step * (index - (iterations.length - 1) / 2),
      low: ranges[name].taps[0],
      high: ranges[name].taps[1],
      tap: taps[name],
    })),
  );
  const room = (width - 50) / names.length;
  const strokeWidth = Math.max(1, Math.min(7, step * room - 1));
  return {
    height: HEIGHT,
    marginTop: 16,
    marginLeft: 36,
    x: {
      label: 'Iterations, left to right',
      labelArrow: 'none',
      labelAnchor: 'center',
      domain: [-0.5, names.length - 0.5],
      ticks: [...names.keys()].filter((at) => at % Math.ceil(22 / room) === 0),
      tickFormat: (at: number) => shortened(names[at], Math.max(3, Math.floor(room / 7))),
    },
    y: {
      label: null,
      grid: true,
      ticks: 4,
      nice: true,
      inset: 4,
      tickFormat: (tap: number) => (Number.isInteger(tap) ? signed(tap) : ''),
    },
    marks: [
      Plot.ruleX(bars, { x: 'x', y1: 'low', y2: 'high', stroke: COLOURS.device, strokeOpacity: 0.45, strokeWidth }),
      Plot.dot(bars, { x: 'x', y: 'tap', fill: COLOURS.device, r: Math.max(1.5, strokeWidth / 2) }),
    ],
  };
}

export class IterationCharts {
  readonly node = element('div', { class: 'figures', hidden: '' });
  private iterations: Iteration[] = [];
  private readonly charts = new Map(
    Object.entries({ 'Error (pu²)': errorPlot, 'Widest voltage range (pu)': voltagePlot, 'Tap ranges': tapPlot }).map(
      ([caption, plot]) => [
        caption,
        new Chart(`${caption} by iteration`, (width) =>
          this.iterations.length > 0 ? plot(this.iterations, width) : {},
        ),
      ],
    ),
  );

  constructor() {
    for (const [caption, chart] of this.charts) this.node.append(figure(caption, chart));
  }

  show(iterations: Iteration[]): void {
    const isSame =
      iterations.length === this.iterations.length && iterations.at(0)?.period === this.iterations.at(0)?.period;
    this.iterations = iterations;
    this.node.hidden = Object.keys(iterations.at(0)?.taps ?? {}).length === 0;
    if (!isSame) for (const chart of this.charts.values()) chart.draw();
  }
}
