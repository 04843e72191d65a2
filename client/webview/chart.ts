import { plot, type PlotOptions } from '@observablehq/plot';
import { element } from './dom.js';

export const COLOURS = {
  answer: 'var(--answer)',
  present: 'var(--muted)',
  device: 'var(--device)',
  limit: 'var(--limit)',
  background: 'var(--background)',
};

/** A chart that is drawn anew whenever its width changes. */
export function chart(label: string, options: (width: number) => PlotOptions): HTMLElement {
  const box = element('div', { class: 'chart' });
  let drawnWidth = 0;
  const observer = new ResizeObserver(() => {
    if (!box.isConnected) return observer.disconnect();
    const width = box.clientWidth;
    if (width === drawnWidth) return;
    drawnWidth = width;
    const svg = plot({ width, marginLeft: 46, marginTop: 26, marginBottom: 36, ariaLabel: label, ...options(width) });
    // The content policy forbids Plot's inline style sheet; style.css stands in for it.
    svg.querySelector('style')?.remove();
    box.replaceChildren(svg);
  });
  observer.observe(box);
  return box;
}

/** Each entry is the class of a swatch in style.css, and its meaning. */
export function legend(entries: ([swatch: string, text: string] | false)[]): HTMLElement {
  const items = entries.map((entry) => entry && element('li', {}, [element('i', { class: entry[0] }), entry[1]]));
  return element('ul', { class: 'legend' }, items);
}
