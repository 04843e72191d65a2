import type { Overlay } from '../model/overlay.js';
import type { State } from '../model/power-flow.js';
import type { Session } from '../model/session.js';
import { bankOf, findTargets, type Target } from '../model/topology.js';
import { choice, element, fill, section, type Child } from '../ui/dom.js';
import { iconButton } from '../ui/icons.js';
import { hideTip, showTip, tipText } from '../ui/tip.js';
import { describe } from '../views/describe.js';
import { DiagramCanvas } from './canvas.js';
import { handleKeys, ZOOM_STEP } from './keys.js';
import { layoutsOf } from './layouts.js';
import type { Scene } from './scene.js';
import { measuresOf, shade, type Measure } from './shading.js';
import { symbolOf, SYMBOLS, symbolSvg, type SymbolName } from './symbols.js';

const HELP =
  'Arrows walk from bus to bus, Shift and an arrow pan, plus and minus zoom, 0 shows all, and Enter goes to the text.';

function offendersOf({ explanations, network, flows, period, overlay }: Session): Target[] {
  if (overlay) return overlay.marked();
  const now = explanations.filter((it) => it.period === undefined || it.period === period + 1);
  const branches = new Set(now.flatMap((it) => it.branches ?? []));
  const buses = now.flatMap((it) => it.buses ?? []).flatMap((name) => flows.busOf(name) ?? []);
  return [
    ...[...new Set(buses)].map((index): Target => ({ list: 'buses', index })),
    ...network.links.flatMap(({ branch }, index): Target[] =>
      branches.has(branch.name) ? [{ list: 'links', index }] : [],
    ),
  ];
}

function shownState(session: Session): State | undefined {
  return session.view.showsPresent && session.answer ? session.moment.present : session.state;
}

/** The choice is kept from one feeder to the next, which may not have it. */
function measureOf({ feeder, view, overlay }: Session): Measure | Overlay {
  if (overlay && !view.hidesOverlay) return overlay;
  return measuresOf(feeder).find((measure) => measure === view.measure) ?? 'Voltage';
}

function measureChoice(session: Session, change: (changes: Partial<Session['view']>) => void): Child {
  const { feeder, overlay } = session;
  const [usual, picked] = [measuresOf(feeder), measureOf(session)];
  const names = overlay ? [overlay.name, ...usual] : usual;
  return choice('Colour by', names, typeof picked === 'object' ? picked.name : picked, (name) => {
    const measure = usual.find((it) => it === name);
    change(measure ? { measure, hidesOverlay: true } : { hidesOverlay: false });
  });
}

function sceneOf(session: Session): Scene {
  const { network, selected } = session;
  const state = shownState(session);
  const shading = shade(network, state, measureOf(session), session.scale);
  return { network, scale: session.scale, state, shading, selected, offenders: offendersOf(session) };
}

function legendOf({ network, shading, state, offenders }: Scene, overlay?: Overlay): HTMLElement[] {
  const used = new Set<SymbolName | undefined>(['source']);
  for (const { branch } of network.links) used.add(symbolOf(branch));
  for (const { kind } of network.devices) used.add(kind);
  if (state?.broken) used.add('outside');
  if (state?.allowedCount) used.add('allowed');
  if (offenders.length > 0) used.add('offender');
  const { ramp, low, high } = shading.legend;
  const bar = element('i', { class: 'ramp' });
  bar.style.backgroundImage = `linear-gradient(to right, ${ramp.join(', ')})`;
  const names = (Object.keys(SYMBOLS) as SymbolName[]).filter((name) => used.has(name));
  const titleOf = (name: SymbolName): string => (name === 'offender' && overlay?.markedTitle) || SYMBOLS[name].title;
  const symbols = names.map((name) => element('li', { 'data-symbol': name }, [symbolSvg(name), titleOf(name)]));
  return state ? [element('li', { class: 'scale' }, [low, bar, high]), ...symbols] : symbols;
}

/** Typing goes to the first match, and Enter to the next. */
function finder({ network }: Session, visit: (target: Target) => void): HTMLElement {
  const input = element('input', { type: 'search', placeholder: 'Find', 'aria-label': 'Find in the diagram' });
  const count = element('span', { class: 'note', role: 'status' });
  let found: Target[] = [];
  let at = 0;
  const go = (index: number): void => {
    at = (index + found.length) % found.length;
    count.textContent = found.length > 0 ? `${at + 1} of ${found.length}` : input.value.trim() && 'No match';
    if (found.length > 0) visit(found[at]);
    else hideTip();
  };
  input.addEventListener('input', () => {
    found = findTargets(network, input.value);
    go(0);
  });
  input.addEventListener('keydown', ({ key, shiftKey }) => key === 'Enter' && go(at + (shiftKey ? -1 : 1)));
  input.addEventListener('blur', hideTip);
  return element('div', { class: 'finder' }, [input, count]);
}

/** Branches side by side share a symbol, which stands for the selected one, or for the one that is `ahead` of it. */
function withinBank({ network, selected }: Session, target: Target, ahead: 0 | 1): Target {
  if (target.list !== 'links' || selected?.list !== 'links') return target;
  const bank = bankOf(network, target.index);
  const at = bank.indexOf(selected.index);
  return at < 0 ? target : { list: 'links', index: bank[(at + ahead) % bank.length] };
}

function handlePointer(session: Session, canvas: DiagramCanvas): void {
  const { node } = canvas;
  const point = (event: MouseEvent): void => {
    const target = event.buttons ? undefined : canvas.targetAt(event);
    node.classList.toggle('pointing', target !== undefined);
    if (!target) return hideTip();
    showTip(describe(session, withinBank(session, target, 0), shownState(session)), event.clientX, event.clientY);
  };
  node.addEventListener('pointermove', point);
  node.addEventListener('click', (event) => {
    const target = canvas.targetAt(event);
    if (target) session.reveal(withinBank(session, target, 1));
    else session.select(undefined);
    point(event);
  });
  for (const type of ['pointerleave', 'blur']) node.addEventListener(type, hideTip);
}

export function diagramView(session: Session): HTMLElement {
  const { view } = session;
  const layouts = layoutsOf(session.network);
  const layout = layouts.names.find((name) => name === view.layout) ?? layouts.best;
  let scene = sceneOf(session);
  const canvas = new DiagramCanvas(layouts.make(layout), scene, view.zoom, (zoom) => session.remember({ zoom }));
  const legend = element('ul', { class: 'legend', 'aria-label': 'Legend' });
  const caption = element('p', { class: 'note' });
  const spoken = element('p', { class: 'unseen', 'aria-live': 'polite' });
  canvas.node.setAttribute('aria-description', HELP);

  const sides = [session.baseline.name, session.answerName];
  const sideChoice =
    session.compares &&
    choice('Settings shown', sides, sides[view.showsPresent ? 0 : 1], (side) =>
      change({ showsPresent: side === sides[0] }),
    );
  const explain = (): void => {
    fill(legend, legendOf(scene, session.overlay));
    const isPresent = view.showsPresent || !session.moment.proposal;
    const which = isPresent ? session.baseline.settings : 'these settings';
    const onlyPresent = isPresent && session.result && !session.answer ? `Shown at ${which}.` : '';
    caption.textContent = scene.state
      ? onlyPresent
      : `The power flow has no solution at ${which}, so there are no voltages to show.`;
    if (sideChoice && sideChoice.lastChild) sideChoice.lastChild.textContent = session.moment.proposal ?? '';
  };
  const change = (changes: Partial<Session['view']>): void => {
    session.remember(changes);
    canvas.show((scene = sceneOf(session)));
    explain();
  };
  const visit = (target: Target, closely: boolean = true): void => {
    session.select(target);
    canvas.goTo(target, closely);
    const tip = describe(session, target, scene.state);
    showTip(tip, ...canvas.locate(target));
    spoken.textContent = tipText(tip);
  };
  explain();
  session.on('moment', () => change({}));
  session.on('selection', () => {
    const { selected } = session;
    canvas.show((scene = { ...scene, selected }));
    if (selected) canvas.goTo(selected, false);
    else hideTip();
  });
  handlePointer(session, canvas);
  handleKeys(session, canvas, (target) => visit(target, false));

  const tools = element('div', { class: 'toolbar' }, [
    finder(session, visit),
    choice('Layout', layouts.names, layout, (name) => {
      session.remember({ layout: name });
      canvas.setLayout(layouts.make(name));
    }),
    element('div', { class: 'zoom' }, [
      iconButton('zoomIn', 'Zoom in', () => canvas.zoomBy(ZOOM_STEP)),
      iconButton('zoomOut', 'Zoom out', () => canvas.zoomBy(1 / ZOOM_STEP)),
      iconButton('fit', 'Show all', () => canvas.showAll()),
    ]),
  ]);
  return section(
    'Diagram',
    [caption, element('div', { class: 'diagram' }, [tools, canvas.node, legend]), spoken],
    [sideChoice, measureChoice(session, change)],
  );
}
