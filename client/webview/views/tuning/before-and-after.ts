// The voltages and each device's positions, over the horizon or over the range of load.
import * as Plot from '@observablehq/plot';
import type { Operation } from '../../../../server/src/engine/tune/result.js';
import { sidesOf, spanText, type Side } from '../../../../server/src/present/tuning/comparison.js';
import type { TuneDigest } from '../../../../server/src/present/tuning/digest.js';
import { positionOf, type Control } from '../../model/controls.js';
import { extentOf } from '../../model/extent.js';
import type { Session } from '../../model/session.js';
import { Chart, COLOURS, figure, type LegendEntry } from '../../ui/chart.js';
import { element, note, section, type Child } from '../../ui/dom.js';
import { shortened } from '../../ui/format.js';
import { positionText } from '../names.js';
import { timeline } from '../timeline.js';

const MOST_DEVICES = 24;
const LONG_HORIZON = 400;
const LOOKS = {
  today: { swatch: 'present', stroke: COLOURS.present, strokeWidth: 1.5 },
  tuned: { swatch: 'answer', stroke: COLOURS.answer, strokeWidth: 2 },
  ideal: { swatch: 'sun', stroke: COLOURS.sun, strokeWidth: 1 },
};

type Moment = Operation['periods'][number];

class Charts {
  /** The tuned lines are drawn last. */
  private readonly sides: Side[];

  constructor(
    private readonly session: Session,
    private readonly result: TuneDigest,
  ) {
    this.sides = sidesOf(result).toSorted((a, b) => Number(a.key === 'tuned') - Number(b.key === 'tuned'));
  }

  voltages(): HTMLElement {
    const { scale, network } = this.session;
    const limits = new Set(network.buses.flatMap(({ limit }) => (limit ? [limit.lowPu, limit.highPu] : [])));
    const plot = (): Plot.PlotOptions => ({
      height: 190,
      y: { label: null, grid: true, ticks: 5, inset: 6, transform: (pu: number) => pu * scale.perPu },
      marks: [
        Plot.ruleY(limits, { stroke: COLOURS.limit, strokeDasharray: '5 4' }),
        this.lines(({ lowestPu }) => lowestPu ?? NaN),
        this.lines(({ highestPu }) => highestPu ?? NaN),
      ],
    });
    const key = sidesOf(this.result).map(({ key, name }): LegendEntry => [LOOKS[key].swatch, name]);
    const chart = this.chart(
      'Voltages',
      plot,
      (moment) => `${spanText(scale, moment).replace('..', ' to ')} ${scale.unit}`,
    );
    return figure(`Lowest and highest voltage that has a limit (${scale.unit})`, chart, key);
  }

  positions(control: Control): HTMLElement {
    const at = (moment: Moment): number => positionOf(control, moment);
    const [low, high] = extentOf(this.sides.flatMap(({ operation }) => operation.periods.map(at)));
    const stride = Math.ceil((high - low) / 4) || 1;
    const ticks = Array.from({ length: high - low + 1 }, (_, k) => low + k).filter((tick) => tick % stride === 0);
    const plot = (): Plot.PlotOptions => ({
      y: { label: null, grid: true, inset: 6, ticks, tickFormat: (tick: number) => positionText(control, tick) },
      marks: this.lines(at),
    });
    const caption = `${control.kind === 'taps' ? 'Tap' : 'Steps'} of ${shortened(control.name)}`;
    return figure(
      caption,
      this.chart(caption, plot, (moment) => positionText(control, at(moment))),
    );
  }

  private lines(valueOf: (moment: Moment) => number): Plot.Markish[] {
    const { levels } = this.result;
    return this.sides.flatMap(({ key, operation: { periods } }) => {
      const { stroke, strokeWidth } = LOOKS[key];
      const look = { stroke, strokeWidth: periods.length > LONG_HORIZON ? 0.5 : strokeWidth };
      const values = periods.map(valueOf);
      // Each value holds until the next period begins, so the last one is given twice.
      if (!levels) return Plot.lineY([...values, values.at(-1)], { curve: 'step-after', ...look });
      return [true, false].map((generation) => {
        const points = levels.flatMap((level, t) =>
          level.generation === generation ? [[level.percent, values[t]]] : [],
        );
        const marker = points.length === 1 ? 'dot' : undefined;
        return Plot.line(points, { curve: 'step', marker, strokeDasharray: generation ? undefined : '3 3', ...look });
      });
    });
  }

  private chart(label: string, plot: () => Plot.PlotOptions, text: (moment: Moment) => string): Chart {
    if (this.result.levels) {
      const x = { label: null, tickSpacing: 60, tickFormat: (percent: number) => `${percent} %` };
      return new Chart(label, () => ({ height: 124, marginBottom: 22, x, ...plot() }));
    }
    return timeline(this.session, label, plot, (t) =>
      sidesOf(this.result).map(({ name, operation }) => [name, text(operation.periods[t])]),
    );
  }
}

export function beforeAndAfterView(session: Session, result: TuneDigest): Child {
  const { levels, tuned } = result;
  if (!tuned) return undefined;
  const charts = new Charts(session, result);
  const moves = (control: Control): boolean =>
    sidesOf(result).some(({ operation }) =>
      operation.periods.some((it) => positionOf(control, it) !== control.present),
    );
  const controls = session.controls.filter(moves);
  return section(levels ? 'Over the range of load' : 'Over the horizon', [
    tuned.lowestPu !== null && charts.voltages(),
    element(
      'div',
      { class: 'figures positions' },
      controls.slice(0, MOST_DEVICES).map((control) => charts.positions(control)),
    ),
    controls.length > MOST_DEVICES &&
      note(`These are the first ${MOST_DEVICES} of ${controls.length} devices that move.`),
    levels?.some(({ generation }) => !generation) && note('The dashed lines are without generation.'),
  ]);
}
