import * as vscode from 'vscode';
import { sourceOf, targetDocument } from '../documents.js';
import { offerFeeder } from '../notifications.js';
import { registerRestorer } from '../panel/page-panel.js';
import { PREVIEW_TYPE, PreviewPanel } from '../panel/preview-panel.js';
import type { Services } from '../services.js';

export function registerPreview({ extensionUri, reader }: Services): vscode.Disposable {
  const dist = vscode.Uri.joinPath(extensionUri, 'dist');
  const previews = new Map<string, PreviewPanel>();
  const create = (tab: string | vscode.WebviewPanel, uri: string): PreviewPanel => {
    const preview = new PreviewPanel(tab, vscode.Uri.parse(uri), { dist, reader, closed: () => previews.delete(uri) });
    previews.set(uri, preview);
    return preview;
  };
  return vscode.Disposable.from(
    vscode.commands.registerCommand('feeder.preview', async (given: unknown) => {
      const document = await targetDocument(given);
      if (!document) return void offerFeeder('preview it');
      const uri = document.uri.toString();
      (previews.get(uri) ?? create(PREVIEW_TYPE, uri)).page.show(`Preview: ${sourceOf(document).name}`);
    }),
    registerRestorer(PREVIEW_TYPE, (tab, { uri }) => !previews.has(uri) && Boolean(create(tab, uri))),
    { dispose: () => previews.forEach((preview) => preview.dispose()) },
  );
}
