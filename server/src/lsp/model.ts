import type { FeederSharedServices } from './services.js';

export function registerModel(_shared: FeederSharedServices): void {}
