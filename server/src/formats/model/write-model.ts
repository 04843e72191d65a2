import { formulateHorizon, type HorizonModel, type ModelKind } from '../../model/horizon.js';
import type { Feeder } from '../../network/feeder.js';
import type { Exported } from '../export.js';
import type { ModelFormat } from './choices.js';
import { cvxpyLines } from './cvxpy.js';
import { lpLines } from './lp.js';
import { mpsLines } from './mps.js';
import { infeasibilityNote } from './preamble.js';
import { textLines } from './text.js';

const WRITERS: Record<ModelFormat, (horizon: HorizonModel) => Iterable<string>> = {
  text: textLines,
  lp: lpLines,
  mps: mpsLines,
  cvxpy: cvxpyLines,
};

/** The lines are made as they are read: a long horizon is more text than a string can hold. */
export function writeModel(feeder: Feeder, format: ModelFormat, kind: ModelKind): Exported {
  const horizon = formulateHorizon(feeder, kind);
  const note = infeasibilityNote(horizon);
  return { lines: WRITERS[format](horizon), warnings: note ? [note] : [] };
}
