import * as Plot from '@observablehq/plot';
import { tapChangerOf } from '../../../server/src/network/feeder.js';
import { extentOf } from '../model/extent.js';
import type { State } from '../model/power-flow.js';
import type { Session } from '../model/session.js';
import { distancesFromSource, type Link, type Target } from '../model/topology.js';
import { Chart, COLOURS, legend, MARGIN } from '../ui/chart.js';
import { element, fill, section } from '../ui/dom.js';
import { shortened } from '../ui/format.js';
import { Space, type Box } from '../ui/space.js';
import { hideTip, showTip } from '../ui/tip.js';
import { describe } from './describe.js';

const MOST_DOTS = 300;
const POINTER_REACH = 20;
const PHASE_COLOURS = [COLOURS.answer, COLOURS.sun, COLOURS.text];
const PHASE_SWATCHES = ['answer', 'sun', 'text'];
const LETTER = { width: 7.5, height: 10 };

type Segment = [x1: number, y1: number, x2: number, y2: number];
type Scales = { x: (value: number) => number; y: (value: number) => number };

interface Profile {
  session: Session;
  distances: Float64Array;
  lines: Link[];
  /** Tap changers and transformers. */
  steps: Link[];
}

/** A mark that makes its own element, for what would be thousands of Plot's. */
function custom(
  tag: string,
  draw: (node: SVGElement, scales: Scales, size: Plot.Dimensions) => void,
): Plot.RenderFunction {
  return (_index, scales, _values, size) => {
    const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
    draw(node, scales as unknown as Scales, size);
    return node;
  };
}

/** Segments as one path, without those that fall on the same half pixels as another. */
function strokes(colour: string, width: number, segments: (scales: Scales) => Segment[]): Plot.Markish {
  return custom('path', (node, scales) => {
    const drawn = segments(scales).filter((ends) => ends.every(Number.isFinite));
    const pieces = drawn
      .map((ends) => ends.map((at) => Math.round(2 * at) / 2))
      .map(([a, b, c, d]) => `M${a} ${b}L${c} ${d}`);
    const attributes = {
      d: [...new Set(pieces)].join(''),
      stroke: colour,
      'stroke-width': `${width}`,
      'stroke-linecap': 'round',
    };
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  });
}

/** Names each step beside it, if there is room among the lines and the other names. */
function stepLabels({ session, distances, lines, steps }: Profile, voltages: Float64Array[]): Plot.Markish {
  return custom('g', (node, { x, y }, { width, height, marginBottom }) => {
    const space = new Space({ width, height: height - marginBottom });
    space.take([0, 0, MARGIN.left - 2, height]);
    for (const phase of voltages) {
      for (const { near, far } of [...lines, ...steps].filter(({ far }) => !Number.isNaN(phase[far]))) {
        space.takeLine(x(distances[near]), y(phase[near]), x(distances[far]), y(phase[far]));
      }
    }
    for (const { branch, near, far } of steps) {
      const own = voltages.filter((_, index) => branch.phases?.includes(session.flows.phases[index]) ?? true);
      const phase = own.find((it) => !Number.isNaN(it[far]) && !Number.isNaN(it[near]));
      if (!phase || !tapChangerOf(branch)) continue;
      const text = shortened(branch.name, 12);
      const length = LETTER.width * text.length;
      const [at, top, foot] = [x(distances[far]), ...extentOf([y(phase[near]), y(phase[far])])];
      const box = (left: number, level: number): Box => [left, level - LETTER.height / 2, length, LETTER.height];
      const beside = (level: number): Box[] => [box(at + 4, level), box(at - 4 - length, level)];
      const ends = [foot + 10, top - 10];
      const found = space.claimOne([
        ...beside((top + foot) / 2),
        ...ends.map((level) => box(at - length / 2, level)),
        ...[foot, ...ends].flatMap(beside),
      ]);
      if (!found) continue;
      const label = node.appendChild(document.createElementNS('http://www.w3.org/2000/svg', 'text'));
      const attributes = { x: found[0], y: found[1] + LETTER.height - 1, class: 'step' };
      for (const [name, value] of Object.entries(attributes)) label.setAttribute(name, `${value}`);
      label.textContent = text;
    }
  });
}

/** A band for a limit on many buses, and brackets where a limit names its own. */
function limitMarks({ session, distances }: Profile): Plot.Markish[] {
  const { buses } = session.network;
  const limits = [...new Set(buses.flatMap(({ limit }) => limit ?? []))];
  const bands = limits.filter(({ at }) => !Array.isArray(at));
  const everyNamed = buses.flatMap(({ limit }, bus) =>
    limit && Array.isArray(limit.at) ? [{ ...limit, x: distances[bus] }] : [],
  );
  const named = everyNamed.filter((_, index) => index % Math.ceil(everyNamed.length / MOST_DOTS) === 0);
  const dashed = { stroke: COLOURS.limit, strokeDasharray: '5 4' };
  return [
    Plot.rect(bands, { y1: 'lowPu', y2: 'highPu', fill: COLOURS.answer, fillOpacity: 0.06 }),
    Plot.ruleY(
      bands.flatMap(({ lowPu, highPu }) => [lowPu, highPu]),
      dashed,
    ),
    Plot.ruleX(named, {
      x: 'x',
      y1: 'lowPu',
      y2: 'highPu',
      stroke: COLOURS.answer,
      strokeOpacity: 0.1,
      strokeWidth: 14,
    }),
    strokes(COLOURS.limit, 1.5, ({ x, y }) =>
      named.flatMap((at) => [at.lowPu, at.highPu].map((pu): Segment => [x(at.x) - 7, y(pu), x(at.x) + 7, y(pu)])),
    ),
  ];
}

function stateMarks(profile: Profile, { voltages, outside }: State, colour: string): Plot.Markish[] {
  const { distances, lines, steps } = profile;
  const isSparse = distances.length <= MOST_DOTS;
  const along =
    (links: Link[], phase: Float64Array) =>
    ({ x, y }: Scales): Segment[] =>
      links.map(({ near, far }) => [x(distances[near]), y(phase[near]), x(distances[far]), y(phase[far])]);
  const dots =
    (buses: Iterable<number>, phase: Float64Array) =>
    ({ x, y }: Scales): Segment[] =>
      Array.from(buses, (bus) => [x(distances[bus]), y(phase[bus]), x(distances[bus]), y(phase[bus])]);
  const isOutside =
    (phase: Float64Array) =>
    (bus: number): boolean => {
      const { limit } = profile.session.network.buses[bus];
      return limit !== undefined && (phase[bus] < limit.lowPu || phase[bus] > limit.highPu);
    };
  return [
    ...voltages.flatMap((phase, index) => {
      const stroke = voltages.length > 1 ? PHASE_COLOURS[index] : colour;
      return [
        strokes(stroke, isSparse ? 1.5 : 0.75, along(lines, phase)),
        strokes(COLOURS.device, isSparse ? 2.5 : 1.5, along(steps, phase)),
        isSparse ? strokes(stroke, 4, dots(distances.keys(), phase)) : null,
        strokes(COLOURS.limit, isSparse ? 6 : 1.5, dots([...outside].filter(isOutside(phase)), phase)),
      ];
    }),
    isSparse ? stepLabels(profile, voltages) : null,
  ];
}

/** The same for both charts, so that they can be compared by eye. */
function voltageDomain({ network, moment }: Session): [number, number] {
  const [low, high] = extentOf(
    [moment.present, moment.proposed]
      .flatMap((state) => state?.voltages.flatMap(extentOf) ?? [])
      .filter(Number.isFinite),
  );
  const limits = [...new Set(network.buses.map(({ limit }) => limit))].flatMap((it) =>
    it ? [it.lowPu, it.highPu] : [],
  );
  // A limit far from every voltage would squeeze the profile flat.
  const [least, most] = extentOf([low, high, ...limits.filter((limit) => limit > low - 0.25 && limit < high + 0.25)]);
  const padding = Math.max(0.002, 0.06 * (most - least));
  return [least - padding, most + padding];
}

function nearestBus(
  { distances }: Profile,
  chart: Chart,
  state: State | undefined,
  event: MouseEvent,
): Target | undefined {
  const [[pointX, pointY], x, y] = [chart.pointOf(event), chart.toPixel('x'), chart.toPixel('y')];
  let [nearest, least] = [-1, POINTER_REACH];
  for (const phase of state?.voltages ?? []) {
    phase.forEach((voltage, bus) => {
      const distance = Math.hypot(x(distances[bus]) - pointX, y(voltage) - pointY);
      if (distance < least) [nearest, least] = [bus, distance];
    });
  }
  return nearest < 0 ? undefined : { list: 'buses', index: nearest };
}

function profileFigure(profile: Profile, label: string, side: 'present' | 'proposed'): HTMLElement {
  const { session, distances } = profile;
  const colour = side === 'present' && session.result ? COLOURS.present : COLOURS.answer;
  const name = side === 'present' ? 'Voltage along the feeder at present' : 'Voltage along the feeder';
  const chart = new Chart(name, (width) => {
    const state = session.moment[side];
    return {
      height: Math.round(Math.min(320, Math.max(230, 0.6 * width))),
      x: {
        label,
        labelArrow: 'none',
        labelAnchor: 'center',
        domain: [0, extentOf(distances)[1] || 1],
        inset: 8,
        ticks: width / 70,
      },
      y: { label: null, grid: true, domain: state ? voltageDomain(session) : [0.9, 1.1], ticks: 6 },
      clip: 'frame',
      marks: state ? [limitMarks(profile), stateMarks(profile, state, colour)] : [],
    };
  });
  const { node } = chart;
  node.addEventListener('pointermove', (event) => {
    const target = nearestBus(profile, chart, session.moment[side], event);
    node.classList.toggle('pointing', target !== undefined);
    if (target) showTip(describe(session, target, session.moment[side]), event.clientX, event.clientY);
    else hideTip();
  });
  node.addEventListener('pointerleave', hideTip);
  node.addEventListener('click', (event) => {
    const target = nearestBus(profile, chart, session.moment[side], event);
    if (target) session.reveal(target);
  });
  const caption = element('figcaption');
  const unsolved = element('p', { class: 'note unsolved' }, 'The power flow has no solution at these settings.');
  const figure = element('figure', {}, [caption, node, unsolved]);
  session.follow(() => {
    const title = side === 'present' ? 'Present' : session.moment.proposal;
    const isSolved = session.moment[side] !== undefined;
    [figure.hidden, node.hidden, unsolved.hidden] = [!title, !isSolved, isSolved];
    fill(caption, `${title} (pu)`);
    chart.draw();
  });
  return figure;
}

export function voltageProfileView(session: Session): HTMLElement {
  const { network, flows } = session;
  const { distances, label } = distancesFromSource(network);
  const live = network.links.filter(({ inService }) => inService);
  const [lines, steps] = [true, false].map((isLine) =>
    live.filter(({ branch }) => (branch.kind === 'line') === isLine),
  );
  const profile = { session, distances, lines, steps };
  const key = legend([
    ...flows.phases.map(
      (phase, index) => phase !== '' && ([PHASE_SWATCHES[index], `Phase ${phase}`] as [string, string]),
    ),
    steps.length > 0 && ['device', steps.every(({ branch }) => branch.kind === 'ltc') ? 'LTC' : 'LTC or transformer'],
    ['limit', 'Limit'],
    ['outside', 'Outside it'],
  ]);
  const figures = (['present', 'proposed'] as const).map((side) => profileFigure(profile, label, side));
  const node = section('Voltage profile', [element('div', { class: 'figures pair' }, figures)], [key]);
  session.follow(() => (node.hidden = !session.moment.present && !session.moment.proposed));
  return node;
}
