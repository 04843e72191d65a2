import { CompletionItemKind, type CompletionItem } from 'vscode-languageserver';
import { FORMATS } from '../../../formats/import/importers.js';
import { pathNamedIn } from '../../../language/files.js';
import { isInclude } from '../../../language/generated/ast.js';
import { readPath } from '../../../language/syntax/text.js';
import { isBefore } from '../ranges.js';
import type { WorkspaceFiles } from '../workspace/files.js';
import type { Cursor } from './cursor.js';

const INCLUDED = ['feeder', ...FORMATS.flatMap(({ endings }) => endings)];
const FILE_ENDINGS = { include: new RegExp(`\\.(${INCLUDED.join('|')})$`, 'i'), profile: /\.(csv|tsv|txt|xlsx)$/i };

export function pathItems(
  { document, position, statement, word, typed }: Cursor,
  files: WorkspaceFiles,
): CompletionItem[] {
  const own = files.pathOf(document.uri);
  if (own === undefined) return [];
  const isQuoted = /^["“]/.test(typed);
  const path = isQuoted ? readPath(`${typed}"`) : readPath(typed);
  const folderTyped = path.slice(0, path.lastIndexOf('/') + 1);
  const folder = pathNamedIn(own, `"${folderTyped}"`);
  const ending = isInclude(statement) ? FILE_ENDINGS.include : FILE_ENDINGS.profile;
  const isClosed = word?.role === 'path' && isQuoted;
  // Within quotes only the last part is replaced.
  const start = { ...position, character: position.character - path.length + (isQuoted ? folderTyped.length : 0) };
  const end = isClosed ? { ...position, character: word.leaf.range.end.character - 1 } : position;
  if (isBefore(end, position)) return [];
  return files.list(folder).flatMap((entry): CompletionItem[] => {
    const { name } = entry;
    const isFolder = entry.isDirectory();
    const isOwn = pathNamedIn(own, `"${folderTyped}${name}"`) === own;
    if (name.startsWith('.') || isOwn || !(isFolder || ending.test(name))) return [];
    const label = isFolder ? `${name}/` : name;
    const newText = isQuoted ? label + (isClosed || isFolder ? '' : '"') : `"${folderTyped}${label}"`;
    const kind = isFolder ? CompletionItemKind.Folder : CompletionItemKind.File;
    const filterText = isQuoted ? label : folderTyped + label;
    return [{ label, kind, filterText, textEdit: { range: { start, end }, newText } }];
  });
}
