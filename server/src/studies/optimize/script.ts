import { settingsScript } from '../../formats/opendss/write/settings.js';
import { causeLines } from '../../present/cause-words.js';
import type { Report } from '../../present/report.js';

/** The settings for OpenDSS. The nearest come under a list of what they still break. */
export function script(report: Report): Iterable<string> {
  const lines = causeLines(report.feeder, report.result.nearest?.causes ?? []);
  return settingsScript(report, lines.length > 0 ? ['What still breaks, worst first:', ...lines] : []);
}
