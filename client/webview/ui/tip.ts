// The page's one tooltip.
import { element, fill } from './dom.js';

const OFFSET = 14;
const EDGE = 4;

export interface Tip {
  title: string;
  rows: ([label: string, value: string] | false | undefined)[];
}

const node = element('div', { class: 'tip', role: 'tooltip', hidden: '' });

export function tipText({ title, rows }: Tip): string {
  return [title, ...rows.flatMap((row) => (row ? [row.join(' ')] : []))].join('. ');
}

/** Beside a point of the window, on whichever side has room. */
export function showTip({ title, rows }: Tip, x: number, y: number): void {
  const cells = rows.flatMap((row) => (row ? [element('dt', {}, row[0]), element('dd', {}, row[1])] : []));
  fill(node, [element('strong', {}, title), element('dl', {}, cells)]);
  if (!node.isConnected) document.body.append(node);
  node.hidden = false;
  const beside = (at: number, size: number, room: number): string =>
    `${Math.max(EDGE, at + OFFSET + size + EDGE > room ? at - OFFSET - size : at + OFFSET)}px`;
  node.style.left = beside(x, node.offsetWidth, document.documentElement.clientWidth);
  node.style.top = beside(y, node.offsetHeight, innerHeight);
}

export function hideTip(): void {
  node.hidden = true;
}
