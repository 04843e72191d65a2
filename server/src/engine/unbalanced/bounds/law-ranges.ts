// Exact ranges of a load law less a straight line, across its kinks and jumps: equation (7) of docs/theory/enclosure.md.
import { clamp } from '../../core/numbers.js';
import { shareAt, type LoadLaw } from '../flow/load-law.js';

/** From one voltage to another, the current is linear × v + constant + curved × v^exponent, per unit of the rated. */
interface Piece {
  from: number;
  to: number;
  linear: number;
  constant: number;
  curved: number;
  exponent: number;
}

/** A chord across a jump may be of any steepness. Any slope is valid, and one steeper than this is of no use. */
const STEEPEST = 4;

/** A range is left in `low` and `high`. At a jump it holds the values on both sides. */
export class LawRanges {
  low = 0;
  high = 0;
  /** Whether the current grows without end as the voltage falls to zero. */
  readonly isUnbounded: boolean;
  private readonly pieces: Piece[];

  constructor(curve: LoadLaw['p']) {
    const { floor, low, high, zip, exponent } = curve;
    const straight = (from: number, to: number, linear: number, constant = 0): Piece => ({
      from,
      to,
      linear,
      constant,
      curved: 0,
      exponent: -1,
    });
    const pieces = floor > 0 ? [straight(0, floor, 1)] : [];
    if (low > floor) {
      const slope = (shareAt(curve, low) / low - floor) / (low - floor);
      pieces.push(straight(floor, low, slope, floor - slope * floor));
    }
    const [from, to] = [Math.max(floor, low), high];
    const [linear, constant, curved] = exponent === undefined ? zip : [0, 0, 1];
    const power = exponent === undefined ? -1 : exponent - 1;
    if (from < to) pieces.push({ from, to, linear, constant, curved, exponent: power });
    const top = Math.max(floor, high);
    if (top < Infinity) pieces.push(straight(top, Infinity, shareAt(curve, 2 * top) / (2 * top) ** 2));
    this.pieces = pieces;
    this.isUnbounded = from === 0 && curved !== 0 && power < 0;
  }

  /** At a jump, that of one side. */
  currentAt(v: number): number {
    for (const piece of this.pieces) if (v <= piece.to) return currentOf(piece, v);
    return NaN;
  }

  chordOfCurrent(first: number, last: number): number {
    return slopeOf(this.currentAt(last) - this.currentAt(first), last - first);
  }

  chordOfPower(first: number, last: number): number {
    return slopeOf(last * this.currentAt(last) - first * this.currentAt(first), last - first);
  }

  /** Of the current less slope × v. */
  ofCurrent(first: number, last: number, slope: number): void {
    let low = Infinity;
    let high = -Infinity;
    for (const piece of this.pieces) {
      const from = Math.max(first, piece.from);
      const to = Math.min(last, piece.to);
      if (from > to) continue;
      const { linear, curved, exponent } = piece;
      const ratio = (slope - linear) / (curved * exponent);
      const flat = !(ratio > 0) ? from : exponent === -1 ? 1 / Math.sqrt(ratio) : ratio ** (1 / (exponent - 1));
      const inside = flat > from && flat < to ? flat : from;
      const a = currentOf(piece, from) - slope * from;
      const b = currentOf(piece, to) - slope * to;
      const c = currentOf(piece, inside) - slope * inside;
      low = Math.min(low, a, b, c);
      high = Math.max(high, a, b, c);
    }
    this.low = low;
    this.high = high;
  }

  /** Of the power less slope × v. */
  ofPower(first: number, last: number, slope: number): void {
    let low = Infinity;
    let high = -Infinity;
    for (const piece of this.pieces) {
      const from = Math.max(first, piece.from);
      const to = Math.min(last, piece.to);
      if (from > to) continue;
      const { linear, constant, exponent } = piece;
      const flat = exponent === -1 ? (slope - constant) / (2 * linear) : (slope / (exponent + 1)) ** (1 / exponent);
      const inside = flat > from && flat < to ? flat : from;
      const a = (currentOf(piece, from) - slope) * from;
      const b = (currentOf(piece, to) - slope) * to;
      const c = (currentOf(piece, inside) - slope) * inside;
      low = Math.min(low, a, b, c);
      high = Math.max(high, a, b, c);
    }
    this.low = low;
    this.high = high;
  }
}

function currentOf({ linear, constant, curved, exponent }: Piece, v: number): number {
  return linear * v + constant + (curved === 0 ? 0 : exponent === -1 ? curved / v : curved * v ** exponent);
}

function slopeOf(rise: number, run: number): number {
  return run > 0 ? clamp(rise / run, -STEEPEST, STEEPEST) : 0;
}
