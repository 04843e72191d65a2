// Where a layout's points fall in the window.
import { extentOf } from '../model/extent.js';
import type { Link } from '../model/topology.js';
import type { Layout } from './layouts.js';

const PADDING = { left: 46, right: 30, top: 34, bottom: 42 };
const WIDEST_COLUMN = 120;
const TALLEST_ROW = 50;
const MOST_STRETCH = 6;
const HEIGHT = { least: 130, most: 520 };
/** Zooming ends where neighbours are this far apart. */
const WIDEST_PITCH = 160;
const TIE_PIECES = 16;

export type Point = [x: number, y: number];

type Visit = (x1: number, y1: number, x2: number, y2: number) => void;

export class Frame {
  readonly height: number;
  readonly maxZoom: number;
  /** Each point of the layout at the present zoom, in CSS pixels. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  zoom = { k: 1, x: 0, y: 0 };
  private readonly scale: Point;
  private readonly origin: Point;

  constructor(
    readonly layout: Layout,
    readonly width: number,
  ) {
    const [[left, right], [top, bottom]] = [layout.x, layout.y].map(extentOf);
    const room = Math.max(40, width - PADDING.left - PADDING.right);
    const paddingY = PADDING.top + PADDING.bottom;
    let across = room / (right - left);
    let down = (Math.min(HEIGHT.most, 1.2 * width) - paddingY) / (bottom - top);
    if (layout.name === 'Schematic') {
      down = Math.min(down, TALLEST_ROW, MOST_STRETCH * across);
      across = Math.min(across, WIDEST_COLUMN, MOST_STRETCH * down);
    } else across = down = Math.min(across, down);
    this.scale = [across, down];
    this.height = Math.round(Math.max(HEIGHT.least, (bottom - top) * down + paddingY));
    this.origin = [
      PADDING.left + room / 2 - (across * (left + right)) / 2,
      PADDING.top + (this.height - paddingY) / 2 - (down * (top + bottom)) / 2,
    ];
    this.x = new Float64Array(layout.x.length);
    this.y = new Float64Array(layout.x.length);
    this.maxZoom = Math.max(2, ((layout.name === 'Schematic' ? 1 : 8) * WIDEST_PITCH) / this.pitch);
    this.project(this.zoom);
  }

  /** The usual distance between neighbours at the present zoom. */
  get pitch(): number {
    return this.zoom.k * Math.min(...this.scale) * this.layout.pitch;
  }

  /** The same, from left to right. */
  get across(): number {
    return this.zoom.k * this.scale[0] * this.layout.pitch;
  }

  /** Where a point lies when the whole feeder is in view. */
  unzoomed(point: number): Point {
    const { layout, scale, origin } = this;
    return [origin[0] + scale[0] * layout.x[point], origin[1] + scale[1] * layout.y[point]];
  }

  project(zoom: Frame['zoom']): void {
    const { layout, scale, origin, x, y } = this;
    this.zoom = zoom;
    for (let point = 0; point < x.length; point++) {
      x[point] = zoom.x + zoom.k * (origin[0] + scale[0] * layout.x[point]);
      y[point] = zoom.y + zoom.k * (origin[1] + scale[1] * layout.y[point]);
    }
  }

  shows(x: number, y: number, margin: number = 0): boolean {
    return x >= -margin && x <= this.width + margin && y >= -margin && y <= this.height + margin;
  }

  /** Calls `visit` for each straight piece of a link that may be in view. */
  eachSegment(link: Link, visit: Visit): void {
    if (link.isTie) return this.eachTiePiece(link, visit);
    const { near, far } = link;
    const { x, y, width, height } = this;
    const bends = this.layout.bends[far];
    for (let from = near, step = 0; from !== far; step++) {
      const to = bends?.[step] ?? far;
      const offSide = (x[from] < 0 && x[to] < 0) || (x[from] > width && x[to] > width);
      const offEnd = (y[from] < 0 && y[to] < 0) || (y[from] > height && y[to] > height);
      if (!offSide && !offEnd) visit(x[from], y[from], x[to], y[to]);
      from = to;
    }
  }

  private eachTiePiece(link: Link, visit: Visit): void {
    const bow = this.bowOf(link);
    const at = (piece: number): Point => {
      const t = piece / TIE_PIECES;
      const [x, y] = [this.x, this.y].map(
        (axis, index) => (1 - t) ** 2 * axis[link.near] + 2 * t * (1 - t) * bow[index] + t * t * axis[link.far],
      );
      return [x, y];
    };
    for (let piece = 0; piece < TIE_PIECES; piece++) visit(...at(piece), ...at(piece + 1));
  }

  /** The control point of a tie's curve. In a schematic it bows, so as not to lie on a row: downward from the top one. */
  bowOf({ near, far }: Link): Point {
    const { x, y } = this;
    const [dx, dy] = [x[far] - x[near], y[far] - y[near]];
    const side = dx > 0 && dy === 0 && y[near] === y[0] ? -1 : 1;
    const bow = this.layout.name === 'Map' ? 0 : side * Math.min(0.6, (1.6 * this.pitch) / (Math.hypot(dx, dy) || 1));
    return [x[near] + dx / 2 + bow * dy, y[near] + dy / 2 - bow * dx];
  }

  /** Where a link's symbol stands, and the angle of the link there. */
  middleOf(link: Link): [x: number, y: number, angle: number] {
    const { x, y } = this;
    const from = (link.isTie ? undefined : this.layout.bends[link.far]?.at(-1)) ?? link.near;
    const middle: Point = [(x[from] + x[link.far]) / 2, (y[from] + y[link.far]) / 2];
    const bow = link.isTie ? this.bowOf(link) : middle;
    return [
      (middle[0] + bow[0]) / 2,
      (middle[1] + bow[1]) / 2,
      Math.atan2(y[link.far] - y[from], x[link.far] - x[from]),
    ];
  }
}
