// The symbols of a one-line diagram, as SVG paths about their centres, for both the canvas and the legend.
import { tapChangerOf, type Branch } from '../../../server/src/network/feeder.js';

interface Glyph {
  title: string;
  /** Filled with the background, which hides the line behind it. */
  body: string;
  /** Stroked. */
  lines: string;
  /** Filled with the colour. */
  solid?: string;
  colour: 'text' | 'muted' | 'device' | 'sun' | 'limit';
  radius: number;
}

const circle = (x: number, r: number): string => `M${x - r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const COILS = circle(-3.5, 6) + circle(3.5, 6);
const ARROW = { line: 'M-8 9L6.5 -7.5', head: 'M9.5 -11L8.2 -5.2L3.9 -9Z' };
const RAYS =
  'M0 -5.2V-7.5M0 5.2V7.5M-5.2 0H-7.5M5.2 0H7.5M3.7 3.7l1.6 1.6M-3.7 3.7l-1.6 1.6M3.7 -3.7l1.6 -1.6M-3.7 -3.7l-1.6 -1.6';
const DIAMOND = 'M0 -5.5L5.5 0L0 5.5L-5.5 0Z';

export const SYMBOLS = {
  source: {
    title: 'Source',
    body: circle(0, 9),
    lines: `${circle(0, 9)}M-5.5 0q2.75 -7 5.5 0t5.5 0`,
    colour: 'text',
    radius: 10,
  },
  ltc: {
    title: 'LTC',
    body: circle(0, 6.5),
    lines: circle(0, 6.5) + ARROW.line,
    solid: ARROW.head,
    colour: 'device',
    radius: 10,
  },
  transformer: { title: 'Transformer', body: COILS, lines: COILS, colour: 'text', radius: 9 },
  tapped: {
    title: 'Transformer with taps',
    body: COILS,
    lines: COILS + ARROW.line,
    solid: ARROW.head,
    colour: 'device',
    radius: 10,
  },
  open: {
    title: 'Open switch',
    body: 'M-7 -3h14v6h-14Z',
    lines: `${circle(-7, 1.8)}${circle(7, 1.8)}M-5.5 -1L5 -7.5`,
    colour: 'text',
    radius: 9,
  },
  capacitor: {
    title: 'Capacitor',
    body: 'M-6 -6h12v12h-12Z',
    lines: 'M0 -6v3.5M-6 -2.5h12M-6 2.5q6 -3.5 12 0M0 1v5M-3 6h6',
    colour: 'text',
    radius: 7,
  },
  pv: { title: 'PV', body: circle(0, 7), lines: RAYS, solid: circle(0, 3.4), colour: 'sun', radius: 7 },
  battery: {
    title: 'Battery',
    body: 'M-7 -6h14v12h-14Z',
    lines: 'M-7 -4.5h12.5v9h-12.5ZM7.3 -2v4',
    solid: 'M-5 -2.5h5.5v5h-5.5Z',
    colour: 'text',
    radius: 7,
  },
  generator: {
    title: 'Generator',
    body: circle(0, 7),
    lines: `${circle(0, 7)}M2.6 -2.4a3.5 3.5 0 1 0 0.9 2.9h-3`,
    colour: 'text',
    radius: 7,
  },
  shunt: { title: 'Shunt', body: 'M-3 -5h6v10h-6Z', lines: 'M-3 -5h6v10h-6Z', colour: 'muted', radius: 5 },
  load: { title: 'Load', body: '', lines: '', solid: 'M-3.5 -3.5h7L0 3.5Z', colour: 'muted', radius: 4 },
  outside: {
    title: 'Outside its limit',
    body: DIAMOND,
    lines: DIAMOND,
    solid: circle(0, 1.6),
    colour: 'limit',
    radius: 5,
  },
  allowed: { title: 'Outside its limit, as allowed', body: DIAMOND, lines: DIAMOND, colour: 'sun', radius: 5 },
  offender: { title: 'Named above', body: '', lines: circle(0, 10), colour: 'limit', radius: 10 },
} satisfies Record<string, Glyph>;

export type SymbolName = keyof typeof SYMBOLS;

export function symbolOf(branch: Branch): SymbolName | undefined {
  if (branch.open) return 'open';
  if (branch.kind === 'transformer') return tapChangerOf(branch) ? 'tapped' : 'transformer';
  return branch.kind === 'ltc' ? 'ltc' : undefined;
}

export function glyphOf(name: SymbolName): Glyph {
  return SYMBOLS[name];
}

export function symbolSvg(name: SymbolName): SVGElement {
  const create = (tag: string, attributes: Record<string, string>): SVGElement => {
    const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    return node;
  };
  const { lines, solid = '', colour } = glyphOf(name);
  const svg = create('svg', { viewBox: '-12 -12 24 24', class: 'symbol', 'aria-hidden': 'true' });
  const paint = `var(--${colour})`;
  svg.append(create('path', { d: lines, stroke: paint, fill: 'none' }), create('path', { d: solid, fill: paint }));
  return svg;
}
