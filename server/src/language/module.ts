// The services that the editor and the command share. Nothing here may import langium/lsp: it slows the command's start.
import {
  createDefaultCoreModule,
  createDefaultSharedCoreModule,
  createLangiumParser,
  EmptyFileSystem,
  inject,
  type LangiumCoreServices,
  type LangiumParser,
  type Module,
  type PartialLangiumCoreServices,
} from 'langium';
import { FeederGeneratedModule, FeederGeneratedSharedModule } from './generated/module.js';
import { FeederLexer } from './syntax/lexer.js';
import { CompactTreeBuilder } from './syntax/tree.js';

export const FeederModule: Module<LangiumCoreServices, PartialLangiumCoreServices> = {
  parser: {
    Lexer: (services) => new FeederLexer(services),
    LangiumParser: createLinearParser,
    // Names and numbers stay as typed: `007` is a name.
    ValueConverter: () => ({ convert: (text: string): string => text }),
  },
};

function createLinearParser(services: LangiumCoreServices): LangiumParser {
  const parser = createLangiumParser(services);
  // Langium has no service for the builder.
  return Object.assign(parser, { nodeBuilder: new CompactTreeBuilder() });
}

export function createCoreServices(): LangiumCoreServices {
  const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), FeederGeneratedSharedModule);
  return inject(createDefaultCoreModule({ shared }), FeederGeneratedModule, FeederModule);
}
