import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ReportFiles } from '../../server/src/hosts/cli/report-files.js';
import { flow, read } from '../../server/src/index.js';
import { CIRCUITS } from './read.js';

test('--dss replaces an earlier script of settings, and never a model', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'feeder-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [model, settings] = ['model.dss', 'settings.dss'].map((name) => join(folder, name));
  writeFileSync(model, CIRCUITS['banks.dss']);
  await expect(ReportFiles.plan('solve', ['imported.feeder'], { dss: model })).rejects.toThrow('was not overwritten');

  const study = await read(model);
  await (
    await ReportFiles.plan('solve', [model], { dss: settings })
  ).write(study, { result: { status: 'feasible', ...(await flow(study)) } });
  expect(readFileSync(settings, 'utf8')).toMatch(/^Edit Capacitor\.steps states=\[1 1 0\]$/m);
  await expect(ReportFiles.plan('solve', [model], { dss: settings })).resolves.toBeDefined();
});
