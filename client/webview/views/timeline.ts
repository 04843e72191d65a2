import type * as Plot from '@observablehq/plot';
import type { Session } from '../model/session.js';
import { Chart } from '../ui/chart.js';
import { element } from '../ui/dom.js';
import { clock } from '../ui/format.js';
import { hideTip, showTip, type Tip } from '../ui/tip.js';
import { timeText } from './names.js';

const TICK_HOURS = [1 / 60, 1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168, 336, 720, 1440, 2160, 4320, 8760];
const TICK_WIDTH = 56;
const AXIS_HEIGHT = 22;

/** The x axis of every chart of the horizon. Period p, counted from 0, runs from p to p + 1. */
function timeAxis({ feeder }: Session, width: number): Plot.ScaleOptions {
  const { periods, hours } = feeder.horizon;
  const span = periods * hours;
  const least = Math.max(hours, (span * TICK_WIDTH) / Math.max(TICK_WIDTH, width - 70));
  const every = TICK_HOURS.find((it) => it >= least && (span <= 48 || it >= 24)) ?? least;
  const text = (at: number): string => (span <= 48 ? clock(at * hours) : `day ${Math.round((at * hours) / 24) + 1}`);
  const ticks = Array.from({ length: Math.ceil(span / every - 0.4) }, (_, index) => (index * every) / hours);
  return { label: null, domain: [0, periods], ticks, tickFormat: text };
}

/** A chart over the horizon. It marks the period that is shown, and a click or a drag picks another. */
export function timeline(
  session: Session,
  label: string,
  options: (width: number) => Plot.PlotOptions,
  rowsAt: (period: number) => Tip['rows'],
): Chart {
  const { periods } = session.feeder.horizon;
  const cursor = element('i', { class: 'cursor' });
  const placeCursor = (): void => {
    const [left, right] = [session.period, session.period + 1].map(chart.toPixel('x'));
    Object.assign(cursor.style, { left: `${left}px`, width: `${right - left}px`, bottom: `${AXIS_HEIGHT}px` });
    chart.node.append(cursor);
  };
  const chart = new Chart(
    label,
    (width) => ({ height: 124, marginBottom: AXIS_HEIGHT, x: timeAxis(session, width), ...options(width) }),
    placeCursor,
  );
  const point = (event: PointerEvent): void => {
    const [start, end] = [0, periods].map(chart.toPixel('x'));
    const at = Math.floor((periods * (chart.pointOf(event)[0] - start)) / (end - start));
    const period = Math.min(periods - 1, Math.max(0, at));
    const title = `Period ${period + 1}, ${timeText(session, period)}`;
    showTip({ title, rows: rowsAt(period) }, event.clientX, event.clientY);
    if (event.buttons === 1) session.showPeriod(period);
  };
  chart.node.classList.add('timeline');
  chart.node.addEventListener('pointermove', point);
  chart.node.addEventListener('pointerdown', point);
  chart.node.addEventListener('pointerleave', hideTip);
  session.on('moment', placeCursor);
  return chart;
}
