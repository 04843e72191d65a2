/**
 * `map` has three rows, each a constant and then three slopes. Writes its inverse at `at`, in the same form.
 * False if it has none. A binding limit adds a huge part of rank one, which Cramer's rule would lose the rest to.
 */
export function invertAffine(map: Float64Array, inverse: Float64Array, at: number): boolean {
  // Gaussian elimination with partial pivoting: rows a, b and c are the pivots in turn.
  let a = Math.abs(map[5]) > Math.abs(map[1]) ? 4 : 0;
  if (Math.abs(map[9]) > Math.abs(map[a + 1])) a = 8;
  let b = a === 0 ? 4 : 0;
  let c = 12 - a - b;
  const first = 1 / map[a + 1];
  if (Math.abs(map[c + 2] - map[c + 1] * first * map[a + 2]) > Math.abs(map[b + 2] - map[b + 1] * first * map[a + 2])) {
    b = c;
    c = 12 - a - b;
  }
  const bOfA = map[b + 1] * first;
  const cOfA = map[c + 1] * first;
  const second = 1 / (map[b + 2] - bOfA * map[a + 2]);
  const bLast = map[b + 3] - bOfA * map[a + 3];
  const cOfB = (map[c + 2] - cOfA * map[a + 2]) * second;
  const third = 1 / (map[c + 3] - cOfA * map[a + 3] - cOfB * bLast);
  for (let column = 0, row = -4; column < 4; column++, row += 4) {
    const atA = column === 0 ? -map[a] : Number(row === a);
    const atB = (column === 0 ? -map[b] : Number(row === b)) - bOfA * atA;
    const atC = (column === 0 ? -map[c] : Number(row === c)) - cOfA * atA - cOfB * atB;
    const z = (inverse[at + 8 + column] = atC * third);
    const y = (inverse[at + 4 + column] = (atB - bLast * z) * second);
    inverse[at + column] = (atA - map[a + 2] * y - map[a + 3] * z) * first;
  }
  return Number.isFinite(first + second + third);
}
