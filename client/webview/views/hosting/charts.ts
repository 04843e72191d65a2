import * as Plot from '@observablehq/plot';
import type { Capacity, TapMode } from '../../../../server/src/engine/hosting/question.js';
import { MODE_NAMES, sizeText } from '../../../../server/src/present/hosting/words.js';
import { extentOf } from '../../model/extent.js';
import { distancesFromSource } from '../../model/topology.js';
import { Chart, COLOURS, figure, type LegendEntry } from '../../ui/chart.js';
import { element, fill, section, type Child } from '../../ui/dom.js';
import { shortened } from '../../ui/format.js';
import { hideTip, showTip } from '../../ui/tip.js';
import { describe } from '../describe.js';
import { distanceAxis } from '../distance-axis.js';
import { timeline } from '../timeline.js';
import type { CapacityMap } from './capacity-map.js';

const POINTER_REACH = 20;
const MOST_LARGE_DOTS = 400;
const SWATCHES: Record<TapMode, keyof typeof COLOURS> = { fixed: 'present', controls: 'answer', optimal: 'sun' };
const SIZE_AXIS = { label: null, grid: true, tickFormat: (kw: number) => sizeText(kw) };

function legendOf({ answers }: CapacityMap): LegendEntry[] {
  return answers.size > 1 ? [...answers.keys()].map((mode) => [SWATCHES[mode], MODE_NAMES[mode]]) : [];
}

/** The answer that is picked is drawn last and in full. */
function modesOf(map: CapacityMap): TapMode[] {
  return [...map.answers.keys()].sort((a, b) => Number(a === map.mode) - Number(b === map.mode));
}

/** Round sizes, a few to each power of ten. */
function logTicks([low, high]: number[]): number[] {
  const decades = Array.from({ length: 10 }, (_, power) => 10 ** (power - 1));
  const within = (digits: number[]): number[] =>
    decades.flatMap((decade) => digits.map((digit) => digit * decade)).filter((kw) => kw >= low && kw <= high);
  return within([1, 2, 5]).length > 6 ? within([1]) : within([1, 2, 5]);
}

function distanceFigure(map: CapacityMap): HTMLElement {
  const { session } = map;
  const { distances, label } = distancesFromSource(session.network);
  const listOf = (mode: TapMode): Capacity[] => Object.values(map.answers.get(mode) ?? {});
  const [least, most] = extentOf([...map.answers.keys()].flatMap((mode) => listOf(mode).map(({ kw }) => kw)));
  const floor = Math.max(least, most / 1e4, 0.1);
  const domain = [floor / 1.6, 1.6 * Math.max(floor, most)];
  const x = (capacity: Capacity): number => distances[map.indexOf(capacity)];
  const y = ({ kw }: Capacity): number => Math.max(floor, kw);
  const chart = new Chart('Capacity against distance', (width) => ({
    height: 260,
    x: distanceAxis(label, distances, width),
    y: { ...SIZE_AXIS, type: 'log', domain, ticks: logTicks(domain) },
    marks: [
      modesOf(map).map((mode) => {
        const r = listOf(mode).length > MOST_LARGE_DOTS ? 1.5 : 3;
        return Plot.dot(listOf(mode), {
          x,
          y,
          r,
          fill: COLOURS[SWATCHES[mode]],
          fillOpacity: mode === map.mode ? 0.9 : 0.3,
        });
      }),
      Plot.dot(map.selected ? [map.selected] : [], { x, y, r: 7, stroke: COLOURS.text }),
    ],
  }));
  const nearest = (event: MouseEvent): number | undefined => {
    const [[left, top], toX, toY] = [chart.pointOf(event), chart.toPixel('x'), chart.toPixel('y')];
    let [bus, reach]: [number | undefined, number] = [undefined, POINTER_REACH];
    for (const capacity of listOf(map.mode)) {
      const distance = Math.hypot(toX(x(capacity)) - left, toY(y(capacity)) - top);
      if (distance < reach) [bus, reach] = [map.indexOf(capacity), distance];
    }
    return bus;
  };
  const { node } = chart;
  node.addEventListener('pointermove', (event) => {
    const index = nearest(event);
    node.classList.toggle('pointing', index !== undefined);
    if (index === undefined) hideTip();
    else showTip(describe(session, { list: 'buses', index }, session.state), event.clientX, event.clientY);
  });
  node.addEventListener('pointerleave', hideTip);
  node.addEventListener('click', (event) => {
    const index = nearest(event);
    if (index !== undefined) session.reveal({ list: 'buses', index });
  });
  let drawn: unknown[] = [];
  session.follow(() => {
    if (drawn[0] !== map.mode || drawn[1] !== map.selected) chart.draw();
    drawn = [map.mode, map.selected];
  });
  return figure('Against distance (kW)', chart, legendOf(map));
}

/** Of the selected bus, or else of the one that takes least. */
function horizonFigure(map: CapacityMap): Child {
  const { session, weakest } = map;
  if (!weakest.kwByPeriod) return undefined;
  const bus = (): number => map.indexOf(map.selected ?? weakest);
  const seriesOf = (mode: TapMode): (number | null)[] => map.at(bus(), mode)?.kwByPeriod ?? [];
  const stepsOf = (mode: TapMode): number[][] =>
    seriesOf(mode).flatMap((kw, t) => [t, t + 1].map((at) => [at, kw ?? NaN]));
  const chart = timeline(
    session,
    'Capacity over the horizon',
    () => ({
      height: 170,
      y: { ...SIZE_AXIS, zero: true, nice: true, ticks: 4 },
      marks: modesOf(map).map((mode) =>
        Plot.line(stepsOf(mode), { stroke: COLOURS[SWATCHES[mode]], strokeWidth: mode === map.mode ? 2.5 : 1.25 }),
      ),
    }),
    (period) =>
      [...map.answers.keys()].map((mode) => {
        const kw = seriesOf(mode).at(period);
        return kw !== undefined && [MODE_NAMES[mode], kw === null ? 'it does not run' : `${sizeText(kw)} kW`];
      }),
  );
  const node = figure('', chart, legendOf(map));
  const caption = node.querySelector('figcaption > span') ?? element('span');
  session.follow(() => {
    const name = shortened(session.network.buses[bus()].name);
    fill(caption, `Bus ${name}${map.selected ? '' : ', which takes least,'} in each period (kW)`);
    chart.draw();
  });
  return node;
}

export function capacityCharts(map: CapacityMap): HTMLElement {
  return section('Capacity', [distanceFigure(map), horizonFigure(map)]);
}
