// Where a result came from: the files that were read, the day, and the version that made it.
import { createHash } from 'node:crypto';
import { version } from '../../../../package.json';
import { decodeText } from '../../formats/decode.js';
import { fileName, type Provenance, type SourceStamp } from '../../present/report.js';

/** The comment with which an import begins its text. The comments right below it are the import's notes. */
const IMPORT_HEADING = /^\/\/ Imported from (.+)\.[ \t]*((?:\r?\n\/\/ .*)*)/m;
/** The heading stands at the top, so the rest of a large file is not searched. */
const HEADING_BYTES = 1 << 18;
const LINE_FEED = 0x0a;

function earlierImport(bytes: Uint8Array): SourceStamp['imported'] {
  // Cut within a letter, the text would be taken for another encoding.
  const end = bytes.length > HEADING_BYTES ? Math.max(0, bytes.lastIndexOf(LINE_FEED, HEADING_BYTES)) : bytes.length;
  const [, from, comments] = IMPORT_HEADING.exec(decodeText(bytes.subarray(0, end))) ?? [];
  if (from === undefined) return undefined;
  return { from, notes: comments.split(/\r?\n\/\/ /).slice(1) };
}

/** Local time with its offset, such as 2025-03-09 14:05 UTC+01:00. */
export function dateText(now: Date, offsetMinutes = -now.getTimezoneOffset()): string {
  const clock = (milliseconds: number): string => new Date(milliseconds).toISOString().slice(0, 16).replace('T', ' ');
  const zone = `${offsetMinutes < 0 ? '-' : '+'}${clock(60_000 * Math.abs(offsetMinutes)).slice(-5)}`;
  return `${clock(now.getTime() + 60_000 * offsetMinutes)} UTC${offsetMinutes === 0 ? '' : zone}`;
}

/** `files` are by their paths, in the order in which they were read. */
export function provenanceOf(
  files: ReadonlyMap<string, Uint8Array>,
  isUnsaved: (path: string) => boolean = () => false,
): Provenance {
  const stamps = [...files].map(([path, bytes]): SourceStamp => {
    const imported = earlierImport(bytes);
    return {
      name: fileName(path),
      bytes: bytes.length,
      sha256: createHash('sha256').update(bytes).digest('hex'),
      ...(isUnsaved(path) && { isUnsaved: true }),
      ...(imported && { imported }),
    };
  });
  return { date: dateText(new Date()), version, files: stamps };
}
