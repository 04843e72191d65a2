import type { FlowResult } from '../../engine/core/result.js';
import { digestPeriod } from '../../present/digest.js';
import { flowWords, NO_FLOW } from '../../present/flow.js';
import { branchTable, busTable, violationTable } from '../../present/terminal/network.js';
import { heading, type Subject } from '../../present/terminal/overview.js';
import { periodTable } from '../../present/terminal/periods.js';
import { controlTables, dispatchTable } from '../../present/terminal/settings.js';
import { harmless, paragraphs, styled } from '../../present/terminal/text.js';

export function flowReport(subject: Subject, result: FlowResult): string[] {
  const { periods } = result;
  if (periods.length === 0) {
    return paragraphs([heading(subject), [styled(process.stdout, 'red', NO_FLOW)]]);
  }
  const { feeder } = subject;
  const digests = periods.map((period) => digestPeriod(period, feeder));
  const { figures, limits, keepsLimits, controls, hunts } = flowWords(
    feeder,
    { ...result, periods: digests },
    harmless,
  );
  return paragraphs([
    heading(subject),
    [
      ...figures,
      styled(process.stdout, keepsLimits ? 'green' : 'yellow', limits),
      ...(controls ? [hunts ? styled(process.stdout, 'yellow', controls) : controls] : []),
    ],
    violationTable(subject, periods),
    ...controlTables(subject, periods, result.controlsRan ? 'At rest' : 'Set'),
    dispatchTable(subject, periods),
    periodTable(subject, digests, Boolean(result.controlsRan)),
    busTable(subject, periods),
    branchTable(subject, periods),
  ]);
}
