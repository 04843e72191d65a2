import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readFeeder } from '../../server/src/language/read.js';
import { writeFeeder } from '../../server/src/language/write-feeder.js';
import { load } from '../../server/src/hosts/library/load.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { READ_JOBS } from '../../server/src/hosts/worker/read-job.js';
import { importFeeder } from '../../server/src/language/import.js';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { CIRCUITS, readFiles, SCRIPTS } from '../opendss/read.js';

const CIRCUIT = 'New Circuit.c basekv=12.47 bus1=s\nNew Line.l bus1=s bus2=t length=1\n';

describe.each(SCRIPTS)('%s', (script) => {
  it('has the same power flow once written and read again', () => {
    const { feeder } = readFiles(CIRCUITS, script);
    const text = writeFeeder(feeder);
    const again = readFeeder(text);
    expect(again.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    const [before, after] = [feeder, again.feeder].map((each) => runFlow(each).periods);
    expect(before).toHaveLength(feeder.horizon.periods);
    for (const [t, { voltagesPu, lossesKw, branches }] of before.entries()) {
      expect(after[t].lossesKw / lossesKw).toBeCloseTo(1, 6);
      for (const node in voltagesPu) expect(after[t].voltagesPu[node], node).toBeCloseTo(voltagesPu[node], 7);
      for (const name in branches)
        expect(after[t].branches[name].loading ?? 0).toBeCloseTo(branches[name].loading ?? 0, 6);
    }
  });
});

it('opens a script wherever a feeder is taken, with its places in the script', async () => {
  const path = join(import.meta.dirname, '../opendss/circuits/regulators.dss');
  const { feeder } = await load({ path });
  expect(feeder.system).toBe('unbalanced');
  expect(new Set(feeder.branches.map(({ place }) => place.file))).toEqual(new Set([path]));
});

it("puts the reader's warnings in the redirected file, whatever the ending's case", async () => {
  const readFile = () => Buffer.from('! loads\nNew Load.d bus1=t.1 phases=1 kv=12.47 kw=10\n');
  const files = [{ path: 'Master.DSS', bytes: Buffer.from(`${CIRCUIT}Redirect loads.dss`) }];
  const { diagnostics } = await importFeeder({ files, options: {}, readFile });
  expect(diagnostics).toContainEqual(expect.objectContaining({ code: 'value-suspicious', file: 'loads.dss', line: 2 }));
});

it('reads nothing outside an untrusted workspace', async () => {
  const root = mkdtempSync(join(tmpdir(), 'feeder-'));
  try {
    const [workspace, master] = [join(root, 'work'), join(root, 'work', 'master.dss')];
    mkdirSync(workspace);
    writeFileSync(join(root, 'loads.dss'), 'New Load.outside bus1=t kw=10');
    writeFileSync(master, `${CIRCUIT}Redirect ../Loads.dss`);
    const run = (access) => READ_JOBS.import({ paths: [master], options: {}, access });
    expect((await run({})).text).toContain('load outside');
    const { text, diagnostics } = await run({ within: [workspace] });
    expect(text).toBeUndefined();
    expect(diagnostics).toMatchObject([{ severity: 'error', file: master, line: 3 }]);
  } finally {
    rmSync(root, { recursive: true });
  }
});
