import { textFigure, type Figure, type Findings } from '../summary.js';
import { answersOf, capacityText, MODE_NAMES, type Hosted } from './words.js';

/** What is kept of a hosting study that is pinned. */
export function hostingFindings(result: Hosted): Findings {
  const answers = answersOf(result).map(([mode, capacities]) => {
    const figure = (what: string, name: string): Figure => {
      const capacity = capacities[name];
      const label = `${what}, ${MODE_NAMES[mode].toLowerCase()}, kW`;
      // Where nothing failed, the size is only the largest that was tried.
      if (capacity.failsAtKw === null) return textFigure(label, capacityText(capacity));
      return { label, kind: 'count', value: capacity.kw };
    };
    const names = Object.keys(capacities).sort((a, b) => capacities[a].kw - capacities[b].kw);
    const ranks = { Least: 0, Median: (names.length - 1) >> 1, Most: names.length - 1 };
    return {
      figures: names.length > 0 ? Object.entries(ranks).map(([what, rank]) => figure(what, names[rank])) : [],
      details: names.map((name) => figure(`Bus ${name}`, name)),
    };
  });
  return {
    figures: [textFigure('To be connected', result.kind), ...answers.flatMap(({ figures }) => figures)],
    details: answers.flatMap(({ details }) => details),
  };
}
