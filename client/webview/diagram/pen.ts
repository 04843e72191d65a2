import { isOnPaper } from '../ui/paper.js';
import { around, boxesAside, type Box, type Space } from '../ui/space.js';
import { glyphOf, type SymbolName } from './symbols.js';

const INKS = ['text', 'muted', 'faint', 'device', 'sun', 'limit', 'focus', 'canvas'] as const;
const LABEL_HEIGHT = 10;
const LINE_PITCH = 12;
const WORD_GAP = 6;
/** The shortest line that leads to a label. */
const LEADER = 9;
/** Dots for each CSS pixel: about 300 to the inch. */
const PAPER_DENSITY = 3;

export type Ink = (typeof INKS)[number];

export interface Label {
  /** May have several lines. */
  text: string;
  /** What to write, in the order of preference, where `text` has no room. */
  shorter?: string[];
  ink: Ink;
  strong?: boolean;
  /** Whether it looks for room beside its point before it looks above. */
  beside?: boolean;
  /** Rather than be left out, it stands farther off at the end of a line, or covers a branch. */
  insists?: boolean;
}

/** Draws on a canvas in the theme's colours. Make a new one when the theme changes. */
export class Pen {
  readonly inks: Record<Ink, string>;
  private readonly family: string;
  private readonly paths = new Map<string, Path2D>();
  private font = '';

  constructor(readonly context: CanvasRenderingContext2D) {
    const { canvas } = context;
    // A canvas knows no custom properties, so the browser is asked what each comes to.
    const resolve = (ink: Ink): [Ink, string] => {
      canvas.style.color = `var(--${ink})`;
      return [ink, getComputedStyle(canvas).color];
    };
    this.inks = Object.fromEntries(INKS.map(resolve)) as Record<Ink, string>;
    this.family = getComputedStyle(canvas).fontFamily;
  }

  /** Clears the canvas, and sizes it in CSS pixels. */
  begin(width: number, height: number): void {
    const { context } = this;
    const density = isOnPaper() ? PAPER_DENSITY : devicePixelRatio;
    const [across, down] = [width, height].map((size) => Math.round(size * density));
    if (context.canvas.width !== across || context.canvas.height !== down) {
      Object.assign(context.canvas, { width: across, height: down });
    }
    context.setTransform(density, 0, 0, density, 0, 0);
    context.clearRect(0, 0, width, height);
    context.textBaseline = 'middle';
    this.font = '';
  }

  /** Strokes, as one path, the segments that `trace` passes to its argument. */
  lines(
    colour: string,
    width: number,
    trace: (segment: (...ends: [number, number, number, number]) => void) => void,
  ): void {
    const { context } = this;
    context.beginPath();
    trace((x1, y1, x2, y2) => {
      context.moveTo(x1, y1);
      context.lineTo(x2, y2);
    });
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.stroke();
  }

  disc(x: number, y: number, radius: number, colour: string): void {
    const { context } = this;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fillStyle = colour;
    context.fill();
  }

  symbol(name: SymbolName, x: number, y: number, size: number = 1, angle: number = 0): void {
    const { context, inks } = this;
    const { body, lines, solid = '', colour } = glyphOf(name);
    context.save();
    context.translate(x, y);
    context.rotate(angle);
    context.scale(size, size);
    context.fillStyle = inks.canvas;
    context.fill(this.path(body));
    context.fillStyle = context.strokeStyle = inks[colour];
    context.lineWidth = 1.4;
    context.lineJoin = 'round';
    context.stroke(this.path(lines));
    context.fill(this.path(solid));
    context.restore();
  }

  /** Writes a label next to a point, `clear` away from it, if there is room on some side. */
  label(space: Space, label: Label, x: number, y: number, clear: number): boolean {
    return [label.text, ...(label.shorter ?? [])].some((text) =>
      (label.insists ? [false, true] : [false]).some((overLines) =>
        this.write(space, { ...label, text }, [x, y, clear], overLines),
      ),
    );
  }

  /** Ties something that was set aside to the point where it belongs. */
  leader(space: Space, ends: [number, number, number, number], ink: Ink = 'muted'): void {
    this.lines(this.inks[ink], 1, (segment) => segment(...ends));
    space.takeLine(...ends);
  }

  private write(space: Space, label: Label, [x, y, clear]: number[], overLines: boolean): boolean {
    const { text, ink, strong, beside, insists } = label;
    const { context, inks } = this;
    const font = `${strong ? '600 11px' : '10px'} ${this.family}`;
    if (font !== this.font) context.font = this.font = font;
    const lines = text.split('\n');
    const width = Math.max(...lines.map((line) => context.measureText(line).width)) + 2;
    const height = LABEL_HEIGHT + LINE_PITCH * (lines.length - 1);
    const [left, top] = around(x, y, clear + 2.5);
    const [right, bottom] = [2 * x - left, 2 * y - top];
    const at = (across: number, down: number): Box => [across, down, width, height];
    const [above, level] = [top - height, y - height / 2];
    const upright = [at(x - width / 2, above), at(x - width / 2, bottom)];
    const sides = [at(right, level), at(left - width, level)];
    const corners = [3, clear].flatMap((aside) =>
      [above, bottom].flatMap((down) => [at(x + aside, down), at(x - aside - width, down)]),
    );
    const adjoining = beside ? [...sides, ...upright, ...corners] : [...upright, ...sides, ...corners];
    const near = space.claimOne(adjoining, overLines);
    const nearestOf = ([across, down]: Box): number[] => [
      Math.max(across, Math.min(across + width, x)),
      Math.max(down, Math.min(down + height, y)),
    ];
    // A line that ran through another symbol or label would seem to belong to that.
    const aside = (): Box[] =>
      boxesAside(x, y, clear + LEADER, width, height).filter((it) =>
        space.isOpen([x, y], nearestOf(it), Math.SQRT2 * (clear + 2)),
      );
    const box = near ?? (insists && space.claimOne(aside(), overLines));
    if (!box) return false;
    // A label of several words must not run into the next one.
    if (text.includes(' '))
      space.takeLine(box[0] - WORD_GAP, box[1] + height / 2, box[0] + width + WORD_GAP, box[1] + height / 2);
    if (!near) {
      const [toX, toY] = nearestOf(box);
      const start = clear / Math.hypot(toX - x, toY - y);
      const ends: Parameters<Space['takeLine']> = [x + start * (toX - x), y + start * (toY - y), toX, toY];
      // A casing, so that it can be followed through a thicket of branches.
      this.lines(inks.canvas, 3, (segment) => segment(...ends));
      this.leader(space, ends, ink);
    }
    if (strong || insists) {
      context.fillStyle = inks.canvas;
      context.fillRect(box[0] - 1, box[1] - 1, width + 2, height + 2);
    }
    context.fillStyle = inks[ink];
    lines.forEach((line, row) =>
      context.fillText(line, box[0] + 1, box[1] + LABEL_HEIGHT / 2 + 0.5 + row * LINE_PITCH),
    );
    return true;
  }

  private path(data: string): Path2D {
    const path = this.paths.get(data) ?? new Path2D(data);
    this.paths.set(data, path);
    return path;
  }
}
