// A command for each study that has a view, such as Optimize.
import * as vscode from 'vscode';
import { BUS_NOTES, type BusNotes } from '../../../server/src/hosts/lsp/protocol.js';
import { JobCancelled, type RunOptions } from '../../../server/src/hosts/worker/host.js';
import type { ReadInput } from '../../../server/src/hosts/worker/read-job.js';
import { STUDY_NAMES, studyNamed, type StudyName } from '../../../server/src/studies/registry.js';
import type { AnyStudy } from '../../../server/src/studies/study-kind.js';
import type { Outcome } from '../../shared/protocol.js';
import { readInputOf, sourceOf, targetDocument } from '../documents.js';
import { messageOf, offerFeeder } from '../notifications.js';
import { withProgress } from '../progress.js';
import type { Services } from '../services.js';
import { settingsOf } from '../settings.js';

type EditorStudy = NonNullable<AnyStudy['editor']> & { name: StudyName };

async function outcomeOf(
  { worker, client }: Services,
  { name, doing }: EditorStudy,
  uri: vscode.Uri,
  input: ReadInput,
  run: RunOptions,
): Promise<Outcome> {
  try {
    const options = settingsOf(name, uri);
    const { feeder, diagnostics } = await worker.run('read', input, run);
    if (!feeder) return { kind: 'invalid', diagnostics };
    return { kind: 'solved', feeder, ...(await worker.run(name, { feeder, diagnostics, options }, run)) };
  } catch (error) {
    if (error instanceof JobCancelled) return { kind: 'cancelled' };
    client.error(`${doing} failed.`, error, false);
    return { kind: 'failed', message: messageOf(error) };
  }
}

async function runInPanel(services: Services, study: EditorStudy, given: unknown): Promise<Outcome | undefined> {
  const document = await targetDocument(given instanceof vscode.Uri ? given : services.panel.activeSource);
  if (!document) return void offerFeeder(study.purpose);
  const run = services.panel.begin(study.name, document);
  const input = readInputOf(document);
  const outcome = await withProgress(`${study.doing} ${sourceOf(document).name}`, run.controller, (report) =>
    outcomeOf(services, study, document.uri, input, {
      signal: run.controller.signal,
      onProgress: (progress) => {
        report(progress);
        run.report(progress);
      },
    }),
  );
  run.finish(outcome, input.text);
  if (outcome.kind === 'solved' && study.busNotes) {
    const notes = (await study.busNotes())(outcome.result, outcome.feeder);
    const told: BusNotes = { uri: document.uri.toString(), study: study.name, text: input.text, notes };
    // Without the server there is no hover.
    services.client.sendNotification(BUS_NOTES, told).catch(() => undefined);
  }
  return outcome;
}

export function registerStudies(services: Services): vscode.Disposable {
  const commands = STUDY_NAMES.flatMap((name) => {
    const { editor } = studyNamed(name);
    if (!editor) return [];
    return vscode.commands.registerCommand(editor.command, (given: unknown) =>
      runInPanel(services, { ...editor, name }, given),
    );
  });
  return vscode.Disposable.from(...commands);
}
