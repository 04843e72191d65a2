// Langium's core services for the language: all that it takes to parse a text. The editor's are in hosts/lsp.
import type { LangiumCoreServices, Module, PartialLangiumCoreServices } from 'langium';
import { FeederLexer } from './syntax/lexer.js';
import { createFeederParser, FeederValueConverter } from './syntax/parser.js';

export const FeederModule: Module<LangiumCoreServices, PartialLangiumCoreServices> = {
  parser: {
    Lexer: (services) => new FeederLexer(services),
    LangiumParser: createFeederParser,
    ValueConverter: () => new FeederValueConverter(),
  },
};
