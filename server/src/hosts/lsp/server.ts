import { startLanguageServer } from 'langium/lsp';
import { NodeFileSystem } from 'langium/node';
import type { Connection } from 'vscode-languageserver';
import { registerBusNotes } from './features/bus-notes.js';
import { registerFix } from './fix.js';
import { registerLive } from './live/index.js';
import { registerModel } from './model.js';
import { createFeederServices } from './module.js';
import type { ConnectedServices } from './services.js';
import { watchWorkspace } from './workspace/watch.js';

export function startFeederServer(connection: Connection): void {
  const shared = createFeederServices({ connection, ...NodeFileSystem }).shared as ConnectedServices;
  watchWorkspace(shared);
  registerLive(shared);
  registerModel(shared);
  registerBusNotes(shared);
  registerFix(shared);
  startLanguageServer(shared);
}
