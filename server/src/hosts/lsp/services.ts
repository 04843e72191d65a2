import type { LangiumSharedServices } from 'langium/lsp';
import type { Connection } from 'vscode-languageserver';
import type { IncludeGraph } from './workspace/include-graph.js';
import type { WorkspaceFiles } from './workspace/files.js';

export interface AddedServices {
  workspace: { Files: WorkspaceFiles; IncludeGraph: IncludeGraph };
}

export type FeederSharedServices = LangiumSharedServices & AddedServices & { lsp: { Connection: Connection } };
