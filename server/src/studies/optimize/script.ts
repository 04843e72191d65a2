import { settingsScript } from '../../formats/opendss/write/settings.js';
import { causeLines, REMAINING } from '../../present/cause-words.js';
import type { Cause } from '../../present/causes.js';
import type { Report } from '../../present/report.js';

/** The settings for OpenDSS, under a list of what they still break. */
export function script(report: Report): Iterable<string> {
  const { feeder, result } = report;
  const list = (title: string, causes: readonly Cause[] = []): string[] =>
    causes.length > 0 ? [`${title}, worst first:`, ...causeLines(feeder, causes)] : [];
  return settingsScript(report, [
    ...list('What still breaks', result.nearest?.causes),
    ...list(REMAINING, result.allowed),
  ]);
}
