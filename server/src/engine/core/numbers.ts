export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** Views of one buffer: allocating is the slow part of a small typed array. */
export function zeroedColumns(count: number, size: number): Float64Array[] {
  const all = new Float64Array(count * size);
  return Array.from({ length: count }, (_, i) => all.subarray(i * size, (i + 1) * size));
}
