import * as vscode from 'vscode';
import { LANGUAGE } from './documents.js';

function provideCodeLenses({ uri }: vscode.TextDocument): vscode.CodeLens[] {
  if (!vscode.workspace.getConfiguration('feeder', uri).get<boolean>('codeLens')) return [];
  const command = { title: '$(play) Optimize', command: 'feeder.optimize', arguments: [uri] };
  return [new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), command)];
}

export function registerCodeLens(): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  return vscode.Disposable.from(
    changed,
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration('feeder.codeLens')) changed.fire();
    }),
    vscode.languages.registerCodeLensProvider(LANGUAGE, { provideCodeLenses, onDidChangeCodeLenses: changed.event }),
  );
}
