import type { Feeder } from '../../network/feeder.js';
import { counted } from '../numbers.js';
import type { Circumstances } from '../report.js';
import { harmless, styled } from './text.js';

/** What a report is about, and whether to list everything. */
export interface Subject extends Circumstances {
  file?: string;
  /** The statements that were given beside the file. */
  with?: readonly string[];
  feeder: Feeder;
  all: boolean;
}

export function heading({ file, with: statements = [], feeder }: Subject): string[] {
  const { title, horizon } = feeder;
  const name = styled(process.stdout, 'bold', harmless(title ? `${title} (${file})` : `${file}`));
  const step = `${Number(horizon.hours.toPrecision(4))} h`;
  return [
    horizon.periods > 1 ? `${name}, ${counted(horizon.periods, 'period')} of ${step}` : name,
    ...statements.map((statement) => `  with ${harmless(statement)}`),
  ];
}
