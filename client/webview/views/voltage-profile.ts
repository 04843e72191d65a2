import * as Plot from '@observablehq/plot';
import { tapChangerOf } from '../../../server/src/network/feeder.js';
import type { Period } from '../../../server/src/network/result.js';
import { chart, COLOURS, legend } from '../chart.js';
import { distancesFromSource } from '../distance.js';
import { section } from '../dom.js';
import { perUnit } from '../format.js';
import { answerName, type Moment, type Study } from '../study.js';

const MOST_DOTS = 300;
const MOST_LABELS = 12;

type Point = [distance: number, voltage: number];

function pointsOf({ buses }: Study, distances: number[], { voltagesPu }: Period): Point[] {
  return buses.map(({ name }, index) => [distances[index], voltagesPu[name]]);
}

/** The branches that feed `indices` as one path, which draws far faster than an element for each. */
function branchMark({ buses }: Study, points: Point[], indices: number[], style: Plot.LineOptions): Plot.Markish {
  const gap: Point = [NaN, NaN];
  const path = indices.flatMap((index) => [points[buses[index].parent], points[index], gap]);
  return Plot.line(path, style);
}

/** A band for a limit on many buses, and brackets where a limit names its own. */
function limitMarks({ buses, limits }: Study, distances: number[]): Plot.Markish[] {
  const bands = [...new Set(limits.values())].filter((limit) => !Array.isArray(limit.at));
  const edges = bands.flatMap(({ lowPu, highPu }) => [lowPu, highPu]);
  const named = buses.flatMap(({ name }, index) => {
    const limit = limits.get(name);
    return limit && Array.isArray(limit.at) ? [{ ...limit, x: distances[index] }] : [];
  });
  const stroke = COLOURS.limit;
  return [
    Plot.rect(bands, { y1: 'lowPu', y2: 'highPu', fill: COLOURS.answer, fillOpacity: 0.05 }),
    Plot.ruleY(edges, { stroke, strokeDasharray: '6 4' }),
    Plot.ruleX(named, { x: 'x', y1: 'lowPu', y2: 'highPu', stroke, strokeDasharray: '6 4', marker: 'tick' }),
  ];
}

function busText({ result, limits }: Study, { answer, present }: Moment, name: string): string {
  const limit = limits.get(name);
  const lines = [
    `Bus ${name}`,
    answer && `${answerName(result)}: ${perUnit(answer.voltagesPu[name])}`,
    present && `Present: ${perUnit(present.voltagesPu[name])}`,
    limit && `Limit: ${limit.lowPu} to ${limit.highPu} pu`,
  ];
  return lines.filter(Boolean).join('\n');
}

export function voltageProfileView(study: Study, moment: Moment): HTMLElement | undefined {
  const { answer, present } = moment;
  const leading = answer ?? present;
  if (!leading) return undefined;
  const { buses } = study;
  const { distances, label } = distancesFromSource(buses);
  const points = pointsOf(study, distances, leading);
  const fed = [...buses.keys()].filter((index) => buses[index].branch);
  const regulated = fed.filter((index) => buses[index].branch && tapChangerOf(buses[index].branch));
  const outside = new Set(leading.violations.flatMap((broken) => (broken.kind === 'voltage' ? [broken.bus] : [])));
  const outsidePoints = points.filter((_, index) => outside.has(buses[index].name));
  const colour = answer ? COLOURS.answer : COLOURS.present;
  const faint = { stroke: COLOURS.present, strokeWidth: 1, strokeOpacity: 0.7 };

  const marks = (): Plot.Markish[] => [
    limitMarks(study, distances),
    answer && present && branchMark(study, pointsOf(study, distances, present), fed, faint),
    branchMark(study, points, fed, { stroke: colour, strokeWidth: buses.length > MOST_DOTS ? 1 : 1.75 }),
    branchMark(study, points, regulated, { stroke: COLOURS.device, strokeWidth: 2.5 }),
    buses.length <= MOST_DOTS ? Plot.dot(points, { r: 2, fill: colour }) : null,
    Plot.dot(outsidePoints, { symbol: 'times', r: buses.length > MOST_DOTS ? 1.5 : 3.5, stroke: COLOURS.limit }),
    regulated.length <= MOST_LABELS ? deviceLabels(study, points, regulated) : null,
    Plot.tip(points, Plot.pointer({ x: '0', y: '1', title: (_, index) => busText(study, moment, buses[index].name) })),
  ];
  return section('Voltage profile', [
    legend([
      !!answer && ['answer', answerName(study.result)],
      !!present && ['present', 'Present'],
      regulated.length > 0 && ['device', 'Tap changer'],
      study.limits.size > 0 && ['limit', 'Limit'],
      outside.size > 0 && ['outside', 'Outside its limit'],
    ]),
    chart('Voltage along the feeder', (width) => ({
      height: Math.min(380, Math.max(240, 0.45 * width)),
      x: { label, inset: 8, ticks: width / 90 },
      y: { label: 'Voltage (pu)', grid: true, inset: 10, ticks: 6 },
      marks: marks(),
    })),
  ]);
}

/** Names each tap changer beside the middle of its step. Those that share a spot share a label. */
function deviceLabels({ buses }: Study, points: Point[], regulated: number[]): Plot.Markish {
  const reach = points.reduce((most, [distance]) => Math.max(most, distance), 0);
  const labels: { x: number; y: number; rises: boolean; names: string[] }[] = [];
  for (const index of regulated) {
    const { parent, branch } = buses[index];
    const [x, y] = [0, 1].map((axis) => (points[parent][axis] + points[index][axis]) / 2);
    const rises = points[index][1] > points[parent][1];
    const near = labels.find((label) => Math.abs(label.x - x) <= reach / 12 && Math.abs(label.y - y) < 0.008);
    const names = near?.names ?? labels[labels.push({ x, y, rises, names: [] }) - 1].names;
    names.push(branch?.name ?? '');
  }
  const text = (rising: boolean): Plot.Markish =>
    Plot.text(
      labels.filter(({ rises }) => rises === rising),
      {
        x: 'x',
        y: 'y',
        text: ({ names }: (typeof labels)[number]) => names.join(', '),
        dx: 6,
        dy: rising ? 8 : -8,
        textAnchor: 'start',
        fill: 'currentColor',
        stroke: COLOURS.background,
      },
    );
  return [text(true), text(false)];
}
