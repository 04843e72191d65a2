// SBTA's error and its shrinking ranges, by iteration: Fig. 5 of Shukla, Paudyal and Almassalkhi (2019).
import * as Plot from '@observablehq/plot';
import type { Iteration } from '../../../server/src/engine/core/result.js';
import { extentOf } from '../model/extent.js';
import { Chart, COLOURS, figure } from '../ui/chart.js';
import { element } from '../ui/dom.js';
import { amount, precise, shortened, signed } from '../ui/format.js';

const HEIGHT = 150;
/** A logarithmic axis has no zero. */
const LEAST_ERROR = 1e-9;
const MOST_LABELLED = 5;
const MOST_CHANGERS = 12;
const AXES_HEIGHT = 44;
const LEAST_ROW = 18;
const LETTER_WIDTH = 7;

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

function objectivePlot(iterations: Iteration[]): Plot.PlotOptions {
  const objectives = iterations.map(({ objective }) => objective);
  return {
    height: HEIGHT,
    marginTop: 16,
    x: iterationAxis(objectives.length),
    y: { label: null, grid: true, nice: true, ticks: 4, tickFormat: precise },
    marks: seriesMarks(objectives, (index) => (index === objectives.length - 1 ? amount(objectives[index]) : '')),
  };
}

/** A row for each tap changer, which leaves room for its name: a bar for each iteration's range, and a dot at its tap. */
function tapPlot(iterations: Iteration[], width: number): Plot.PlotOptions {
  const names = Object.keys(iterations[0].taps).slice(0, MOST_CHANGERS);
  const step = Math.min(0.2, 0.7 / iterations.length);
  const bars = iterations.flatMap(({ ranges, taps }, index) =>
    names.map((name, at) => ({
      y: at + step * (index - (iterations.length - 1) / 2),
      low: ranges[name].taps[0],
      high: ranges[name].taps[1],
      tap: taps[name],
    })),
  );
  const labels = names.map((name) => shortened(name, Math.floor(width / 2 / LETTER_WIDTH)));
  const inner = Math.max(HEIGHT - AXES_HEIGHT, LEAST_ROW * names.length);
  const strokeWidth = Math.max(1, Math.min(7, (step * inner) / names.length - 1));
  return {
    height: inner + AXES_HEIGHT,
    marginLeft: 10 + LETTER_WIDTH * Math.max(0, ...labels.map(({ length }) => length)),
    x: {
      label: 'Tap; iterations run down',
      labelArrow: 'none',
      labelAnchor: 'right',
      grid: true,
      ticks: 4,
      inset: 6,
      tickFormat: (tap: number) => (Number.isInteger(tap) ? signed(tap) : ''),
    },
    y: {
      label: null,
      domain: [names.length - 0.5, -0.5],
      ticks: [...names.keys()],
      tickSize: 0,
      tickFormat: (at: number) => labels[at],
    },
    marks: [
      Plot.ruleY(bars, { y: 'y', x1: 'low', x2: 'high', stroke: COLOURS.device, strokeOpacity: 0.45, strokeWidth }),
      Plot.dot(bars, { y: 'y', x: 'tap', fill: COLOURS.device, r: Math.max(1.5, strokeWidth / 2) }),
    ],
  };
}

export class IterationCharts {
  readonly node = element('div', { class: 'figures', hidden: '' });
  private iterations: Iteration[] = [];
  private readonly charts: Chart[] = [];

  /** Only on a balanced feeder do the voltage ranges shrink. Where that is not known, the objective stands in. */
  constructor(isBalanced: boolean = false) {
    const plots = {
      'Error (pu²)': errorPlot,
      ...(isBalanced ? { 'Widest voltage range (pu)': voltagePlot } : { 'Objective of the model': objectivePlot }),
      'Tap ranges': tapPlot,
    };
    for (const [caption, plot] of Object.entries(plots)) {
      const chart = new Chart(`${caption} by iteration`, (width) =>
        this.iterations.length > 0 ? plot(this.iterations, width) : {},
      );
      this.charts.push(chart);
      this.node.append(figure(caption, chart));
    }
  }

  show(iterations: Iteration[]): void {
    const isSame =
      iterations.length === this.iterations.length && iterations.at(0)?.period === this.iterations.at(0)?.period;
    this.iterations = iterations;
    this.node.hidden = Object.keys(iterations.at(0)?.taps ?? {}).length === 0;
    if (!isSame) for (const chart of this.charts) chart.draw();
  }
}
