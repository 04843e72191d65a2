import { isBalancedTree } from '../../network/loops.js';
import { causeLines, REMAINING } from '../../present/cause-words.js';
import type { Cause } from '../../present/causes.js';
import { controlsOf } from '../../present/controls.js';
import { periodsShown, type Digest } from '../../present/digest.js';
import { amount, boundText, counted, decimal, gapText, statedGap } from '../../present/numbers.js';
import { FLAG_NAMES } from '../../present/stop.js';
import { busTable, violationTable } from '../../present/terminal/network.js';
import { heading, type Subject } from '../../present/terminal/overview.js';
import { MOST_SETTING_COLUMNS, periodTable } from '../../present/terminal/periods.js';
import { controlTables, dispatchTable } from '../../present/terminal/settings.js';
import { table } from '../../present/terminal/table.js';
import { harmless, paragraphs, styled, type Style } from '../../present/terminal/text.js';
import { answerName, verdictOf, type Tone, type Verdict } from '../../present/verdict.js';
import { unbalanceSentences } from '../../present/voltages.js';
import { howToEdit, howToLimit } from './advice.js';
import { appraisalParagraphs } from './appraisal-text.js';
import { digestSolved } from './digest.js';
import type { SolveResult } from './types.js';

const COLOURS: Record<Tone, Style> = { good: 'green', open: 'yellow', bad: 'red' };

export function solveReport(subject: Subject, solved: SolveResult): string[] {
  if (solved.diagnostics.some(({ code }) => code === 'method-unavailable')) return [];
  const { feeder, all } = subject;
  const result = digestSolved(solved, feeder, all);
  const verdict = verdictOf(feeder, result, subject, { optionNames: FLAG_NAMES, name: harmless });
  const periods = periodsShown(result);
  return paragraphs([
    heading(subject),
    [...summary(verdict), ...unbalanceSentences(periods, harmless)],
    ...(periods.length > 0 ? tables(subject, solved, result) : []),
    ...appraisalParagraphs(subject, result),
    result.status === 'infeasible' || result.nearest ? howToEdit(subject, result) : [],
    howToLimit(subject, result),
    [verdict.proof ?? [], work(result), verdict.stop ?? []].flat(),
  ]);
}

function summary({ tone, headline, answer, warning, dropped, cautions = [], curtailment, details }: Verdict): string[] {
  const alert = (sentence: string): string => styled(process.stdout, 'yellow', sentence);
  const lines = [`${styled(process.stdout, COLOURS[tone], headline)}: ${answer}`];
  if (dropped) lines.push(alert(dropped));
  if (warning) lines.push(alert(warning));
  lines.push(...cautions.map(alert));
  if (curtailment?.advice) lines.push(alert(curtailment.sentence), curtailment.advice);
  else if (curtailment) lines.push(curtailment.sentence);
  return [...lines, ...details];
}

function tables(subject: Subject, solved: SolveResult, result: Digest): string[][] {
  const [inFull, periods] = [periodsShown(solved), periodsShown(result)];
  const label = answerName(result);
  return [
    causeList(subject, 'What still breaks', result.nearest?.causes),
    causeList(subject, REMAINING, result.allowed),
    subject.all || !result.nearest ? violationTable(subject, inFull) : [],
    ...controlTables(subject, periods, label, result.controlled?.periods),
    dispatchTable(subject, periods, label),
    periodTable(subject, periods, true),
    subject.all ? busTable(subject, inFull) : [],
    subject.all || !result.nearest ? iterationTable(subject, result) : [],
  ];
}

function causeList({ feeder }: Subject, title: string, causes: readonly Cause[] = []): string[] {
  if (causes.length === 0) return [];
  const isShortened = causes.some(({ origin }) => origin.at === 'several');
  return [
    styled(process.stdout, 'bold', `${title}, worst first`),
    ...causeLines(feeder, causes).map(harmless),
    ...(isShortened ? ['--all lists each cause, and each broken limit.'] : []),
  ];
}

function iterationTable({ all, feeder }: Subject, { iterations }: Digest): string[] {
  const isHorizon = feeder.horizon.periods > 1;
  // An unbalanced or meshed feeder's iterations are those of several starts, and tell no one story.
  if (iterations.length === 0 || (!all && (isHorizon || !isBalancedTree(feeder)))) return [];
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

function work(result: Digest): string {
  const { method, seconds, iterations, objective, bound } = result;
  const gap = statedGap(result);
  const steps = iterations.length > 0 ? `, ${counted(iterations.length, 'iteration')}` : '';
  const ran = `Method ${method}${steps}, ${decimal(seconds, 2)} s.`;
  if (bound === null || !Number.isFinite(bound)) return ran;
  if (objective === null || gap === null) return `${ran} Lower bound ${boundText(bound)}.`;
  return `${ran} Objective ${amount(objective)}, lower bound ${boundText(bound)}, gap ${gapText(gap)}.`;
}
