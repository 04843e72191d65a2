// Apart from the writers, so that the command and the extension can list the choices without loading them.
import type { ModelKind } from '../engine/balanced/model/horizon.js';
import { tapChangerOf, type Feeder } from '../network/feeder.js';

export const MODEL_FORMATS = ['text', 'lp', 'mps', 'cvxpy'] as const;
export type ModelFormat = (typeof MODEL_FORMATS)[number];

export const MODEL_KINDS: readonly ModelKind[] = ['exact', 'relaxed'];

/** Buses times periods, to which a model's text, time and memory are proportional. A position is half a bus. */
export function modelSize({ sources, branches, capacitors, horizon }: Feeder): number {
  let size = sources.length;
  for (const branch of branches.filter(({ open }) => !open)) {
    const changer = tapChangerOf(branch);
    size += 1 + (changer && !changer.fixed ? (changer.high - changer.low + 1) / 2 : 0);
  }
  for (const { steps } of capacitors) size += (steps + 1) / 2;
  return size * horizon.periods;
}

/** The model has one phase, which in a balanced feeder stands for all three. */
export function isOnePhase({ system }: Feeder): boolean {
  return system === 'balanced' || system === 'single-phase';
}
