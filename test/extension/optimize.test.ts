import assert from 'node:assert/strict';
import { before, describe, it } from 'mocha';
import * as vscode from 'vscode';
import type { Outcome } from '../../client/shared/protocol.js';
import { inWorkspace, retype, save, showUntitled, until } from './editor.js';
import { NETWORK, overPeriods, SMALL, SMALL_LOSSES_KW, STUDY } from './feeders.js';

const optimize = (uri?: vscode.Uri) => vscode.commands.executeCommand<Outcome>('feeder.optimize', uri);

function resultOf(outcome: Outcome) {
  assert.ok(outcome.kind === 'solved', JSON.stringify(outcome));
  return outcome.result;
}

function assertSmallOptimum(outcome: Outcome): void {
  const { status, periods } = resultOf(outcome);
  assert.equal(status, 'optimal');
  assert.equal(periods[0].taps.T1, 8);
  assert.ok(Math.abs(periods[0].lossesKw - SMALL_LOSSES_KW) < 1e-5);
}

async function withSetting(name: string, value: unknown, run: () => Thenable<Outcome>): Promise<Outcome> {
  const settings = vscode.workspace.getConfiguration('feeder.solve');
  await settings.update(name, value);
  try {
    return await run();
  } finally {
    await settings.update(name, undefined);
  }
}

describe('Feeder: Optimize', () => {
  let small: vscode.Uri;
  before(async () => {
    small = await save('small.feeder', SMALL);
  });

  it('solves an untitled text, even one with no language yet', async () => {
    for (const language of ['feeder', 'plaintext']) {
      await showUntitled(SMALL, language);
      assertSmallOptimum(await optimize());
    }
  });

  it('solves the text in the editor, not the one on disk', async () => {
    await retype(await save('unsaved.feeder', 'nonsense'), SMALL);
    assertSmallOptimum(await optimize());
  });

  it('takes an included file from its editor before the disk', async () => {
    const network = await save('network.feeder', NETWORK.replace('-16..16', '-2..2'));
    const study = await save('study.feeder', `include "network.feeder"\n${STUDY}`);
    assert.equal(resultOf(await optimize(study)).periods[0].taps.T1, 2);
    await retype(network, NETWORK);
    assertSmallOptimum(await optimize(study));
  });

  it('lets an untitled text include from the workspace', async () => {
    await showUntitled('include "small.feeder"\n');
    assertSmallOptimum(await optimize());
  });

  it('follows the setting for the method', async () => {
    assert.equal(resultOf(await optimize(small)).method, 'sbta');
    assert.equal(resultOf(await withSetting('method', 'search', () => optimize(small))).method, 'search');
  });

  it('names a setting that it cannot use', async () => {
    const outcome = await withSetting('gap', -1, () => optimize(small));
    assert.ok(outcome.kind === 'failed');
    assert.match(outcome.message, /feeder\.solve\.gap .* not -1/);
  });

  it('gives way to a later solve', async () => {
    const example = await vscode.workspace.openTextDocument(inWorkspace('137-node.feeder'));
    const first = optimize(await save('year.feeder', overPeriods(example.getText(), 8760)));
    await until(() => vscode.window.tabGroups.all.some(({ activeTab }) => activeTab?.label === 'Results: year.feeder'));
    assertSmallOptimum(await optimize(small));
    const outcome = await first;
    assert.ok(outcome.kind === 'cancelled' || (outcome.kind === 'solved' && outcome.cancelled));
  });

  it('places an error where the editor does', async () => {
    const { uri } = await showUntitled(SMALL.replace('r=1 ohm', 'r=1 kW'));
    const outcome = await optimize();
    assert.ok(outcome.kind === 'invalid');
    const { range } = await until(() => vscode.languages.getDiagnostics(uri).at(0));
    assert.equal(outcome.diagnostics[0].line, 3);
    assert.deepEqual([range.start.line, range.start.character], [2, outcome.diagnostics[0].column - 1]);
  });
});
