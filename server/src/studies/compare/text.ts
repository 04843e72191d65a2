import { controlsOf, movesOf, positionOf } from '../../present/controls.js';
import { curtailmentOf } from '../../present/curtailment.js';
import { digestPeriod, type Digest } from '../../present/digest.js';
import { amount, boundText, decimal, energy, gapText, statedGap, totalKwh } from '../../present/numbers.js';
import { CANCELLED } from '../../present/stop.js';
import { heading, type Subject } from '../../present/terminal/overview.js';
import { table } from '../../present/terminal/table.js';
import { harmless, paragraphs } from '../../present/terminal/text.js';
import { extremeOf, unbalanceText, worstUnbalance } from '../../present/voltages.js';
import type { CompareResult } from './types.js';
import { scaleOf } from '../../network/voltage-scale.js';

type Row = [title: string, cell: (result: Digest) => string | number];

/** A column for each method, and below them what each one's answer breaks. */
export function compareReport(subject: Subject, compared: CompareResult): string[] {
  const { feeder, all, cancelled } = subject;
  const results = compared.results.map(({ nearest, ...result }) => ({
    ...result,
    periods: result.periods.map((period) => digestPeriod(period, feeder)),
  }));
  const ifAnswered =
    (cell: Row[1]): Row[1] =>
    (result) =>
      result.periods.length > 0 ? cell(result) : '';
  const rows: Row[] = [
    ['Status', ({ status }) => status],
    ['Objective', ({ objective }) => (objective === null ? '' : amount(objective))],
    ['Proven bound', ({ bound }) => (bound === null ? '' : boundText(bound))],
    ['Gap', (result) => gapCell(statedGap(result))],
    ['Losses', ifAnswered(({ periods }) => energy(totalKwh(periods, 'lossesKw', feeder), feeder))],
    ['PV curtailed', ({ periods }) => curtailmentCell(subject, periods)],
    ['Lowest voltage', ifAnswered(({ periods }) => scaleOf(feeder).text(extremeOf(periods, 'lowest').voltagePu))],
    ['Highest voltage', ifAnswered(({ periods }) => scaleOf(feeder).text(extremeOf(periods, 'highest').voltagePu))],
    ['Worst unbalance', ({ periods }) => unbalanceCell(periods)],
    ['Seconds', ({ seconds }) => decimal(seconds, 2)],
    ...settingRows(subject).map(([title, cell]): Row => [title, ifAnswered(cell)]),
  ];
  const lines = table(
    rows.filter(([, cell]) => results.some((result) => cell(result) !== '')),
    [
      { title: 'Method', cell: ([title]) => title, left: true },
      ...results.map((result) => ({ title: result.method, cell: ([, cell]: Row) => cell(result) })),
    ],
    { all },
  );
  const notes = results.flatMap(({ method, diagnostics }) =>
    diagnostics.map(({ message }) => `${method}: ${harmless(message)}`),
  );
  return paragraphs([heading(subject), lines, notes, cancelled ? [CANCELLED] : []]);
}

function gapCell(gap: number | null): string {
  return gap === null ? '' : gapText(gap);
}

function curtailmentCell({ feeder }: Subject, periods: Digest['periods']): string {
  const found = curtailmentOf(feeder, periods);
  return found ? energy(found.curtailedKwh, feeder) : '';
}

function unbalanceCell(periods: Digest['periods']): string {
  const worst = worstUnbalance(periods);
  return worst ? `${unbalanceText(worst.share)} %` : '';
}

/** One period has positions, and a horizon has moves. */
function settingRows({ feeder }: Subject): Row[] {
  return controlsOf(feeder).map((control): Row => {
    const { kind, name } = control;
    if (feeder.horizon.periods > 1) return [`Moves of ${name}`, ({ periods }) => movesOf(control, periods)];
    const unrounded = ({ continuousTaps: [taps] = [] }: Digest): string =>
      taps && kind === 'taps' && Object.hasOwn(taps, name) ? `${decimal(taps[name], 2)} → ` : '';
    return [name, (result) => `${unrounded(result)}${positionOf(control, result.periods[0])}`];
  });
}
