// JSON in pieces: a year of periods on a large feeder is longer than a string can be.

function isList(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

function* piecesOf(value: unknown): Generator<string> {
  if (isList(value)) {
    let separator = '';
    yield '[';
    for (const item of value) {
      yield separator;
      yield* piecesOf(item);
      separator = ',';
    }
    yield ']';
  } else if (typeof value === 'object' && value !== null && 'periods' in value) {
    yield* jsonPieces(value);
  } else {
    yield JSON.stringify(value) ?? 'null';
  }
}

/** An object field by field, and each list in it item by item. A list may be a generator. */
export function* jsonPieces(result: object): Generator<string> {
  const fields = Object.entries(result).filter(([, value]) => value !== undefined);
  yield '{';
  for (const [index, [key, value]] of fields.entries()) {
    yield `${index ? ',' : ''}${JSON.stringify(key)}:`;
    yield* piecesOf(value);
  }
  yield '}';
}
