import { formulate } from '../engine/formulate.js';
import type { HorizonModel, ModelKind } from '../engine/lp/horizon-model.js';
import type { Feeder } from '../network/feeder.js';
import { refusalOf, type ModelFormat } from './choices.js';
import { cvxpyLines } from './cvxpy.js';
import type { Exported } from './exported.js';
import { lpLines } from './lp.js';
import { mpsLines } from './mps.js';
import { warningOf } from './preamble.js';
import { textLines } from './text.js';

const WRITERS: Record<ModelFormat, (horizon: HorizonModel) => Iterable<string>> = {
  text: textLines,
  lp: lpLines,
  mps: mpsLines,
  cvxpy: cvxpyLines,
};

const PIECE_LENGTH = 1 << 16;

export function writeModel(feeder: Feeder, format: ModelFormat, kind: ModelKind): Exported {
  const refusal = refusalOf(feeder, format, kind);
  if (refusal) return { pieces: [], warnings: [], refusal };
  const horizon = formulate(feeder, kind);
  const note = warningOf(horizon);
  return { pieces: inPieces(WRITERS[format](horizon)), warnings: note ? [note] : [] };
}

/** A long horizon is more text than a string can hold. */
function* inPieces(lines: Iterable<string>): Generator<string> {
  let piece = '';
  for (const line of lines) {
    piece += `${line}\n`;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}
