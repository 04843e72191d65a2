// Random scripts with OpenDSS's own results, from test/peers/opendss_orders.py. record.py writes the few that are kept
// here, and FEEDER_ORDERS names a file of more.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { readFiles } from './read.js';

interface Case {
  kind: string;
  script: string;
  periods: [lossesKw: number, demandKw: number, voltagesPu: Record<string, number>][];
  ratings: Record<string, number>;
}

const CASES: Case[] = readFileSync(process.env.FEEDER_ORDERS ?? join(import.meta.dirname, 'orders.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

/** The warnings which say that the results are not OpenDSS's. */
const ADMITS = /results (may )?differ|Moved to the nearest|more vars than they are rated for|no fitting voltage base/;

/** `excused` if the reader refuses the script or says that it differs. Otherwise the first difference, if any. */
function compare({ script, periods, ratings }: Case): string | undefined {
  const { feeder, diagnostics } = readFiles({ 'case.dss': script });
  if (!feeder || diagnostics.some(({ message }) => ADMITS.test(message))) return 'excused';
  const ours = runFlow(feeder).periods;
  if (ours.length !== periods.length) return `${ours.length} periods, not ${periods.length}`;
  const checks: [string, number, number, number][] = periods.flatMap(([lossesKw, demandKw, voltagesPu], t) => [
    [`losses ${t}`, ours[t].lossesKw, lossesKw, 0.01],
    [`demand ${t}`, ours[t].demandKw, demandKw, 0.02],
    ...Object.entries(voltagesPu).map(([node, pu]) => [node, ours[t].voltagesPu[node] ?? 0, pu, 1e-5]),
  ]);
  for (const { name, rating } of feeder.branches) {
    if (rating && name in ratings) checks.push([`rating of ${name}`, rating.value, ratings[name], 0.01]);
  }
  const [what, found, right] = checks.find(([, one, other, most]) => !(Math.abs(one - other) <= most)) ?? [];
  return what && `${what} is ${found}, not ${right}`;
}

test.each([...new Set(CASES.map(({ kind }) => kind))])('%s scripts in random order agree with OpenDSS', (kind) => {
  const cases = CASES.filter((each) => each.kind === kind);
  const outcomes = cases.map(compare);
  const wrong = cases.flatMap(({ script }, i) =>
    outcomes[i] && outcomes[i] !== 'excused' ? [`${outcomes[i]}\n${script}`] : [],
  );
  expect(wrong).toEqual([]);
  expect(outcomes.filter((outcome) => outcome === undefined).length).toBeGreaterThan(cases.length / 2);
});
