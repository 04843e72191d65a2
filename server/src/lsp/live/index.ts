import type { Module } from 'langium';
import type { LangiumServices, PartialLangiumServices } from 'langium/lsp';
import type { FeederSharedServices } from '../services.js';

/** The providers that need the engine, such as `lsp.InlayHintProvider`. */
export const LiveModule: Module<LangiumServices, PartialLangiumServices> = {};

export function registerLive(_shared: FeederSharedServices): void {}
