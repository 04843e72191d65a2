import type { Command } from 'commander';

export function addFormat(_program: Command): void {}
