// A command for each study that has a view, such as Optimize.
import * as vscode from 'vscode';
import { BUS_NOTES, type BusNotes } from '../../../server/src/hosts/lsp/protocol.js';
import { JobCancelled, type RunOptions } from '../../../server/src/hosts/worker/host.js';
import type { ReadInput } from '../../../server/src/hosts/worker/read-job.js';
import { STUDY_NAMES, studyNamed, type StudyName } from '../../../server/src/studies/registry.js';
import type { AnyStudy } from '../../../server/src/studies/study-kind.js';
import type { Outcome } from '../../shared/protocol.js';
import { readInputOf, sourceOf } from '../documents.js';
import { messageOf } from '../notifications.js';
import { withProgress } from '../progress.js';
import type { Services } from '../services.js';
import { settingsOf } from '../settings.js';
import { runnableTarget } from './start-study.js';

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
    const { feeder, diagnostics, provenance } = await worker.run('readForStudy', input, run);
    if (!feeder) return { kind: 'invalid', diagnostics };
    return { kind: 'solved', feeder, provenance, ...(await worker.run(name, { feeder, diagnostics, options }, run)) };
  } catch (error) {
    if (error instanceof JobCancelled) return { kind: 'cancelled' };
    client.error(`${doing} failed.`, error, false);
    return { kind: 'failed', message: messageOf(error) };
  }
}

async function runInPanel(
  services: Services,
  study: EditorStudy,
  given: unknown,
  selected: unknown,
): Promise<Outcome | undefined> {
  const meant = given instanceof vscode.Uri ? given : services.panel.activeSource;
  const uri = await runnableTarget(services, study.purpose, meant, selected);
  if (!uri) return undefined;
  const input = await readInputOf(uri);
  const run = services.panel.begin(study.name, uri);
  const outcome = await withProgress(`${study.doing} ${sourceOf(uri).name}`, run.controller, (report) =>
    outcomeOf(services, study, uri, input, {
      signal: run.controller.signal,
      onProgress: (progress) => {
        report(progress);
        run.report(progress);
      },
    }),
  );
  run.finish(outcome, input.text);
  if (outcome.kind === 'solved' && study.busNotes && input.text !== undefined) {
    const notes = (await study.busNotes())(outcome.result, outcome.feeder);
    const told: BusNotes = { uri: uri.toString(), study: study.name, text: input.text, notes };
    // Without the server there is no hover.
    services.client.sendNotification(BUS_NOTES, told).catch(() => undefined);
  }
  return outcome;
}

export function registerStudies(services: Services): vscode.Disposable {
  const commands = STUDY_NAMES.flatMap((name) => {
    const { editor } = studyNamed(name);
    if (!editor) return [];
    return vscode.commands.registerCommand(editor.command, (given: unknown, selected: unknown) =>
      runInPanel(services, { ...editor, name }, given, selected),
    );
  });
  return vscode.Disposable.from(...commands);
}
