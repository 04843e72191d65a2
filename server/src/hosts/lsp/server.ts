import { inject, type AsyncParser, type Module } from 'langium';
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
import { FeederGeneratedModule, FeederGeneratedSharedModule } from '../../language/generated/module.js';
import { FeederModule } from '../../language/module.js';
import { parseText } from '../../language/syntax/parse.js';
import { FeederActions } from './actions/provider.js';
import { FeederDocumentBuilder, FeederServiceRegistry, NO_SCOPES, OpenFilesWorkspace } from './documents.js';
import { FeederColours } from './features/colours.js';
import { FeederCompletion } from './features/completion.js';
import { FeederFormatter } from './features/formatting.js';
import { FeederHover } from './features/hover.js';
import { FeederNavigation } from './features/navigation.js';
import { FeederRename } from './features/rename.js';
import { FeederStructure } from './features/structure.js';
import { LiveModule, registerLive } from './live/index.js';
import { registerModel } from './model.js';
import type { AddedServices, FeederSharedServices } from './services.js';
import { FeederValidator } from './validator.js';
import { WorkspaceFiles } from './workspace/files.js';
import { IncludeGraph } from './workspace/include-graph.js';
import { watchWorkspace } from './workspace/watch.js';

const SharedEditorModule: Module<FeederSharedServices, PartialLangiumSharedServices & AddedServices> = {
  // It would search Langium's index, which is kept empty.
  lsp: { WorkspaceSymbolProvider: () => undefined },
  ServiceRegistry: (services) => new FeederServiceRegistry(services),
  workspace: {
    DocumentBuilder: (services) => new FeederDocumentBuilder(services),
    Files: (services) => new WorkspaceFiles(services),
    IncludeGraph: (services) => new IncludeGraph(services),
    WorkspaceManager: (services) => new OpenFilesWorkspace(services),
  },
};

/** Langium's own providers follow cross-references and the terminals' patterns, which cannot tell a name from a unit. */
function editorModule(shared: FeederSharedServices): Module<LangiumServices, PartialLangiumServices> {
  const navigation = new FeederNavigation(shared);
  const structure = new FeederStructure(shared);
  return {
    validation: { DocumentValidator: () => new FeederValidator(shared) },
    parser: { AsyncParser: () => ({ parse: (text: string) => Promise.resolve(parseText(text)) }) as AsyncParser },
    references: { ScopeComputation: () => NO_SCOPES },
    lsp: {
      CodeActionProvider: () => new FeederActions(shared),
      CompletionProvider: () => new FeederCompletion(shared),
      DefinitionProvider: () => navigation,
      DocumentHighlightProvider: () => navigation,
      DocumentLinkProvider: () => navigation,
      DocumentSymbolProvider: () => structure,
      FoldingRangeProvider: () => structure,
      Formatter: () => new FeederFormatter(),
      HoverProvider: () => new FeederHover(shared),
      ReferencesProvider: () => navigation,
      RenameProvider: () => new FeederRename(shared),
      SemanticTokenProvider: () => new FeederColours(shared),
    },
  };
}

export function startFeederServer(connection: Connection): void {
  const shared = inject(
    createDefaultSharedModule({ connection, ...NodeFileSystem }),
    FeederGeneratedSharedModule,
    SharedEditorModule,
  ) as FeederSharedServices;
  shared.ServiceRegistry.register(
    inject(createDefaultModule({ shared }), FeederGeneratedModule, FeederModule, editorModule(shared), LiveModule),
  );
  watchWorkspace(shared);
  registerLive(shared);
  registerModel(shared);
  startLanguageServer(shared);
}
