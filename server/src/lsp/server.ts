import { inject, URI, type Module } from 'langium';
import {
  createDefaultModule,
  createDefaultSharedModule,
  startLanguageServer,
  type LangiumServices,
  type LangiumSharedServices,
  type PartialLangiumServices,
  type PartialLangiumSharedServices,
} from 'langium/lsp';
import { NodeFileSystem } from 'langium/node';
import type { Connection } from 'vscode-languageserver';
import { FeederGeneratedModule, FeederGeneratedSharedModule } from '../language/generated/module.js';
import { FeederModule } from '../language/module.js';
import { FeederDocumentBuilder, FeederServiceRegistry, OpenFilesWorkspace } from './documents.js';
import { FeederValidator } from './validator.js';

const SharedEditorModule: Module<LangiumSharedServices, PartialLangiumSharedServices> = {
  ServiceRegistry: (services) => new FeederServiceRegistry(services),
  workspace: {
    DocumentBuilder: (services) => new FeederDocumentBuilder(services),
    WorkspaceManager: (services) => new OpenFilesWorkspace(services),
  },
};

const EditorModule: Module<LangiumServices, PartialLangiumServices> = {
  validation: { DocumentValidator: (services) => new FeederValidator(services.shared) },
  // Langium's own completion follows the terminals' patterns, which cannot tell a name from a unit.
  // Its rename would change a name where it is defined and nowhere else.
  lsp: { CompletionProvider: () => undefined, RenameProvider: () => undefined },
};

export function startFeederServer(connection: Connection): void {
  const shared = inject(
    createDefaultSharedModule({ connection, ...NodeFileSystem }),
    FeederGeneratedSharedModule,
    SharedEditorModule,
  );
  shared.ServiceRegistry.register(
    inject(createDefaultModule({ shared }), FeederGeneratedModule, FeederModule, EditorModule),
  );
  shared.workspace.TextDocuments.onDidClose(({ document }) => {
    const uri = URI.parse(document.uri);
    void shared.workspace.WorkspaceLock.write((token) => shared.workspace.DocumentBuilder.update([], [uri], token));
  });
  startLanguageServer(shared);
}
