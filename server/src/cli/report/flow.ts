import type { FlowResult } from '../../network/result.js';
import { branchTable, busTable, violationTable } from './network.js';
import { energy, heading, totalKwh, unbalanceSentences, voltageSentence, type Subject } from './overview.js';
import { periodTable } from './periods.js';
import { controlTables, dispatchTable } from './settings.js';
import { counted, paragraphs, styled } from './text.js';

export function flowReport(subject: Subject, { periods }: FlowResult): string[] {
  if (periods.length === 0) {
    return paragraphs([heading(subject), [styled(process.stdout, 'red', 'The power flow found no solution.')]]);
  }
  const { feeder } = subject;
  const demand = totalKwh(periods, 'demandKw', feeder);
  const losses = energy(totalKwh(periods, 'lossesKw', feeder), feeder);
  return paragraphs([
    heading(subject),
    [
      `The feeder ${demand < 0 ? 'exports' : 'draws'} ${energy(Math.abs(demand), feeder)} and loses ${losses}.`,
      voltageSentence(subject, periods),
      ...unbalanceSentences(periods),
      verdict(periods),
    ],
    violationTable(subject, periods),
    ...controlTables(subject, periods, 'Set'),
    dispatchTable(subject, periods),
    periodTable(subject, periods, false),
    busTable(subject, periods),
    branchTable(subject, periods),
  ]);
}

function verdict(periods: FlowResult['periods']): string {
  const broken = periods.filter(({ violations }) => violations.length > 0);
  if (broken.length === 0) return styled(process.stdout, 'green', 'Every limit holds.');
  const where =
    periods.length > 1
      ? `in ${counted(broken.length, 'period')}`
      : `in ${counted(broken[0].violations.length, 'place')}`;
  return styled(process.stdout, 'yellow', `Limits are broken ${where}.`);
}
