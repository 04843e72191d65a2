import type { SolveResult } from '../../../engine/core/result.js';
import { curtailmentOf } from '../../../present/curtailment.js';
import { controlsOf } from '../controls.js';
import { energy, heading, totalKwh, voltageExtremes, worstUnbalance, type Subject } from './overview.js';
import { table } from './table.js';
import { amount, boundText, decimal, gapText, harmless, paragraphs } from './text.js';

type Row = [title: string, cell: (result: SolveResult) => string | number];

/** A column for each method, and below them what each one's answer breaks. */
export function compareReport(subject: Subject, results: readonly SolveResult[]): string[] {
  const { feeder, all } = subject;
  const ifAnswered =
    (cell: Row[1]): Row[1] =>
    (result) =>
      result.periods.length > 0 ? cell(result) : '';
  const rows: Row[] = [
    ['Status', ({ status }) => status],
    ['Objective', ({ objective }) => (objective === null ? '' : amount(objective))],
    ['Proven bound', ({ bound }) => (bound === null ? '' : boundText(bound))],
    ['Gap', ({ gap }) => (gap === null ? '' : gapText(gap))],
    ['Losses', ifAnswered(({ periods }) => energy(totalKwh(periods, 'lossesKw', feeder), feeder))],
    ['PV curtailed', ({ periods }) => curtailmentCell(subject, periods)],
    ['Lowest voltage', ifAnswered(({ periods }) => `${decimal(voltageExtremes(periods).lowest.voltagePu, 4)} pu`)],
    ['Highest voltage', ifAnswered(({ periods }) => `${decimal(voltageExtremes(periods).highest.voltagePu, 4)} pu`)],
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
  return paragraphs([heading(subject), lines, notes]);
}

function curtailmentCell({ feeder }: Subject, periods: SolveResult['periods']): string {
  const found = curtailmentOf(feeder, periods);
  return found ? energy(found.curtailedKwh, feeder) : '';
}

function unbalanceCell(periods: SolveResult['periods']): string {
  const worst = worstUnbalance(periods);
  return worst ? `${decimal(100 * worst.share, 2)} %` : '';
}

/** One period has positions, and a horizon has moves. */
function settingRows({ feeder }: Subject): Row[] {
  return controlsOf(feeder).map(({ kind, name, present }): Row => {
    const positions = ({ periods }: SolveResult): number[] => periods.map((period) => period[kind][name] ?? present);
    if (feeder.horizon.periods > 1) {
      const moves = (all: number[]): number =>
        all.reduce((sum, at, t) => sum + Math.abs(at - (all[t - 1] ?? present)), 0);
      return [`Moves of ${name}`, (result) => moves(positions(result))];
    }
    const unrounded = ({ continuousTaps: [taps] = [] }: SolveResult): string =>
      taps && kind === 'taps' && Object.hasOwn(taps, name) ? `${decimal(taps[name], 2)} → ` : '';
    return [name, (result) => `${unrounded(result)}${positions(result)[0]}`];
  });
}
