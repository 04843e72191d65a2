// The services that the editor and the command share. Nothing here may import langium/lsp: it slows the command's start.
import {
  createDefaultCoreModule,
  createDefaultSharedCoreModule,
  EmptyFileSystem,
  inject,
  type LangiumCoreServices,
  type Module,
  type PartialLangiumCoreServices,
} from 'langium';
import { FeederGeneratedModule, FeederGeneratedSharedModule } from './generated/module.js';
import { PatternLexer } from './syntax/lexer.js';

export const FeederModule: Module<LangiumCoreServices, PartialLangiumCoreServices> = {
  parser: {
    Lexer: (services) => new PatternLexer(services),
    // A pattern's tokens stand for words, so none is to be read as a number or a quoted text.
    ValueConverter: () => ({ convert: (text: string): string => text }),
  },
};

export function createCoreServices(): LangiumCoreServices {
  const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), FeederGeneratedSharedModule);
  return inject(createDefaultCoreModule({ shared }), FeederGeneratedModule, FeederModule);
}
