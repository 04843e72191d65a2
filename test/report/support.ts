import { solveAndExplain } from '../../server/src/engine/explain/solve-and-explain.js';
import { readFeeder } from '../../server/src/language/read.js';
import type { Feeder } from '../../server/src/network/feeder.js';
import { digestResult } from '../../server/src/present/digest.js';
import type { Report } from '../../server/src/present/report.js';

export function feederOf(text: string): Feeder {
  const { feeder, diagnostics } = readFeeder(text);
  if (!feeder) throw new Error(diagnostics.map(({ line, message }) => `${line}: ${message}`).join('\n'));
  return feeder;
}

export async function solvedReport(text: string, options = {}): Promise<Report> {
  const feeder = feederOf(text);
  return {
    study: 'solve',
    name: 'test.feeder',
    feeder,
    result: digestResult(await solveAndExplain(feeder, options, true), feeder),
  };
}
