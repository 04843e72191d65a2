import { plot, type Plot, type PlotOptions } from '@observablehq/plot';
import { element, onWidth } from './dom.js';

export const COLOURS = {
  answer: 'var(--answer)',
  present: 'var(--faint)',
  device: 'var(--device)',
  limit: 'var(--limit)',
  sun: 'var(--sun)',
  text: 'var(--text)',
  background: 'var(--background)',
};

export const MARGIN = { left: 46, right: 12 };

/** A chart that is drawn anew whenever its width changes, or it is told to. */
export class Chart {
  readonly node = element('div', { class: 'chart' });
  private drawn?: Plot;
  private width = 0;

  constructor(
    private readonly label: string,
    private readonly options: (width: number) => PlotOptions,
    private readonly onDrawn?: (chart: Chart) => void,
  ) {
    onWidth(this.node, (width) => {
      this.width = width;
      this.draw();
    });
  }

  draw(): void {
    const { width } = this;
    if (width === 0) return;
    const margins = { marginLeft: MARGIN.left, marginRight: MARGIN.right, marginTop: 8, marginBottom: 36 };
    const svg = plot({ width, ...margins, ariaLabel: this.label, ...this.options(width) });
    svg.setAttribute('role', 'img');
    // The content policy forbids Plot's inline style sheet; charts.css stands in for it.
    svg.querySelector('style')?.remove();
    this.node.replaceChildren(svg);
    this.drawn = svg;
    this.onDrawn?.(this);
  }

  /** From a value to its distance from the chart's top left corner. */
  toPixel(axis: 'x' | 'y'): (value: number) => number {
    const scale = this.drawn?.scale(axis);
    return (value) => Number(scale?.apply(value));
  }

  /** Where a pointer is, from the chart's top left corner. */
  pointOf({ clientX, clientY }: MouseEvent): [x: number, y: number] {
    const { left, top } = this.node.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }
}

/** Each entry is the class of a swatch in charts.css, and its meaning. */
export type LegendEntry = [swatch: string, text: string] | false;

export function legend(entries: LegendEntry[]): HTMLElement {
  const items = entries.map((entry) => entry && element('li', {}, [element('i', { class: entry[0] }), entry[1]]));
  return element('ul', { class: 'legend' }, items);
}

export function figure(caption: string, chart: Chart, entries: LegendEntry[] = []): HTMLElement {
  return element('figure', {}, [
    element('figcaption', {}, [element('span', {}, caption), legend(entries)]),
    chart.node,
  ]);
}
