// Apart from the writers, so that the command and the extension can list the choices without loading them.
import type { ModelKind } from '../../model/horizon.js';
import type { Feeder } from '../../network/feeder.js';

export const MODEL_FORMATS = ['text', 'lp', 'mps', 'cvxpy'] as const;
export type ModelFormat = (typeof MODEL_FORMATS)[number];

export const MODEL_KINDS: readonly ModelKind[] = ['exact', 'relaxed'];

/** Buses times periods, to which a model's text, time and memory are proportional. */
export function modelSize({ sources, branches, horizon }: Feeder): number {
  return (sources.length + branches.filter((branch) => !branch.open).length) * horizon.periods;
}

/** The model has one phase, which in a balanced feeder stands for all three. */
export function isOnePhase({ system }: Feeder): boolean {
  return system === 'balanced' || system === 'single-phase';
}
