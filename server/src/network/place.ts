/** A stretch of text. Lines and columns count from 1; the end column is one past the last character. */
export interface Place {
  /** The path, where the text came from a file. */
  file?: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}
