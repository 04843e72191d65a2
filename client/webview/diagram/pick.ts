import type { Network, Target } from '../model/topology.js';
import type { Frame } from './frame.js';
import type { Spot } from './equipment.js';

const BUS_REACH = 8;
const LINE_REACH = 5;

/** What lies under a point: a symbol before a bus, and a bus before a line. */
export function pick({ buses, links }: Network, frame: Frame, spots: Spot[], x: number, y: number): Target | undefined {
  const spot = spots.find((it) => Math.hypot(it.x - x, it.y - y) <= it.radius + 1);
  if (spot) return spot.target;

  let best: Target | undefined;
  let least = (frame.pitch < 2 * BUS_REACH ? BUS_REACH : Math.min(BUS_REACH, frame.pitch / 3)) ** 2;
  const consider = (list: Target['list'], index: number, dx: number, dy: number): void => {
    if (dx * dx + dy * dy >= least) return;
    least = dx * dx + dy * dy;
    best = { list, index };
  };
  for (let bus = 0; bus < buses.length; bus++) consider('buses', bus, frame.x[bus] - x, frame.y[bus] - y);
  if (best) return best;

  least = LINE_REACH ** 2;
  links.forEach((link, index) => {
    frame.eachSegment(link, (x1, y1, x2, y2) => {
      const [dx, dy] = [x2 - x1, y2 - y1];
      const along = Math.min(1, Math.max(0, ((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1)));
      consider('links', index, x1 + along * dx - x, y1 + along * dy - y);
    });
  });
  return best;
}
