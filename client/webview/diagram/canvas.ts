import { select } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import { busOf, type Target } from '../model/topology.js';
import { element, onWidth } from '../ui/dom.js';
import { onPaper } from '../ui/paper.js';
import { Frame } from './frame.js';
import type { Layout } from './layouts.js';
import { Painting } from './paint.js';
import { Pen } from './pen.js';
import { pick } from './pick.js';
import type { Scene } from './scene.js';

/** Going to an element zooms in until neighbours are this far apart, in pixels. */
const READABLE_PITCH = 20;
const EDGE = 24;

/** The diagram's surface: it draws a scene, and zooms and pans. */
export class DiagramCanvas {
  readonly node = element('canvas', { tabindex: '0', role: 'application', 'aria-label': 'One-line diagram' });
  private readonly behaviour = zoom<HTMLCanvasElement, unknown>();
  private readonly surface = select(this.node);
  private frame?: Frame;
  private pen?: Pen;
  private painting?: Painting;
  private isDue = false;

  constructor(
    private layout: Layout,
    private scene: Scene,
    private zoomed: Frame['zoom'] | undefined,
    onZoom: (zoom: Frame['zoom']) => void,
  ) {
    this.behaviour
      .clickDistance(3)
      // The wheel scrolls the page, unless the reader has turned to the diagram.
      .filter((event: MouseEvent) =>
        event.type === 'wheel' ? event.ctrlKey || event.metaKey || document.activeElement === this.node : !event.button,
      )
      .on('zoom', ({ transform: { k, x, y } }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
        this.zoomed = { k, x, y };
        this.frame?.project(this.zoomed);
        this.drawSoon();
      })
      .on('end', () => this.zoomed && onZoom(this.zoomed));
    this.surface.call(this.behaviour).on('dblclick.zoom', null);
    onWidth(this.node, () => this.fitFrame());
    this.followTheme();
  }

  show(scene: Scene): void {
    this.scene = scene;
    this.drawSoon();
  }

  setLayout(layout: Layout): void {
    this.layout = layout;
    this.zoomed = undefined;
    this.fitFrame();
  }

  zoomBy(factor: number): void {
    const { selected } = this.scene;
    const point = selected && this.painting?.pointOf(selected);
    this.behaviour.scaleBy(this.surface, factor, point && this.frame?.shows(...point) ? point : undefined);
  }

  panBy(dx: number, dy: number): void {
    const k = this.zoomed?.k ?? 1;
    this.behaviour.translateBy(this.surface, dx / k, dy / k);
  }

  showAll(): void {
    this.behaviour.transform(this.surface, zoomIdentity);
  }

  /** Brings a target into view. With `closely`, it also zooms in until the names can be read. */
  goTo(target: Target, closely: boolean): void {
    const { frame, behaviour, surface } = this;
    if (!frame) return;
    const bus = busOf(this.scene.network, target);
    const zooms = closely && frame.pitch < 0.65 * READABLE_PITCH;
    if (zooms) behaviour.scaleBy(surface, READABLE_PITCH / frame.pitch);
    if (zooms || !frame.shows(frame.x[bus], frame.y[bus], -EDGE))
      behaviour.translateTo(surface, ...frame.unzoomed(bus));
  }

  targetAt({ clientX, clientY }: MouseEvent): Target | undefined {
    const { frame, painting, scene } = this;
    const { left, top } = this.node.getBoundingClientRect();
    return frame && painting && pick(scene.network, frame, painting.spots, clientX - left, clientY - top);
  }

  /** Where a target is in the window. */
  locate(target: Target): [x: number, y: number] {
    this.draw();
    const { left, top } = this.node.getBoundingClientRect();
    const [x, y] = this.painting?.pointOf(target) ?? [0, 0];
    return [left + x, top + y];
  }

  private fitFrame(): void {
    const width = this.node.clientWidth;
    if (width === 0) return;
    const { k, x, y } = this.zoomed ?? zoomIdentity;
    const stretch = width / (this.frame?.width ?? width);
    const frame = (this.frame = new Frame(this.layout, width));
    this.node.style.height = `${frame.height}px`;
    const corners: [[number, number], [number, number]] = [
      [0, 0],
      [width, frame.height],
    ];
    this.behaviour.extent(corners).translateExtent(corners).scaleExtent([1, frame.maxZoom]);
    const wanted = zoomIdentity.translate(x * stretch, y).scale(Math.min(k, frame.maxZoom));
    this.behaviour.transform(this.surface, this.behaviour.constrain()(wanted, corners, corners));
    this.draw();
  }

  private followTheme(): void {
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    const repaint = (): void => {
      this.pen = undefined;
      if (this.node.isConnected) return this.draw();
      observer.disconnect();
      scheme.removeEventListener('change', repaint);
    };
    // VS Code sets a theme's colours on the root element.
    const observer = new MutationObserver(repaint);
    observer.observe(document.documentElement, { attributeFilter: ['style'] });
    scheme.addEventListener('change', repaint);
    onPaper(this.node, repaint);
  }

  private drawSoon(): void {
    if (!this.isDue) requestAnimationFrame(() => this.isDue && this.draw());
    this.isDue = true;
  }

  private draw(): void {
    this.isDue = false;
    const context = this.node.getContext('2d');
    if (!context || !this.frame) return;
    this.painting = new Painting((this.pen ??= new Pen(context)), this.frame, this.scene);
    this.node.classList.toggle('shows-loads', this.painting.showsLoads);
  }
}
