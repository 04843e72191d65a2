// Langium's core services for the language: all that it takes to parse a text. The editor's are in hosts/lsp.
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
import { FeederLexer } from './syntax/lexer.js';
import { createFeederParser, FeederValueConverter } from './syntax/parser.js';

export const FeederModule: Module<LangiumCoreServices, PartialLangiumCoreServices> = {
  parser: {
    Lexer: (services) => new FeederLexer(services),
    LangiumParser: createFeederParser,
    ValueConverter: () => new FeederValueConverter(),
  },
};

export function createCoreServices(): LangiumCoreServices {
  const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), FeederGeneratedSharedModule);
  return inject(createDefaultCoreModule({ shared }), FeederGeneratedModule, FeederModule);
}
