// The services that the editor and the command share. Nothing here may import langium/lsp: it slows the command's start.
import {
  createDefaultCoreModule,
  createDefaultSharedCoreModule,
  createLangiumParser,
  EmptyFileSystem,
  inject,
  type CstNodeBuilder,
  type LangiumCoreServices,
  type LangiumParser,
  type Module,
  type PartialLangiumCoreServices,
} from 'langium';
import { FeederGeneratedModule, FeederGeneratedSharedModule } from './generated/module.js';
import { FeederLexer } from './syntax/lexer.js';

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
  // For each token Langium searches all earlier statements for where its comments belong, even when there are none.
  (parser as unknown as { nodeBuilder: CstNodeBuilder }).nodeBuilder.addHiddenNodes = (): void => undefined;
  return parser;
}

export function createCoreServices(): LangiumCoreServices {
  const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), FeederGeneratedSharedModule);
  return inject(createDefaultCoreModule({ shared }), FeederGeneratedModule, FeederModule);
}
