import { formatOf } from '../../../formats/import/importers.js';
import type { SolveResult, Status } from '../../library/operations.js';
import type { Feeder } from '../../../network/feeder.js';
import type { Period, SolveOptions } from '../../../engine/core/result.js';
import { DEFAULT_GAP } from '../../../engine/core/tolerances.js';
import { curtailmentAdvice, curtailmentOf, formulaOf } from '../../../present/curtailment.js';
import { controlsOf } from '../controls.js';
import { busTable, violationTable } from './network.js';
import { energy, heading, totalKwh, unbalanceSentences, voltageSentence, type Subject } from './overview.js';
import { MOST_SETTING_COLUMNS, periodTable } from './periods.js';
import { controlTables, dispatchTable } from './settings.js';
import { whyItStopped } from './stop.js';
import { table } from './table.js';
import { amount, boundText, counted, decimal, gapText, paragraphs, percent, styled, type Style } from './text.js';

const VERDICTS: Record<Status, [Style, string]> = {
  optimal: ['green', 'Proven optimal'],
  feasible: ['yellow', 'Within the limits, but not proven optimal'],
  violated: ['red', 'This answer breaks a limit'],
  infeasible: ['red', 'Infeasible: it is proven that no setting meets the limits.'],
  unknown: [
    'red',
    'No answer: the solve stopped before it found settings that meet the limits. There may still be some.',
  ],
  invalid: ['red', 'Not solved: the file has errors.'],
};

/** `present` is the power flow at the present settings, for a study of one period. */
export function solveReport(
  subject: Subject,
  result: SolveResult,
  present?: Period,
  options: SolveOptions = {},
): string[] {
  const { periods } = result;
  const verdict = styled(process.stdout, ...VERDICTS[result.status]);
  if (periods.length === 0) {
    return paragraphs([
      heading(subject),
      [verdict, ...howToEdit(subject)],
      [proof(result), ...caveat(subject.feeder, result)],
    ]);
  }
  const label = result.status === 'optimal' ? 'Optimal' : 'Found';
  // A wide --gap lets a rough answer count as optimal, and the first line must not hide that.
  const { gap } = result;
  const within = result.status === 'optimal' && gap !== null && gap > DEFAULT_GAP ? ` to within ${gapText(gap)}` : '';
  const [answer, ...details] = comparison(subject.feeder, result);
  return paragraphs([
    heading(subject),
    [
      `${verdict}${within}: ${answer}`,
      ...curtailmentSentences(subject.feeder, periods),
      ...details,
      voltageSentence(subject, periods),
      ...unbalanceSentences(periods),
    ],
    violationTable(subject, periods),
    ...controlTables(subject, periods, label),
    dispatchTable(subject, periods, label, present),
    periodTable(subject, periods, true),
    subject.all ? busTable(subject, periods) : [],
    iterationTable(subject, result),
    [proof(result), ...whyItStopped(subject.feeder, result, options), ...caveat(subject.feeder, result)],
  ]);
}

/** The objective, and the losses if they are not the objective, against those at the present settings. */
function comparison(feeder: Feeder, { objective, periods, present }: SolveResult): string[] {
  const inEnergy = (kwh: number): string => energy(kwh, feeder);
  const losses = `are ${against(totalKwh(periods, 'lossesKw', feeder), present?.lossesKwh, inEnergy)}.`;
  const formula = formulaOf(feeder.objective);
  const format = formula === 'demand' ? inEnergy : amount;
  const lines =
    formula === 'losses' || objective === null
      ? [`losses ${losses}`]
      : [`${formula || 'the objective'} is ${against(objective, present?.objective, format)}.`, `Losses ${losses}`];
  if (!present) lines.push('The power flow has no solution at the present settings.');
  else if (!present.meetsLimits) lines.push('The present settings break the limits.');
  return lines;
}

function curtailmentSentences(feeder: Feeder, periods: readonly Period[]): string[] {
  const found = curtailmentOf(feeder, periods);
  if (!found) return [];
  const { curtailedKwh, availableKwh } = found;
  const size = `${energy(curtailedKwh, feeder)} (${percent(curtailedKwh / availableKwh)})`;
  const sentence = `These settings curtail ${size} of the ${energy(availableKwh, feeder)} of PV that is available.`;
  const advice = curtailmentAdvice(feeder.objective);
  return advice ? [styled(process.stdout, 'yellow', sentence), advice] : [sentence];
}

function against(value: number, present: number | undefined, format: (value: number) => string): string {
  if (present === undefined) return format(value);
  if (format(value) === format(present)) return `${format(value)}, as at present`;
  const change = Math.abs(value - present);
  const share = present > 0 ? ` (${percent(change / present)})` : '';
  return `${format(value)}, ${value < present ? 'down' : 'up'} ${format(change)}${share} from ${format(present)} at present`;
}

function iterationTable({ all, feeder }: Subject, { iterations }: SolveResult): string[] {
  const isHorizon = feeder.horizon.periods > 1;
  // An unbalanced feeder's iterations are those of several starts, and tell no one story.
  if (iterations.length === 0 || (!all && (isHorizon || feeder.system === 'unbalanced'))) return [];
  const counts = new Map<number, number>();
  const rows = iterations.map((iteration) => {
    const number = (counts.get(iteration.period) ?? 0) + 1;
    counts.set(iteration.period, number);
    return { ...iteration, number };
  });
  const names = controlsOf(feeder)
    .map(({ name }) => name)
    .filter((name) => Object.hasOwn(iterations[0].taps, name));
  return table(
    rows,
    [
      { title: 'Period', cell: (row) => (isHorizon ? row.period : '') },
      { title: 'SBTA iteration', cell: (row) => row.number },
      { title: 'Error pu²', cell: (row) => row.error.toExponential(1) },
      { title: 'Relaxed objective', cell: (row) => amount(row.objective) },
      { title: 'Seconds', cell: (row) => decimal(row.seconds, 3) },
      ...(all || names.length <= MOST_SETTING_COLUMNS ? names : []).map((name) => ({
        title: name,
        cell: (row: (typeof rows)[number]) => row.taps[name],
      })),
    ],
    { all },
  );
}

function proof({ method, seconds, iterations, objective, bound, gap }: SolveResult): string {
  const steps = iterations.length > 0 ? `, ${counted(iterations.length, 'iteration')}` : '';
  const work = `Method ${method}${steps}, ${decimal(seconds, 2)} s.`;
  if (bound === null || !Number.isFinite(bound)) return work;
  if (objective === null || gap === null) return `${work} Lower bound ${boundText(bound)}.`;
  return `${work} Objective ${amount(objective)}, lower bound ${boundText(bound)}, gap ${gapText(gap)}.`;
}

/** An unbalanced feeder has no lower bound, so only trying every setting proves anything. */
function caveat({ system }: Feeder, { status }: SolveResult): string[] {
  if (system !== 'unbalanced') return [];
  if (status === 'optimal' || status === 'infeasible')
    return ['The proof: every setting was tried by three-phase power flow.'];
  if (status !== 'feasible') return [];
  return ['These settings meet the limits under three-phase power flow. Better ones are not ruled out.'];
}

/** The fixes that are offered are changes to feeder text, which another tool's file is not. */
function howToEdit({ file }: Subject): string[] {
  if (file === undefined || !formatOf(file)) return [];
  return ["To change the limits, turn the file into text with 'feeder import', and edit its 'limit voltage' line."];
}
