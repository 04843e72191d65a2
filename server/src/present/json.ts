import type { Report } from './digest.js';
import { fullPeriods } from './periods.js';

/** The fields of `feeder solve --json`, in pieces: a year of a large feeder is longer than a string can be. */
export function* jsonReport(report: Report): Generator<string> {
  const { periods, ...rest } = report.result;
  yield `${JSON.stringify({ file: report.name, ...rest }).slice(0, -1)},"periods":[`;
  let separator = '';
  for (const { branches, ...period } of fullPeriods(report)) {
    yield separator + JSON.stringify(period);
    separator = ',';
  }
  yield ']}\n';
}
