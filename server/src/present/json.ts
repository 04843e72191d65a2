import { withoutChanges } from '../diagnostics/fix-notes.js';
import type { Period } from '../engine/core/result.js';
import { jsonPieces } from './json-pieces.js';
import { fullPeriods } from './periods.js';
import type { Report } from './report.js';

function* periodsOf(report: Report): Generator<Period> {
  for (const { branches, ...period } of fullPeriods(report)) yield period;
}

/** The fields of `feeder solve --json`, from a digest. */
export function* jsonReport(report: Report): Generator<string> {
  const { nearest, ...rest } = report.result;
  const periods = periodsOf(report);
  const settings = nearest ? { nearest: { periods, objective: nearest.objective } } : { periods };
  yield* jsonPieces({ file: report.name, ...rest, ...settings, diagnostics: rest.diagnostics.map(withoutChanges) });
  yield '\n';
}
