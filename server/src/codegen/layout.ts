// How sums and long lines are laid out.
import type { Affine } from '../engine/lp/model.js';

const WIDTH = 110;

/** The pieces, with spaces between them, on as many lines as they need. No piece is split. */
export function* wrapped(
  pieces: Iterable<string>,
  firstIndent: string,
  laterIndent: string,
  width = WIDTH,
): Generator<string> {
  let line: string | undefined;
  for (const piece of pieces) {
    if (line === undefined) line = firstIndent + piece;
    else if (line.length + piece.length < width) line += ` ${piece}`;
    else {
      yield line;
      line = laterIndent + piece;
    }
  }
  if (line !== undefined) yield line;
}

export type Summand = [coefficient: number, name: string];

export function summandsOf({ variables, coefficients }: Affine, names: readonly string[]): Summand[] {
  return variables.map((variable, i) => [coefficients[i], names[variable]]);
}

/** Pieces such as "x", "- 2 y" and "+ 3". A summand without a name is a constant. */
export function signed(summands: readonly Summand[], spell: (value: number) => string = String): string[] {
  return summands.map(([coefficient, name], i) => {
    const size = spell(Math.abs(coefficient));
    const term = !name ? size : size === '1' ? name : `${size} ${name}`;
    return coefficient < 0 ? `- ${term}` : i > 0 ? `+ ${term}` : term;
  });
}

/** Six digits, for people. */
export function rounded(value: number): string {
  return String(Number(value.toPrecision(6)));
}
