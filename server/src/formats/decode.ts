import { isUtf8 } from 'node:buffer';

// Node 20's TextDecoder reads Windows-1252 as Latin-1, which differs from it in these 32 characters.
const WINDOWS_1252_FROM_0X80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Text as editors and spreadsheets save it: UTF-8, UTF-16 or else Windows-1252. A byte-order mark is dropped. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16Order(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  try {
    return new TextDecoder('utf-8', { fatal: !marked }).decode(bytes);
  } catch {
    // Run by run, so that one stray byte does not garble the rest of a UTF-8 file.
    return Buffer.from(bytes)
      .toString('latin1')
      .replace(/[\x80-\xff]+/g, decodeRun);
  }
}

function decodeRun(run: string): string {
  const bytes = Buffer.from(run, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  return run.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252_FROM_0X80[char.charCodeAt(0) - 0x80]);
}

/** Western text has few accented letters in a row, while a Cyrillic or East Asian code page has whole words of them. */
export function seemsOtherCodePage(bytes: Uint8Array): boolean {
  if (isUtf8(bytes) || isWorkbook(bytes) || utf16Order(bytes)) return false;
  const runs =
    Buffer.from(bytes)
      .toString('latin1')
      .match(/[\x80-\x9f\xa1-\xff]{4,}/g) ?? [];
  return runs.some((run) => !isUtf8(Buffer.from(run, 'latin1')));
}

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark it shows in the zero bytes: digits, spaces and Latin letters each have one, always on the same side.
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (const [index, byte] of sample.entries()) if (byte === 0) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (Math.abs(odd - even) <= sample.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** An .xlsx file, which is a zip archive, or an older one. Neither is text. */
export function isWorkbook(bytes: Uint8Array): boolean {
  return [0x50, 0x4b, 0x03, 0x04].every((byte, index) => bytes[index] === byte) || isOldWorkbook(bytes);
}

export function isOldWorkbook(bytes: Uint8Array): boolean {
  return [0xd0, 0xcf, 0x11, 0xe0].every((byte, index) => bytes[index] === byte);
}
