// The editor's services, as Langium's dependency injection puts them together.
import { inject, type Module } from 'langium';
import {
  createDefaultModule,
  createDefaultSharedModule,
  type DefaultSharedModuleContext,
  type PartialLangiumServices,
  type PartialLangiumSharedServices,
} from 'langium/lsp';
import { FeederGeneratedModule, FeederGeneratedSharedModule } from '../../language/generated/module.js';
import { FeederModule } from '../../language/module.js';
import { FeederCodeActionProvider } from './actions/provider.js';
import {
  FeederDocumentBuilder,
  FeederDocumentFactory,
  FeederServiceRegistry,
  OpenFilesWorkspace,
} from './documents.js';
import { FeederCompletionProvider } from './features/completion.js';
import { FeederFoldingRangeProvider } from './features/folding.js';
import { FeederFormatter } from './features/formatting.js';
import { FeederHoverProvider } from './features/hover.js';
import {
  FeederDefinitionProvider,
  FeederDocumentHighlightProvider,
  FeederDocumentLinkProvider,
  FeederReferencesProvider,
} from './features/navigation.js';
import { FeederRenameProvider } from './features/rename.js';
import { FeederSemanticTokenProvider } from './features/semantic-tokens.js';
import { FeederDocumentSymbolProvider, FeederNodeKindProvider } from './features/symbols.js';
import { FeederInlayHints } from './live/inlay-hints.js';
import { Mentions } from './references/mentions.js';
import { FeederReferences } from './references/references.js';
import { FeederNameProvider, FeederScopeProvider, NO_INDEX } from './references/scopes.js';
import type { AddedServices, AddedSharedServices, FeederServices, FeederSharedServices } from './services.js';
import { FeederDocumentValidator, registerValidationChecks } from './validator.js';
import { WorkspaceFiles } from './workspace/files.js';
import { IncludeGraph } from './workspace/include-graph.js';
import { IncludedModels } from './workspace/models.js';

const SharedEditorModule: Module<FeederSharedServices, PartialLangiumSharedServices & AddedSharedServices> = {
  ServiceRegistry: (shared) => new FeederServiceRegistry(shared),
  lsp: {
    NodeKindProvider: () => new FeederNodeKindProvider(),
    // It would search Langium's index, which is kept empty.
    WorkspaceSymbolProvider: () => undefined,
  },
  workspace: {
    DocumentBuilder: (shared) => new FeederDocumentBuilder(shared),
    Files: (shared) => new WorkspaceFiles(shared),
    IncludeGraph: (shared) => new IncludeGraph(shared),
    LangiumDocumentFactory: (shared) => new FeederDocumentFactory(shared),
    Models: (shared) => new IncludedModels(shared),
    WorkspaceManager: (shared) => new OpenFilesWorkspace(shared),
  },
};

const EditorModule: Module<FeederServices, PartialLangiumServices & AddedServices> = {
  references: {
    Mentions: ({ shared }) => new Mentions(shared),
    NameProvider: () => new FeederNameProvider(),
    References: (services) => new FeederReferences(services),
    ScopeComputation: () => NO_INDEX,
    ScopeProvider: (services) => new FeederScopeProvider(services),
  },
  validation: { DocumentValidator: (services) => new FeederDocumentValidator(services) },
  lsp: {
    CodeActionProvider: (services) => new FeederCodeActionProvider(services),
    CompletionProvider: (services) => new FeederCompletionProvider(services),
    DefinitionProvider: (services) => new FeederDefinitionProvider(services),
    DocumentHighlightProvider: (services) => new FeederDocumentHighlightProvider(services),
    DocumentLinkProvider: ({ shared }) => new FeederDocumentLinkProvider(shared),
    DocumentSymbolProvider: (services) => new FeederDocumentSymbolProvider(services),
    FoldingRangeProvider: (services) => new FeederFoldingRangeProvider(services),
    Formatter: () => new FeederFormatter(),
    HoverProvider: (services) => new FeederHoverProvider(services),
    InlayHintProvider: ({ shared }) => new FeederInlayHints(shared),
    ReferencesProvider: (services) => new FeederReferencesProvider(services),
    RenameProvider: (services) => new FeederRenameProvider(services),
    SemanticTokenProvider: (services) => new FeederSemanticTokenProvider(services),
  },
};

export function createFeederServices(context: DefaultSharedModuleContext): FeederServices {
  const shared = inject(createDefaultSharedModule(context), FeederGeneratedSharedModule, SharedEditorModule);
  const services = inject(
    createDefaultModule({ shared }),
    FeederGeneratedModule,
    FeederModule,
    EditorModule as Module<unknown, unknown>,
  ) as FeederServices;
  shared.ServiceRegistry.register(services);
  registerValidationChecks(services);
  return services;
}
