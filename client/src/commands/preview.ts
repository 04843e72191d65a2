import * as vscode from 'vscode';
import { sourceOf } from '../documents.js';
import { registerRestorer } from '../panel/page-panel.js';
import { PREVIEW_TYPE, PreviewPanel } from '../panel/preview-panel.js';
import type { Services } from '../services.js';
import { runnableTarget } from './start-study.js';

export function registerPreview(services: Services): vscode.Disposable {
  const { extensionUri, reader } = services;
  const dist = vscode.Uri.joinPath(extensionUri, 'dist');
  const previews = new Map<string, PreviewPanel>();
  const create = (tab: string | vscode.WebviewPanel, uri: string): PreviewPanel => {
    const preview = new PreviewPanel(tab, vscode.Uri.parse(uri), { dist, reader, closed: () => previews.delete(uri) });
    previews.set(uri, preview);
    return preview;
  };
  return vscode.Disposable.from(
    vscode.commands.registerCommand('feeder.preview', async (given: unknown, selected: unknown) => {
      const target = await runnableTarget(services, 'preview it', given, selected);
      if (!target) return;
      const uri = target.toString();
      (previews.get(uri) ?? create(PREVIEW_TYPE, uri)).page.show(`Preview: ${sourceOf(target).name}`);
    }),
    registerRestorer(PREVIEW_TYPE, (tab, { uri }) => !previews.has(uri) && Boolean(create(tab, uri))),
    { dispose: () => previews.forEach((preview) => preview.dispose()) },
  );
}
