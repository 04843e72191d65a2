// Formats a file's bytes, and gives them back in the encoding in which they came.
import { decodeText } from '../formats/decode.js';
import { formatFeederText } from './format.js';

type Encode = (text: string) => Buffer;

const UNICODE: Encode[] = [
  (text) => Buffer.from(text, 'utf8'),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
];
const WITH_MARK = UNICODE.map((encode) => (text: string) => encode(`\ufeff${text}`));

/** Undefined where the text cannot be written back byte for byte, as when the file mixes encodings. */
export function formatFeederBytes(bytes: Buffer): Buffer | undefined {
  const text = decodeText(bytes);
  const formatted = formatFeederText(text);
  const encode = [...UNICODE, ...WITH_MARK].find((candidate) => candidate(text).equals(bytes));
  if (encode) return encode(formatted);
  if (text.length !== bytes.length) return undefined;

  // A code page. The formatter adds only ASCII, so the file itself tells the byte of every other character.
  const codes = new Map<string, number>();
  bytes.forEach((byte, index) => codes.set(text[index], byte));
  const result = Buffer.from(Array.from(formatted, (char) => codes.get(char) ?? char.charCodeAt(0)));
  return letterRuns(result) === letterRuns(bytes) ? result : undefined;
}

/** In an encoding with several bytes to a letter, one of them may look like a no-break space and be dropped. */
function letterRuns(bytes: Buffer): string {
  const runs = bytes.toString('latin1').match(/[\x80-\xff]{2,}/g) ?? [];
  return runs.filter((run) => /[^\xa0]/.test(run)).join(' ');
}
