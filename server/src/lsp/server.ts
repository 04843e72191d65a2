import { inject, URI, type Module } from 'langium';
import {
  createDefaultModule,
  createDefaultSharedModule,
  startLanguageServer,
  type LangiumServices,
  type PartialLangiumServices,
  type PartialLangiumSharedServices,
} from 'langium/lsp';
import { NodeFileSystem } from 'langium/node';
import type { Connection } from 'vscode-languageserver';
import { FeederGeneratedModule, FeederGeneratedSharedModule } from '../language/generated/module.js';
import { FeederModule } from '../language/module.js';
import { FeederDocumentBuilder, FeederServiceRegistry, OpenFilesWorkspace } from './documents.js';
import { LiveModule, registerLive } from './live/index.js';
import { registerModel } from './model.js';
import type { AddedServices, FeederSharedServices } from './services.js';
import { WorkspaceFiles } from './workspace/files.js';
import { IncludeGraph } from './workspace/include-graph.js';
import { FeederValidator } from './validator.js';

const SharedEditorModule: Module<FeederSharedServices, PartialLangiumSharedServices & AddedServices> = {
  ServiceRegistry: (services) => new FeederServiceRegistry(services),
  workspace: {
    DocumentBuilder: (services) => new FeederDocumentBuilder(services),
    Files: (services) => new WorkspaceFiles(services),
    IncludeGraph: () => new IncludeGraph(),
    WorkspaceManager: (services) => new OpenFilesWorkspace(services),
  },
};

const EditorModule: Module<LangiumServices, PartialLangiumServices> = {
  validation: { DocumentValidator: (services) => new FeederValidator(services.shared as FeederSharedServices) },
  // Langium's own completion follows the terminals' patterns, which cannot tell a name from a unit.
  // Its rename would change a name where it is defined and nowhere else.
  lsp: { CompletionProvider: () => undefined, RenameProvider: () => undefined },
};

export function startFeederServer(connection: Connection): void {
  const shared = inject(
    createDefaultSharedModule({ connection, ...NodeFileSystem }),
    FeederGeneratedSharedModule,
    SharedEditorModule,
  ) as FeederSharedServices;
  shared.ServiceRegistry.register(
    inject(createDefaultModule({ shared }), FeederGeneratedModule, FeederModule, EditorModule, LiveModule),
  );
  shared.workspace.TextDocuments.onDidClose(({ document }) => {
    const uri = URI.parse(document.uri);
    void shared.workspace.WorkspaceLock.write((token) => shared.workspace.DocumentBuilder.update([], [uri], token));
  });
  shared.lsp.LanguageServer.onInitialize((params) => shared.workspace.Files.initialize(params));
  registerLive(shared);
  registerModel(shared);
  startLanguageServer(shared);
}
