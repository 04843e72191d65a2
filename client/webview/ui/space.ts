const CELL = 2;
/** What lies in a cell, as bits. */
const [LINE, SOLID] = [1, 2];
/** The directions in which something is set aside, in eighths of a half turn: diagonals first, since lines mostly run straight. */
const TURNS = [-2, -6, 2, 6, -3, -5, 3, 5, -1, -7, 1, 7, -4, 4, 0, 8];
const RINGS = [0, 12, 26, 42];

export type Box = [left: number, top: number, width: number, height: number];

interface Surface {
  width: number;
  height: number;
  /** How far it has been panned. */
  zoom?: { x: number; y: number };
}

/** Which parts of a picture are taken, so that no label or symbol covers another. */
export class Space {
  private readonly columns: number;
  private readonly rows: number;
  private readonly taken: Uint8Array;
  /** The cells move with the picture, or labels would flicker as it is panned. */
  private readonly shift: [number, number];

  constructor(private readonly surface: Surface) {
    const { width, height, zoom: { x, y } = { x: 0, y: 0 } } = surface;
    this.columns = Math.ceil(width / CELL) + 2;
    this.rows = Math.ceil(height / CELL) + 2;
    this.taken = new Uint8Array(this.columns * this.rows);
    this.shift = [CELL - (x % CELL), CELL - (y % CELL)];
  }

  /** Takes a box if it is free, or with `overLines` if only lines run through it. */
  claim(box: Box, overLines: boolean = false): boolean {
    if (this.holds(box, overLines ? SOLID : LINE | SOLID)) return false;
    this.take(box);
    return true;
  }

  /** Whether a line meets nothing but other lines, once it is `clear` of its start. */
  isOpen([x1, y1]: number[], [x2, y2]: number[], clear: number): boolean {
    const length = Math.hypot(x2 - x1, y2 - y1);
    for (let along = clear; along < length; along += CELL) {
      if (this.holds([x1 + ((x2 - x1) * along) / length, y1 + ((y2 - y1) * along) / length, 0, 0], SOLID)) return false;
    }
    return true;
  }

  /** Takes the first box that is free and wholly in view. */
  claimOne(boxes: Box[], overLines: boolean = false): Box | undefined {
    const inView = ([left, top, width, height]: Box): boolean =>
      left >= 0 && top >= 0 && left + width <= this.surface.width && top + height <= this.surface.height;
    return boxes.find((box) => inView(box) && this.claim(box, overLines));
  }

  take(box: Box, filling: number = SOLID): void {
    const [left, top, right, bottom] = this.cellsOf(box);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) this.taken[row * this.columns + column] |= filling;
    }
  }

  takeLine(x1: number, y1: number, x2: number, y2: number): void {
    if (x1 === x2 || y1 === y2)
      return this.take([Math.min(x1, x2), Math.min(y1, y2), Math.abs(x2 - x1), Math.abs(y2 - y1)], LINE);
    const steps = Math.min(1000, Math.ceil(Math.hypot(x2 - x1, y2 - y1) / (2 * CELL)));
    for (let step = 0; step <= steps; step++)
      this.take([x1 + ((x2 - x1) * step) / steps, y1 + ((y2 - y1) * step) / steps, 0, 0], LINE);
  }

  private holds(box: Box, filling: number): boolean {
    const [left, top, right, bottom] = this.cellsOf(box);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++)
        if (this.taken[row * this.columns + column] & filling) return true;
    }
    return false;
  }

  private cellsOf([left, top, width, height]: Box): [left: number, top: number, right: number, bottom: number] {
    const cell = (at: number, axis: 0 | 1): number => Math.floor((at + this.shift[axis]) / CELL);
    return [
      Math.max(0, cell(left, 0)),
      Math.max(0, cell(top, 1)),
      Math.min(this.columns - 1, cell(left + width, 0)),
      Math.min(this.rows - 1, cell(top + height, 1)),
    ];
  }
}

export function around(x: number, y: number, radius: number): Box {
  return [x - radius, y - radius, 2 * radius, 2 * radius];
}

/** Boxes of one size on rings about a point, the nearest first. None comes nearer to it than `clear`. */
export function boxesAside(x: number, y: number, clear: number, width: number, height: number): Box[] {
  return RINGS.flatMap((farther) =>
    TURNS.map((turn): Box => {
      const [dx, dy] = [Math.cos((turn * Math.PI) / 8), Math.sin((turn * Math.PI) / 8)];
      const side = (share: number): number => Math.max(-1, Math.min(1, 2 * share));
      const [nearX, nearY] = [x + dx * (clear + farther), y + dy * (clear + farther)];
      return [nearX + ((side(dx) - 1) * width) / 2, nearY + ((side(dy) - 1) * height) / 2, width, height];
    }),
  );
}
