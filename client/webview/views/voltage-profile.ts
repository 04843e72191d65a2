import * as Plot from '@observablehq/plot';
import { tapChangerOf } from '../../../server/src/network/feeder.js';
import { extentOf } from '../model/extent.js';
import type { State } from '../model/power-flow.js';
import type { Session } from '../model/session.js';
import { distancesFromSource, type Target } from '../model/topology.js';
import { tracesOf, type Strand, type Terminal, type Trace } from '../model/traces.js';
import { Chart, COLOURS, legend, MARGIN } from '../ui/chart.js';
import { choice, element, fill, section } from '../ui/dom.js';
import { shortened } from '../ui/format.js';
import { Space, type Box } from '../ui/space.js';
import { hideTip, showTip } from '../ui/tip.js';
import { describe } from './describe.js';
import { distanceAxis } from './distance-axis.js';

const MOST_DOTS = 300;
const POINTER_REACH = 20;
const PHASE_COLOURS = [COLOURS.answer, COLOURS.sun, COLOURS.text];
const PHASE_SWATCHES = ['answer', 'sun', 'text'];
const ALL_PHASES = 'All';
const LETTER = { width: 7.5, height: 10 };

type Point = [x: number, y: number];
type Segment = [x1: number, y1: number, x2: number, y2: number];
type Scales = { x: (value: number) => number; y: (value: number) => number };

interface Profile {
  session: Session;
  distances: Float64Array;
  /** One for each phase. */
  traces: Trace[];
}

function shownTraces({ session: { view, flows }, traces }: Profile): Trace[] {
  const picked = flows.phases.findIndex((phase) => phase === view.phase);
  return picked < 0 ? traces : [traces[picked]];
}

/** NaN where the bus lacks that phase. */
function pointOf({ distances }: Profile, { voltages }: State, { x, y }: Scales, { bus, phase }: Terminal): Point {
  const voltage = voltages[phase][bus];
  return [x(distances[bus]), Number.isNaN(voltage) ? NaN : y(voltage)];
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
function stepLabels(profile: Profile, state: State): Plot.Markish {
  return custom('g', (node, scales, { width, height, marginBottom }) => {
    const space = new Space({ width, height: height - marginBottom });
    const endsOf = ({ near, far }: Strand): Segment => [
      ...pointOf(profile, state, scales, near),
      ...pointOf(profile, state, scales, far),
    ];
    const traces = shownTraces(profile);
    space.take([0, 0, MARGIN.left - 2, height]);
    for (const ends of traces.flatMap(({ lines, steps }) => [...lines, ...steps].map(endsOf))) {
      if (ends.every(Number.isFinite)) space.takeLine(...ends);
    }
    for (const [branch, strand] of new Map(traces.flatMap(({ steps }) => steps.map((step) => [step.branch, step])))) {
      const [, before, at, after] = endsOf(strand);
      if (!tapChangerOf(branch) || Number.isNaN(before + after)) continue;
      const text = shortened(branch.name, 12);
      const length = LETTER.width * text.length;
      const [top, foot] = extentOf([before, after]);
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

function stateMarks(profile: Profile, state: State, colour: string): Plot.Markish[] {
  const { session, distances, traces } = profile;
  const isSparse = distances.length <= MOST_DOTS;
  const along =
    (strands: Pick<Strand, 'near' | 'far'>[]) =>
    (scales: Scales): Segment[] =>
      strands.map(({ near, far }) => [
        ...pointOf(profile, state, scales, near),
        ...pointOf(profile, state, scales, far),
      ]);
  const dots = (terminals: Terminal[]): ReturnType<typeof along> =>
    along(terminals.map((at) => ({ near: at, far: at })));
  const isOutside = ({ bus, phase }: Terminal): boolean => {
    const { limit } = session.network.buses[bus];
    const voltage = state.voltages[phase][bus];
    return (
      (state.outside.has(bus) || state.allowed.buses.has(bus)) &&
      limit !== undefined &&
      (voltage < limit.lowPu || voltage > limit.highPu)
    );
  };
  const shown = shownTraces(profile);
  const colourOf = (trace: Trace): string => (traces.length > 1 ? PHASE_COLOURS[traces.indexOf(trace)] : colour);
  // Thousands of service transformers in one colour would hide the phases.
  const isStrong = ({ branch }: Strand): boolean =>
    isSparse || traces.length === 1 || tapChangerOf(branch) !== undefined;
  return [
    ...shown.map((trace) =>
      strokes(
        colourOf(trace),
        isSparse ? 1.5 : 0.75,
        along([...trace.lines, ...trace.steps.filter((it) => !isStrong(it))]),
      ),
    ),
    strokes(COLOURS.device, isSparse ? 2.5 : 1.5, along(shown.flatMap(({ steps }) => steps.filter(isStrong)))),
    ...(isSparse ? shown.map((trace) => strokes(colourOf(trace), 4, dots(trace.terminals))) : []),
    strokes(COLOURS.limit, isSparse ? 6 : 1.5, dots(shown.flatMap(({ terminals }) => terminals.filter(isOutside)))),
    isSparse ? stepLabels(profile, state) : null,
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

/** The chart is drawn in per unit. In volts, its ticks stand at round ones. */
function voltageAxis({ scale }: Session, domain: [number, number]): Plot.ScaleOptions {
  if (scale.unit === 'pu') return { domain, ticks: 6 };
  const [low, high] = domain.map((pu) => pu * scale.perPu);
  const step = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20].find((volts) => (high - low) / volts <= 8) ?? 50;
  const first = Math.ceil(low / step);
  const ticks = Array.from(
    { length: Math.floor(high / step) - first + 1 },
    (_, i) => ((first + i) * step) / scale.perPu,
  );
  return { domain, ticks, tickFormat: (pu: number) => `${scale.stated(pu)}` };
}

function nearestBus(profile: Profile, chart: Chart, state: State | undefined, event: MouseEvent): Target | undefined {
  if (!state) return undefined;
  const [[pointX, pointY], scales] = [chart.pointOf(event), { x: chart.toPixel('x'), y: chart.toPixel('y') }];
  let [nearest, least] = [-1, POINTER_REACH];
  for (const terminal of shownTraces(profile).flatMap(({ terminals }) => terminals)) {
    const [x, y] = pointOf(profile, state, scales, terminal);
    const distance = Math.hypot(x - pointX, y - pointY);
    if (distance < least) [nearest, least] = [terminal.bus, distance];
  }
  return nearest < 0 ? undefined : { list: 'buses', index: nearest };
}

function profileFigure(profile: Profile, label: string, side: 'present' | 'proposed'): HTMLElement {
  const { session, distances } = profile;
  const colour =
    side === 'present' && session.result && (session.compares || !session.answer) ? COLOURS.present : COLOURS.answer;
  const name = side === 'present' ? `Voltage along the feeder ${session.baseline.when}` : 'Voltage along the feeder';
  const chart = new Chart(name, (width) => {
    const state = session.moment[side];
    return {
      height: Math.round(Math.min(320, Math.max(230, 0.6 * width))),
      x: distanceAxis(label, distances, width),
      y: { label: null, grid: true, ...voltageAxis(session, state ? voltageDomain(session) : [0.9, 1.1]) },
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
  session.on('phase', () => chart.draw());
  session.follow(() => {
    const title = side === 'present' ? session.baseline.name : session.moment.proposal;
    const isSolved = session.moment[side] !== undefined;
    [figure.hidden, node.hidden, unsolved.hidden] = [!title, !isSolved, isSolved];
    fill(caption, `${title} (${session.scale.unit})`);
    chart.draw();
  });
  return figure;
}

export function voltageProfileView(session: Session): HTMLElement {
  const { network, flows } = session;
  const { distances, label } = distancesFromSource(network);
  const profile = { session, distances, traces: tracesOf(network, flows.phases.length) };
  const steps = profile.traces.flatMap((trace) => trace.steps);
  const options = [ALL_PHASES, ...flows.phases];
  const phases =
    flows.phases.length > 1 &&
    choice('Phase shown', options, session.view.phase ?? ALL_PHASES, (phase) =>
      session.showPhase(phase === ALL_PHASES ? undefined : phase),
    );
  const key = legend([
    ...flows.phases.map(
      (phase, index) => phase !== '' && ([PHASE_SWATCHES[index], `Phase ${phase}`] as [string, string]),
    ),
    steps.length > 0 && ['device', steps.every(({ branch }) => branch.kind === 'ltc') ? 'LTC' : 'LTC or transformer'],
    ['limit', 'Limit'],
    ['outside', 'Outside it'],
  ]);
  const figures = (['present', 'proposed'] as const).map((side) => profileFigure(profile, label, side));
  const node = section('Voltage profile', [element('div', { class: 'figures pair' }, figures)], [phases, key]);
  session.follow(() => (node.hidden = !session.moment.present && !session.moment.proposed));
  return node;
}
