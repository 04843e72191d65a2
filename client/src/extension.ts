import * as vscode from 'vscode';
import { registerCodeLens } from './code-lens.js';
import { registerStudies } from './commands/studies.js';
import { registerImport } from './commands/import.js';
import { registerNewFeeder } from './commands/new-feeder.js';
import { registerOpenExample } from './commands/open-example.js';
import { registerPreview } from './commands/preview.js';
import { registerShowModel } from './commands/show-model.js';
import { registerStartStudy } from './commands/start-study.js';
import { createServices, type Services } from './services.js';

const FEATURES: ((services: Services) => vscode.Disposable)[] = [
  registerStudies,
  registerCodeLens,
  registerImport,
  registerNewFeeder,
  registerOpenExample,
  registerPreview,
  registerShowModel,
  registerStartStudy,
];

let services: Services | undefined;

export function activate(context: vscode.ExtensionContext): void {
  services = createServices(context);
  for (const register of FEATURES) context.subscriptions.push(register(services));
}

export async function deactivate(): Promise<void> {
  if (services?.client.isRunning()) await services.client.stop();
}
