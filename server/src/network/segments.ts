// A branch as a chain of ideal ratios, series impedances and shunts, in per unit.
import type { Branch, Line, Transformer } from './feeder.js';

export type Part =
  /** The voltage after it is `factor × k′^exponent` times the one before, where k′ is the tap changer's ratio. */
  | { kind: 'ratio'; factor: number; exponent: -1 | 0 | 1 }
  | { kind: 'series'; r: number; x: number }
  /** Draws (g + jb) v: a positive `b` absorbs vars. */
  | { kind: 'shunt'; g: number; b: number };

export interface Bases {
  kva: number;
  fromKv: number;
  toKv: number;
}

export function baseOhms(kv: number, kva: number): number {
  return (1000 * kv * kv) / kva;
}

/** The parts in the order in which power from the source meets them. */
export function partsOf(branch: Branch, bases: Bases, fedAtFrom: boolean): Part[] {
  const parts = partsAsWritten(branch, bases);
  if (fedAtFrom) return parts;
  return parts
    .reverse()
    .map((part) =>
      part.kind === 'ratio' ? { ...part, factor: 1 / part.factor, exponent: (0 - part.exponent) as -1 | 0 | 1 } : part,
    );
}

function partsAsWritten(branch: Branch, bases: Bases): Part[] {
  if (branch.kind === 'transformer') return transformerParts(branch, bases);
  const ohms = baseOhms(bases.fromKv, bases.kva);
  const series: Part = { kind: 'series', r: branch.rOhm / ohms, x: branch.xOhm / ohms };
  return branch.kind === 'ltc' ? [{ kind: 'ratio', factor: 1, exponent: 1 }, series] : lineParts(branch, series, ohms);
}

function lineParts({ gSiemens = 0, bSiemens = 0 }: Line, series: Part, ohms: number): Part[] {
  if (gSiemens === 0 && bSiemens === 0) return [series];
  const half: Part = { kind: 'shunt', g: (gSiemens * ohms) / 2, b: (-bSiemens * ohms) / 2 };
  return [half, series, half];
}

function transformerParts(transformer: Transformer, bases: Bases): Part[] {
  const { ironKw = 0, magnetizingKvar = 0, tapChanger } = transformer;
  const primaryPu = transformer.primaryKv / bases.fromKv;
  const secondaryPu = transformer.secondaryKv / bases.toKv;
  const tapsSecondary = tapChanger !== undefined && transformer.tapSide === 'secondary';
  const ratedSquared = (tapsSecondary ? primaryPu : secondaryPu) ** 2;
  const scale = (ratedSquared * bases.kva) / transformer.sizeKva;
  const series = (share: number): Part => ({
    kind: 'series',
    r: share * scale * transformer.rPu,
    x: share * scale * transformer.xPu,
  });
  const core: Part = {
    kind: 'shunt',
    g: ironKw / bases.kva / ratedSquared,
    b: magnetizingKvar / bases.kva / ratedSquared,
  };
  const windings = ironKw === 0 && magnetizingKvar === 0 ? [series(1)] : [series(0.5), core, series(0.5)];
  const factor = secondaryPu / primaryPu;
  return tapsSecondary
    ? [...windings, { kind: 'ratio', factor, exponent: 1 }]
    : [{ kind: 'ratio', factor, exponent: tapChanger ? -1 : 0 }, ...windings];
}
