import type { FlowResult } from '../../engine/core/result.js';
import { hasControls } from '../../network/sensing.js';
import { controlled } from '../../present/baseline.js';
import { digestPeriod } from '../../present/digest.js';
import { counted, energy, totalKwh } from '../../present/numbers.js';
import { branchTable, busTable, violationTable } from '../../present/terminal/network.js';
import { heading, type Subject } from '../../present/terminal/overview.js';
import { periodTable } from '../../present/terminal/periods.js';
import { controlTables, dispatchTable } from '../../present/terminal/settings.js';
import { harmless, paragraphs, styled } from '../../present/terminal/text.js';
import { unbalanceSentences, voltageSentence } from '../../present/voltages.js';

export function flowReport(subject: Subject, result: FlowResult): string[] {
  const { periods } = result;
  if (periods.length === 0) {
    return paragraphs([heading(subject), [styled(process.stdout, 'red', 'The power flow found no solution.')]]);
  }
  const { feeder } = subject;
  const digests = periods.map(digestPeriod);
  const demand = totalKwh(periods, 'demandKw', feeder);
  const losses = energy(totalKwh(periods, 'lossesKw', feeder), feeder);
  return paragraphs([
    heading(subject),
    [
      `The feeder ${demand < 0 ? 'exports' : 'draws'} ${energy(Math.abs(demand), feeder)} and loses ${losses}.`,
      voltageSentence(feeder, digests, harmless),
      ...unbalanceSentences(digests, harmless),
      verdict(result),
      ...controlSentences(subject, result),
    ],
    violationTable(subject, periods),
    ...controlTables(subject, periods, result.controlsRan ? 'At rest' : 'Set'),
    dispatchTable(subject, periods),
    periodTable(subject, digests, Boolean(result.controlsRan)),
    busTable(subject, periods),
    branchTable(subject, periods),
  ]);
}

function controlSentences({ feeder }: Subject, result: FlowResult): string[] {
  if (!hasControls(feeder)) return result.controlsRan ? ['The feeder has no controls, so nothing has moved.'] : [];
  const whose = `the controls of ${controlled(feeder)}`;
  if (!result.controlsRan) return [`The settings are those that the file states. --controls lets ${whose} act.`];
  const hunts = result.diagnostics.some(({ code }) => code === 'controls-hunt');
  return [
    hunts
      ? styled(process.stdout, 'yellow', 'Some controls do not come to rest: see the warning.')
      : `This is where ${whose} come to rest.`,
  ];
}

function verdict({ periods, diagnostics }: FlowResult): string {
  const extentOf = (list: 'violations' | 'allowed'): string | undefined => {
    const counts = periods.map((period) => period[list]?.length ?? 0).filter((count) => count > 0);
    if (counts.length === 0) return undefined;
    return periods.length > 1 ? counted(counts.length, 'period') : counted(counts[0], 'place');
  };
  const [broken, allowed] = [extentOf('violations'), extentOf('allowed')];
  const isDevicePast = !broken && diagnostics.some(({ code }) => code === 'limit-violated');
  const findings = [
    broken && `Limits are broken in ${broken}.`,
    allowed && `Existing violations remain in ${allowed}, as the study allows.`,
    isDevicePast &&
      `${allowed ? 'A' : 'The voltages and ratings hold, but a'} device is past its limit: see the warning.`,
  ].filter(Boolean);
  return findings.length > 0
    ? styled(process.stdout, 'yellow', findings.join(' '))
    : styled(process.stdout, 'green', 'Every limit holds.');
}
