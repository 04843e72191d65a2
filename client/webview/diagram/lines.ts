import type { Network } from '../model/topology.js';
import type { Frame } from './frame.js';
import type { Pen } from './pen.js';
import type { Shading } from './shading.js';

const WIDEST_EXTRA = 2.5;

/** The branches in service, wider where they carry more. */
export function drawLiveLines(pen: Pen, frame: Frame, { batches, busColours }: Shading, isCrowded: boolean): void {
  const thinnest = isCrowded ? 1 / devicePixelRatio : 1.5;
  for (const { colour, weight, links } of batches) {
    const width = thinnest + WIDEST_EXTRA * weight;
    // A hairline is far quicker to draw than a stroke with round ends.
    pen.context.lineCap = isCrowded && weight === 0 ? 'butt' : 'round';
    pen.lines(colour ?? pen.inks.faint, width, (segment) => {
      for (const link of links) frame.eachSegment(link, segment);
    });
    // The voltage steps at the symbol, so the stretch before it keeps the colour of the bus that feeds it.
    for (const link of isCrowded ? [] : links) {
      const before = link.branch.kind !== 'line' && !link.isTie && busColours[link.near];
      if (!before) continue;
      const [x, y] = frame.middleOf(link);
      const isLast = (x2: number, y2: number): boolean => x2 === frame.x[link.far] && y2 === frame.y[link.far];
      if (!frame.shows(x, y, frame.width)) continue;
      pen.lines(before, width, (segment) =>
        frame.eachSegment(link, (x1, y1, x2, y2) => (isLast(x2, y2) ? segment(x1, y1, x, y) : segment(x1, y1, x2, y2))),
      );
    }
  }
  pen.context.lineCap = 'butt';
}

/** Open switches, and whatever lies behind them without supply. */
export function drawDeadLines(pen: Pen, frame: Frame, { links }: Network): void {
  const { context } = pen;
  context.setLineDash([4, 3]);
  pen.lines(pen.inks.faint, 1, (segment) => {
    for (const link of links) {
      if (link.inService) continue;
      if (link.isTie) {
        context.moveTo(frame.x[link.near], frame.y[link.near]);
        context.quadraticCurveTo(...frame.bowOf(link), frame.x[link.far], frame.y[link.far]);
      } else frame.eachSegment(link, segment);
    }
  });
  context.setLineDash([]);
}
