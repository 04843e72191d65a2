export interface Exported {
  /** The text in pieces, which may be made as they are read. */
  pieces: Iterable<string>;
  warnings: string[];
  /** Why the format cannot hold this feeder. There are then no pieces. */
  refusal?: string;
}
