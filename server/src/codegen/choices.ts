// Apart from the writers, so that the command and the extension can list the choices without loading them.
import type { ModelKind } from '../engine/lp/horizon-model.js';
import { tapChangerOf, type Feeder } from '../network/feeder.js';
import { isBalancedTree } from '../network/loops.js';

export const MODEL_FORMATS = ['text', 'lp', 'mps', 'cvxpy'] as const;
export type ModelFormat = (typeof MODEL_FORMATS)[number];

export const MODEL_KINDS: readonly ModelKind[] = ['exact', 'relaxed'];

/** A bus of an unbalanced feeder takes about so many times the text and the memory of a balanced one. */
const PER_THREE_PHASES = 8;

/** Buses times periods, to which a model's text, time and memory are proportional. A position is half a bus. */
export function modelSize({ sources, branches, capacitors, horizon, system }: Feeder): number {
  let size = sources.length;
  for (const branch of branches.filter(({ open }) => !open)) {
    const changer = tapChangerOf(branch);
    size += 1 + (changer && !changer.fixed ? (changer.high - changer.low + 1) / 2 : 0);
  }
  for (const { steps } of capacitors) size += (steps + 1) / 2;
  return size * horizon.periods * (system === 'unbalanced' ? PER_THREE_PHASES : 1);
}

/** Why this feeder has no model in that format, or of that kind. */
export function refusalOf(feeder: Feeder, format: ModelFormat, kind: ModelKind): string | undefined {
  if ((format !== 'cvxpy' && kind === 'exact') || isBalancedTree(feeder)) return undefined;
  const what = format === 'cvxpy' ? 'CVXPY takes only the cone model' : 'Only the cone model has a relaxed form';
  return `${what}, which is for balanced feeders without loops. This feeder has an exact model, as text, lp or mps.`;
}
