import { tuningScript } from '../../formats/opendss/write/tuning.js';
import type { Report } from '../../present/report.js';
import { controlsShown, type TuneDigest } from '../../present/tuning/digest.js';
import { tuningVerdict } from '../../present/tuning/verdict.js';

export function script(report: Report<TuneDigest>): string[] {
  const { name, feeder, result } = report;
  const { warning, dropped, proof } = tuningVerdict(feeder, result, report);
  const verdict = result.nearest ? `${result.status}: these are the nearest, and they break its limits` : result.status;
  return tuningScript(
    `${name} (${verdict})`,
    feeder,
    controlsShown(result),
    [warning ?? [], dropped ?? [], proof ?? []].flat(),
  );
}
