import type * as vscode from 'vscode';
import { FORMATS, NEUTRAL_ENDINGS } from '../../server/src/formats/import/importers.js';

const ENDINGS = [...FORMATS.flatMap(({ endings }) => endings), ...NEUTRAL_ENDINGS];
const READ_FILE = new RegExp(`\\.(${ENDINGS.join('|')})$`, 'i');

/** Models that come from Windows often have their endings in capitals. */
export const READ_FILES_GLOB = `**/*.{feeder,${ENDINGS.flatMap((ending) => [ending, ending.toUpperCase()]).join(',')}}`;

/** Whether it may be a profile's table, or a part of another tool's model. */
export function mayBeReadByFeeder({ path }: vscode.Uri): boolean {
  return READ_FILE.test(path);
}
