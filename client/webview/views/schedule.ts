import * as Plot from '@observablehq/plot';
import type { PeriodDigest } from '../../../server/src/present/digest.js';
import { positionOf, type Control } from '../model/controls.js';
import { extentOf } from '../model/extent.js';
import type { Session } from '../model/session.js';
import { COLOURS, figure, MARGIN } from '../ui/chart.js';
import type { Child } from '../ui/dom.js';
import { shortened } from '../ui/format.js';
import { positionText } from './names.js';
import { timeline } from './timeline.js';

const LANE_HEIGHT = 20;
const MOST_LANES = 24;
const NARROWEST_CELL = 2;
const LETTER_WIDTH = 6.5;

/** A stretch of periods in which a control stays put. */
interface Run {
  lane: number;
  start: number;
  end: number;
  position: number;
  /** Whether the position is a mean of several. */
  isMean: boolean;
}

/** Where periods are too many to draw, each `stride` of them shows as its mean position. */
function runsOf(control: Control, lane: number, periods: PeriodDigest[], stride: number): Run[] {
  const runs: Run[] = [];
  for (let start = 0; start < periods.length; start += stride) {
    const group = periods.slice(start, start + stride);
    const position = Math.round(group.reduce((sum, period) => sum + positionOf(control, period), 0) / group.length);
    const last = runs.at(-1);
    const [end, isMean] = [start + group.length, group.some((period) => positionOf(control, period) !== position)];
    if (last?.position === position) Object.assign(last, { end, isMean: last.isMean || isMean });
    else runs.push({ lane, start, end, position, isMean });
  }
  return runs;
}

/** A lane for each tap changer and capacitor, darker where it stands higher. */
export function scheduleFigure(session: Session, periods: PeriodDigest[]): Child {
  const controls = session.controls.slice(0, MOST_LANES);
  if (controls.length === 0) return undefined;
  const names = controls.map(({ name }) => shortened(name, 12));
  const marginLeft = Math.max(MARGIN.left, 12 + 7.5 * extentOf(names.map(({ length }) => length))[1]);
  const plot = (width: number): Plot.PlotOptions => {
    const periodWidth = (width - marginLeft - MARGIN.right) / periods.length;
    const stride = Math.ceil(NARROWEST_CELL / Math.max(periodWidth, 1e-3));
    const runs = controls.flatMap((control, lane) => runsOf(control, lane, periods, stride));
    const [low, high] = extentOf(runs.filter(({ lane }) => controls[lane].kind === 'taps').map((run) => run.position));
    const level = ({ lane, position }: Run): number =>
      controls[lane].kind === 'taps' ? (position - low + 0.5) / (high - low + 1) : position / controls[lane].high;
    const text = ({ lane, position, isMean }: Run): string =>
      (isMean ? '≈' : '') + positionText(controls[lane], position);
    const fits = (run: Run): boolean => (run.end - run.start) * periodWidth > LETTER_WIDTH * text(run).length + 3;
    const gap = periodWidth > 6 ? 0.5 : 0;
    return {
      height: LANE_HEIGHT * controls.length + 26,
      marginTop: 4,
      marginLeft,
      y: {
        type: 'band',
        label: null,
        domain: [...controls.keys()],
        padding: 0.1,
        tickSize: 0,
        tickFormat: (lane: number) => names[lane],
      },
      opacity: { type: 'identity' },
      color: { type: 'identity' },
      marks: [
        Plot.barX(runs, {
          x1: 'start',
          x2: 'end',
          y: 'lane',
          fill: ({ lane }: Run) => (controls[lane].kind === 'taps' ? COLOURS.device : COLOURS.answer),
          fillOpacity: (run: Run) => 0.06 + 0.5 * level(run),
          insetLeft: gap,
          insetRight: gap,
        }),
        Plot.text(runs.filter(fits), {
          x: ({ start, end }: Run) => (start + end) / 2,
          y: 'lane',
          text,
          fill: COLOURS.text,
          fontSize: 10,
        }),
      ],
    };
  };
  const chart = timeline(session, 'Tap schedule', plot, (period) =>
    controls.map((control) => [shortened(control.name), positionText(control, positionOf(control, periods[period]))]),
  );
  const groups = new Set(controls.map(({ kind }) => kind));
  const title = groups.size > 1 ? 'Taps and capacitor steps' : groups.has('taps') ? 'Taps' : 'Capacitor steps';
  const all = session.controls.length;
  const node = figure(all > MOST_LANES ? `${title}: the first ${MOST_LANES} of ${all}` : title, chart);
  node.classList.add('schedule');
  return node;
}
