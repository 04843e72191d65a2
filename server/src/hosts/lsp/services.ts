import type { LangiumServices, LangiumSharedServices } from 'langium/lsp';
import type { Connection } from 'vscode-languageserver';
import type { Mentions } from './references/mentions.js';
import type { FeederReferences } from './references/references.js';
import type { WorkspaceFiles } from './workspace/files.js';
import type { IncludeGraph } from './workspace/include-graph.js';
import type { IncludedModels } from './workspace/models.js';

export interface AddedSharedServices {
  workspace: { Files: WorkspaceFiles; IncludeGraph: IncludeGraph; Models: IncludedModels };
}

export interface AddedServices {
  references: { Mentions: Mentions; References: FeederReferences };
}

export type FeederSharedServices = LangiumSharedServices & AddedSharedServices;
export type FeederServices = LangiumServices & AddedServices & { shared: FeederSharedServices };

/** The shared services of a server that speaks to an editor. */
export type ConnectedServices = FeederSharedServices & { lsp: { Connection: Connection } };
